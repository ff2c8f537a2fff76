package io.headgate.app.recording;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.NameList;
import io.headgate.app.signal.Signal;
import io.headgate.app.signal.Sort;
import io.headgate.app.site.Site;
import io.headgate.app.site.plant.Recorded;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One site's past, as its sensors, demands and tariffs. Several threads may read it. */
public final class History {
    private final Trends trends;
    private final Demands demands;
    private final Map<String, Trend> prices;
    private final Announcements announcements;
    private final RecordedWeather weather;
    private final Scratch scratch;

    History(Site site, Recording recording, Trends trends, Announcements announcements, RecordedWeather weather) {
        this.weather = weather;
        this.trends = trends;
        this.announcements = announcements;
        scratch = recording.scratch();
        prices = asMeans(recording.prices());
        demands = new Demands(site, trends, asMeans(announcements.expectedDemands()), scratch);
    }

    /** A price or a forecast stands for the interval that it opens. A table of when the price changes holds for longer. */
    private static Map<String, Trend> asMeans(Map<String, Series> all) {
        Map<String, Trend> trends = new LinkedHashMap<>();
        all.forEach((name, series) -> {
            Cadence cadence = new Cadence(series);
            long longestSilence = cadence.isOnChange() ? Duration.ofDays(1).toMillis() : 0;
            trends.put(
                    name,
                    new Trend(
                            series,
                            new Signal(Sort.MEAN_STARTING, cadence.beatMillis(), longestSilence),
                            Instant.EPOCH));
        });
        return trends;
    }

    public Trends trends() {
        return trends;
    }

    public Demands demands() {
        return demands;
    }

    public Announcements announcements() {
        return announcements;
    }

    public RecordedWeather weather() {
        return weather;
    }

    public Scratch scratch() {
        return scratch;
    }

    /** What a user should know of how the values were read, and of where each demand comes from. */
    public List<String> notes() {
        List<String> notes = new ArrayList<>(trends.notes());
        List<String> balanced = demands.from(Demands.Origin.BALANCE);
        if (!balanced.isEmpty()) {
            notes.add("Demand comes from the mass balance for " + NameList.of(balanced) + ".");
        }
        demands.from(Demands.Origin.FORECAST)
                .forEach(demand -> notes.add(
                        quote(demand) + " was not metered, so its last forecast is taken for what happened."));
        demands.from(Demands.Origin.NOTHING)
                .forEach(demand -> notes.add(quote(demand) + " has no meter"
                        + demands.obstacle(demand)
                                .map(why -> ", and its balance cannot be closed because " + why)
                                .orElse("")
                        + ". Its profile is taken for what happened."));
        notes.addAll(weather.notes());
        return notes;
    }

    /**
     * A tariff's own prices, or else the only ones that are not named after a tariff.
     *
     * @throws BadInputException if there are several of those
     */
    public Trend price(Site site, String tariff) {
        Trend own = prices.get(tariff);
        if (own != null) {
            return own;
        }
        List<String> others = prices.keySet().stream()
                .filter(name -> !site.tariffs().contains(name))
                .toList();
        if (others.size() > 1) {
            throw new BadInputException(
                    "tariff " + quote(tariff),
                    "the history has " + others.size() + " series of prices: " + NameList.of(others) + ".",
                    "Choose one, such as with --column " + quote(others.get(0) + "=" + tariff) + ".");
        }
        return others.isEmpty() ? Trend.EMPTY : requireNonNull(prices.get(others.get(0)));
    }

    /** The history between two times, as a simulation or an analysis of this site should see it. */
    public Recorded between(Site site, Instant start, Instant end) {
        return new RecordedPeriod(this, site, start, end);
    }
}
