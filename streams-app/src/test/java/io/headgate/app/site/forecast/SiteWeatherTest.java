package io.headgate.app.site.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.input.BadInputException;
import io.headgate.app.site.loop.Event;
import io.headgate.app.stored.Segments;
import io.headgate.schemas.Alert;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A site whose demand rises with the heat and falls in the rain. A hot day with a wet evening follows six weeks. */
class SiteWeatherTest {
    private static final String PLAIN = Samples.SITE + "tariffs: {grid: {\"00:00\": 0.1}}\n";
    private static final String SITE = PLAIN + "forecaster: {temperature: air, rain: gauge}\n";
    private static final int NOW = 42 * 24;

    private final double[] celsius = new double[NOW + 48];
    private final double[] rain = new double[NOW + 48];

    SiteWeatherTest() {
        Random random = new Random(1);
        double spell = 0;
        for (int hour = 0; hour < celsius.length; hour++) {
            spell = 0.97 * spell + random.nextGaussian();
            celsius[hour] = 18 + spell + Math.max(0, Math.min(8, hour - NOW));
            rain[hour] = hour / 6 % 11 == 6 ? 2 : 0;
        }
    }

    private double demand(int hour) {
        return 60 + 20 * Math.sin(hour * Math.PI / 12) + 2 * (celsius[hour] - 18) - 4 * rain[hour];
    }

    private static void reading(Rig rig, String tag, double hour, double value, String unit) {
        SensorReading reading = new SensorReading("town", tag, Rig.hour(hour), value, unit, Quality.GOOD);
        rig.at(hour).step(new Event.Received(reading, rig.wall, true));
    }

    private static DemandForecast forecast(String tag, int issued, String unit, IntToDoubleFunction value) {
        List<Double> values =
                IntStream.range(NOW, NOW + 48).mapToDouble(value).boxed().toList();
        return new DemandForecast("town", tag, Rig.hour(issued), Rig.hour(NOW), 60, unit, values, List.of());
    }

    private Rig taught(String site, boolean metric) {
        Rig rig = new Rig(Samples.site("town", site, SiteClock.WALL));
        for (int hour = 0; hour < NOW; hour++) {
            if (metric) {
                reading(rig, "air", hour + 1, celsius[hour], "°C");
                reading(rig, "gauge", hour + 1, rain[hour], "mm");
            } else {
                for (double time : new double[] {hour + 0.25, hour + 1}) {
                    reading(rig, "air", time, 32 + 1.8 * celsius[hour], "degF");
                    reading(rig, "gauge", time, rain[hour] / 25.4 * (time % 1 == 0 ? 0.75 : 0.25), "in");
                }
            }
            reading(rig, "homes", hour + 1, demand(hour), "m3/h");
        }
        return rig;
    }

    /** The forecast that the next plan is made for. */
    private static double[] planned(Rig rig, DemandForecast... weather) {
        for (DemandForecast forecast : weather) {
            rig.step(new Event.Received(forecast, rig.wall, true));
        }
        rig.restart();
        rig.read(500).at(NOW + 0.02).tick();
        assertThat(rig.faults).isEmpty();
        return rig.request().get("inputs").get("forecast").get("homes").numbers();
    }

    private double[] plannedWithWeatherIssuedAt(int hour) {
        return planned(
                taught(SITE, true),
                forecast("air", hour, "C", at -> celsius[at]),
                forecast("gauge", hour, "mm/h", at -> rain[at]));
    }

    private double error(double[] forecast) {
        return IntStream.range(0, 24)
                        .mapToDouble(lead -> Math.abs(forecast[lead] - demand(NOW + lead)))
                        .sum()
                / 24;
    }

    @Test
    void aPlanForeseesTheWeathersEffectWhateverItsUnits() {
        double[] metric = plannedWithWeatherIssuedAt(NOW);
        double[] american = planned(
                taught(SITE, false),
                forecast("air", NOW, "°F", hour -> 32 + 1.8 * celsius[hour]),
                forecast("gauge", NOW, "inch", hour -> rain[hour] / 25.4));

        assertThat(error(metric)).isLessThan(0.6 * error(planned(taught(PLAIN, true))));
        assertThat(american).containsExactly(metric, within(0.01));
    }

    @Test
    void withNoWeatherForecastOrAStaleOneThePlanIsThatOfASiteWithoutWeather() {
        double[] without = planned(taught(PLAIN, true));

        assertThat(planned(taught(SITE, true))).containsExactly(without);
        assertThat(plannedWithWeatherIssuedAt(NOW - 7 * 24)).containsExactly(without);
    }

    @Test
    void theWeatherThatIsKeptIsBoundedAndGoesWithItsKeys() {
        Rig rig = taught(SITE, true);
        assertThat(((Segments) rig.state.get(SiteWeather.MEASURED + "rain"))
                        .getSegments()
                        .get(0)
                        .getValues())
                .hasSize(240);

        rig.send(forecast("air", NOW, "C", hour -> 20), Samples.site("town", PLAIN, SiteClock.WALL));

        assertThat(rig.state.keySet()).noneMatch(key -> key.contains("weather") || key.contains("gauge"));
    }

    @Test
    void weatherThatCannotBeTrueIsRefusedWithItsCause() {
        Rig rig = new Rig(Samples.site("town", SITE, SiteClock.WALL));
        reading(rig, "air", NOW, 85, "C");
        reading(rig, "gauge", NOW, 1, "m3/h");
        rig.send(forecast("air", NOW, "°C", hour -> 85), forecast("gauge", NOW, "%", hour -> 40));

        assertThat(rig.alerts("bad-reading"))
                .extracting(Alert::getMessage)
                .satisfiesExactly(
                        message -> assertThat(message).contains("\"air\"", "out of range"),
                        message -> assertThat(message).contains("\"gauge\"", "a depth such as mm"));
        assertThat(rig.alerts("bad-forecast"))
                .extracting(Alert::getMessage)
                .satisfiesExactly(
                        message -> assertThat(message).contains("\"air\"", "outside -90 to 60"),
                        message -> assertThat(message).contains("\"gauge\"", "a depth such as mm"));
        assertThat(rig.state.keySet()).noneMatch(key -> key.contains("weather"));
    }

    @Test
    void theWeatherCannotHaveAnAssetsName() {
        assertThatThrownBy(() -> Kinds.ALL.read("town.yaml", SITE.replace("gauge", "homes")))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("town.yaml:", "\"homes\" is an asset's name or tag too");
    }
}
