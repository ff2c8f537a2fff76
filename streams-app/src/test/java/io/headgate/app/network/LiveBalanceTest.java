package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import java.util.Collections;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;

/** A running site whose demand has no meter. */
class LiveBalanceTest {
    private static final String PROFILE = ", profile: [" + String.join(", ", Collections.nCopies(24, "10")) + "]}";
    private static final String SITE =
            Samples.SITE.replace("node: tank}", "node: tank" + PROFILE) + "tariffs: {grid: {\"00:00\": 0.1}}\n";

    private final Random random = new Random(1);
    private double volume = 500;

    private static double demand(int hour) {
        return 50 + 20 * Math.sin(2 * Math.PI * hour / 24);
    }

    /** The readings at the end of an hour in which a level switch ran the pump. The level has 5 mm of noise. */
    private SpecificRecord[] readingsAt(int hour) {
        double flow = volume < 500 ? 120 : 0;
        volume += flow - demand(hour - 1) * (1 + 0.05 * random.nextGaussian());
        return new SpecificRecord[] {
            new SensorReading(
                    "town", "tank", Rig.hour(hour), volume / 100 + 0.005 * random.nextGaussian(), "m", Quality.GOOD),
            new SensorReading("town", "pump", Rig.hour(hour), flow, "m3/h", Quality.GOOD)
        };
    }

    private static void assertForecastsTheTruth(Rig rig, int hour) {
        double[] forecast =
                rig.request().get("inputs").get("forecast").get("homes").numbers();
        assertThat(forecast)
                .containsExactly(
                        IntStream.range(hour, hour + 24)
                                .mapToDouble(LiveBalanceTest::demand)
                                .toArray(),
                        within(8.0));
    }

    @Test
    void theBalanceFeedsTheForecasterAndTheScenarioTree() {
        Rig rig = new Rig(Samples.site("town", SITE, SiteClock.WALL));
        for (int hour = 0; hour <= 120; hour++) {
            rig.at(hour).send(readingsAt(hour));
        }

        assertForecastsTheTruth(rig, 120);
        assertThat(rig.request().get("inputs").get("errorSamples").get("homes").items())
                .hasSizeGreaterThan(50);
        assertThat(rig.solve().last(Schedule.class).getScenarios()).isGreaterThan(1);
        assertThat(rig.alerts("no-balance")).isEmpty();
    }

    @Test
    void aHistoryThatIsImportedIntoAnIdleSiteTeachesItToo() {
        Rig rig = new Rig(Samples.site("town", SITE, SiteClock.WALL));
        rig.at(119.5).tick();
        for (int hour = 0; hour < 120; hour++) {
            rig.send(readingsAt(hour));
        }
        rig.at(120).send(readingsAt(120));

        assertForecastsTheTruth(rig, 120);
    }

    @Test
    void whereTheBalanceCannotBeClosedTheMissingMeterIsNamedAndTheProfileServes() {
        Rig rig = new Rig(Samples.site("town", SITE, SiteClock.WALL));
        for (int hour = 0; hour <= 30; hour++) {
            rig.at(hour).send(readingsAt(hour)[0]);
        }

        assertThat(rig.request().get("inputs").get("forecast").get("homes").numbers())
                .containsOnly(10);
        assertThat(rig.alerts("no-balance"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains("no readings of \"pump\"", "profile");

        rig.at(31).send(readingsAt(31)).at(32).send(readingsAt(32));
        assertThat(rig.alerts("no-balance"))
                .extracting(Alert::getState)
                .containsExactly(AlertState.RAISED, AlertState.CLEARED);
    }
}
