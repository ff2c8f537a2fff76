package io.headgate.app.site;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SolveRequest;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TelemetryTest {
    private final Rig rig = Rig.town(Samples.SITE);

    @ParameterizedTest
    @CsvSource({"400, m3", "400, m³", "0.4, ML", "400000, L", "4, m", "400, cm", "13.12336, ft", "40, %"})
    void aTankReportsItsVolumeItsLevelOrItsPercentage(double value, String unit) {
        rig.send(new SensorReading("town", "tank", START, value, unit, Quality.GOOD));

        assertThat(volumeRequested()).isCloseTo(400, within(1e-3));
    }

    @Test
    void aLevelCurveIsInterpolated() {
        Rig curved = Rig.town(Samples.SITE.replace("area: 100", "levelCurve: [[0, 0], [1, 50], [5, 850]]"));

        curved.send(new SensorReading("town", "tank", START, 3.0, "m", Quality.GOOD));

        assertThat(curved.request().get("inputs").get("volumes").get("tank").number())
                .isEqualTo(450);
    }

    @ParameterizedTest
    @CsvSource({
        "400, m3, BAD, 0, quality BAD",
        "400, m3, UNCERTAIN, 0, quality UNCERTAIN",
        "NaN, m3, GOOD, 0, is NaN",
        "65535, m3, GOOD, 0, out of range",
        "-500, m3, GOOD, 0, out of range",
        "400, mL, GOOD, 0, Send a volume",
        "400, m3, GOOD, 86400, in the future"
    })
    void anUnusableReadingIsNamedAndTheNextGoodOneIsUsed(
            double value, String unit, Quality quality, int secondsAhead, String cause) {
        rig.send(new SensorReading("town", "tank", START.plusSeconds(secondsAhead), value, unit, quality));

        assertThat(rig.all(SolveRequest.class)).isEmpty();
        assertThat(rig.last(Alert.class).getMessage()).contains(cause);

        rig.read(300);

        assertThat(volumeRequested()).isEqualTo(300);
        assertThat(rig.alerts("bad-reading"))
                .extracting(Alert::getState)
                .containsExactly(AlertState.RAISED, AlertState.CLEARED);
    }

    @Test
    void aStaleReadingWithNothingToPredictFromIsNotUsed() {
        rig.send(Samples.volume("town", START.minusSeconds(3_600), 400))
                .at(0.02)
                .tick();

        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.FALLBACK);
    }

    @Test
    void anOlderReadingDoesNotReplaceANewerOne() {
        rig.read(400)
                .solve()
                .at(0.9)
                .read(480)
                .send(Samples.volume("town", START.plusSeconds(60), 999))
                .at(1.02)
                .tick();

        assertThat(volumeRequested()).isBetween(475.0, 500.0);
    }

    @Test
    void aCycleWaitsForEveryTagThatReportedLastTime() {
        rig.send(new SensorReading("town", "pump", START, 80.0, "m3/h", Quality.GOOD))
                .read(400)
                .solve()
                .at(1)
                .read(450);
        assertThat(rig.all(SolveRequest.class)).hasSize(1);

        rig.send(new SensorReading("town", "pump", rig.wall, 100.0, "m3/h", Quality.GOOD));

        assertThat(rig.request().get("inputs").get("previousFlows").get("pump").number())
                .isEqualTo(100);
    }

    @Test
    void unknownTagsRaiseOneAlertAndTakeNoState() {
        int parts = rig.state.size();

        IntStream.range(0, 50)
                .forEach(i -> rig.send(new SensorReading("town", "tnak" + i, START, 1.0, "m", Quality.GOOD)));

        assertThat(rig.alerts("unknown-tag")).hasSize(1);
        assertThat(rig.state).hasSize(parts + 1);
    }

    @Test
    void aDataClockFollowsTheReadingsButNotOneWrongDevice() {
        Instant then = Instant.parse("2007-07-01T00:00:00Z");
        Rig replay = new Rig(Samples.site("town", Samples.SITE, SiteClock.DATA))
                .send(Samples.demand("town", then, 400), Samples.prices("town", then, 400));

        for (int hour : new int[] {0, 1, 25, 2, 3, 100, 101, 102}) {
            replay.send(Samples.volume("town", then.plus(hour, ChronoUnit.HOURS), 400 + hour))
                    .solve();
        }

        assertThat(replay.all(SetPoint.class))
                .extracting(setPoint ->
                        Duration.between(then, setPoint.getValidFrom()).toHours())
                .containsExactly(0L, 1L, 2L, 3L, 101L, 102L);
        assertThat(replay.at(3.1).tick().last(SetPoint.class).getOrigin()).isEqualTo(Origin.FALLBACK);
    }

    private double volumeRequested() {
        return rig.request().get("inputs").get("volumes").get("tank").number();
    }
}
