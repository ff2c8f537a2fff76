package io.headgate.app.site.layout;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Node;
import io.headgate.app.input.WeatherElement;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The names under which a site gets the weather: as the tags of readings, and as the demands of forecasts. */
public record WeatherTags(Map<String, WeatherElement> byTag) {
    static WeatherTags read(Node forecaster) {
        Map<String, WeatherElement> byTag = new LinkedHashMap<>();
        for (WeatherElement element : WeatherElement.values()) {
            forecaster.find(element.key()).ifPresent(tag -> {
                if (byTag.put(tag.id(), element) != null) {
                    throw tag.fault("temperature and rain are both " + quote(tag.id()) + ".", "Give each its own tag.");
                }
            });
        }
        return new WeatherTags(byTag);
    }

    /** Refuses a name that the site has for something else, since a record could then be meant for either. */
    public static void requireUnshared(SiteLayout site, Node forecaster) {
        site.settings().weather().byTag.forEach((tag, element) -> {
            if (site.demands().contains(tag)
                    || site.sensors().stream().anyMatch(sensor -> sensor.tag().equals(tag))) {
                throw forecaster
                        .get(element.key())
                        .fault(quote(tag) + " is an asset's name or tag too.", "Give the weather a tag of its own.");
            }
        });
    }

    public Optional<WeatherElement> elementOf(String tag) {
        return Optional.ofNullable(byTag.get(tag));
    }

    List<Sensor> sensors() {
        return byTag.entrySet().stream()
                .map(named -> sensor(named.getKey(), named.getValue()))
                .toList();
    }

    private static Sensor sensor(String tag, WeatherElement element) {
        return new Sensor(tag, element::convert, element.units(), element.least(), element.most(), false);
    }
}
