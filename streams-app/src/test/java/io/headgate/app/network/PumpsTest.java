package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.input.Node;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import org.junit.jupiter.api.Test;

class PumpsTest {
    private static final String SITE = Samples.SITE.replace("safeFlow: 55", "onOff: {minRunMinutes: 30}");

    private final Rig rig = Rig.town(SITE);

    @Test
    void aWornPumpIsPlannedWithTheFlowAndEnergyThatItsMetersShow() {
        runSteadily(150, 120);

        assertThat(plannedPump().get("maxFlow").number()).isCloseTo(150, within(0.1));
        assertThat(plannedPump().get("kwhPerM3").number()).isCloseTo(120 / 150.0, within(0.001));
    }

    @Test
    void aFailedPowerMeterCannotMakeAPumpLookFree() {
        runSteadily(200, 0);

        assertThat(plannedPump().get("kwhPerM3").number()).isCloseTo(0.3 * 0.5, within(0.001));
    }

    @Test
    void newFiguresInTheFileStartTheLearningAfresh() {
        runSteadily(150, 120);

        rig.send(Samples.site("town", SITE.replace("maxFlow: 200", "maxFlow: 260"), SiteClock.WALL));

        assertThat(plannedPump().get("maxFlow").number()).isEqualTo(260);
        assertThat(plannedPump().get("kwhPerM3").number()).isEqualTo(0.5);
    }

    @Test
    void aRemovedPumpIsForgotten() {
        runSteadily(150, 120);
        assertThat(rig.state).containsKey("kind/pump/pump");

        rig.send(Samples.site("town", SITE.replace("id: pump", "id: spare"), SiteClock.WALL));
        rig.at(24).read(500).at(24.1).tick();

        assertThat(rig.state).doesNotContainKey("kind/pump/pump");
    }

    /** The site only advises, so the pump runs on whatever it says. */
    private void runSteadily(double flow, double kilowatts) {
        for (int hour = 0; hour < 24; hour++) {
            rig.at(hour)
                    .send(
                            new SensorReading("town", "pump", rig.wall, flow, "m3/h", Quality.GOOD),
                            new SensorReading("town", "pump.power", rig.wall, kilowatts, "kW", Quality.GOOD))
                    .read(500 + hour)
                    .solveAll();
        }
    }

    private Node plannedPump() {
        return rig.request().get("site").get("links").items().get(0);
    }
}
