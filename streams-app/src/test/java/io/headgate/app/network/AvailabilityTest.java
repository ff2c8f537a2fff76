package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Rig;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pumps that trip, are taken into local, or do not do what they are told. */
class AvailabilityTest {
    private static final String STATION = """
            id: town
            kind: network
            mode: automatic
            sources: [well]
            tanks:
              - {id: tank, minVolume: 100, maxVolume: 1000, safetyVolume: 200}
            links:
              - {id: duty, from: well, to: tank, maxFlow: 200, kwhPerM3: 0.4, faultTag: fault, remoteTag: remote, runTag: run}
              - {id: standby, from: well, to: tank, maxFlow: 200, kwhPerM3: 0.9}
            demands:
              - {id: homes, node: tank}
            """;

    private static SensorReading contact(Rig rig, String tag, double state) {
        return new SensorReading("town", tag, rig.wall, state, "status", Quality.GOOD);
    }

    private static SensorReading flow(Rig rig, String tag, double flow) {
        return new SensorReading("town", tag, rig.wall, flow, "m3/h", Quality.GOOD);
    }

    /** The most that the latest decision asks of a link. */
    private static double told(Rig rig, String link) {
        long decision = rig.last(SetPoint.class).getDecisionId();
        return rig.all(SetPoint.class).stream()
                .filter(one -> one.getDecisionId() == decision && one.getAsset().equals(link))
                .mapToDouble(SetPoint::getValue)
                .max()
                .orElseThrow();
    }

    private static Rig running(String text) {
        Rig rig = Rig.town(text);
        return rig.send(contact(rig, "fault", 0), contact(rig, "remote", 1))
                .read(60)
                .solveAll();
    }

    @ParameterizedTest
    @CsvSource({
        "fault, 1, tripped, ''",
        "remote, 0, in-local, ''",
        "fault, 1, tripped, 'onOff: {}, '",
        "remote, 0, in-local, 'onOff: {}, '"
    })
    void theStandbyTakesOverAtOnceAndTheDutyPumpReturnsByItself(String tag, double state, String alert, String onOff) {
        Rig rig = running(STATION.replace("maxFlow", onOff + "maxFlow"));
        assertThat(told(rig, "duty")).isPositive();

        rig.at(0.1)
                .send(contact(rig, "run", 0), contact(rig, tag, state))
                .tick()
                .solveAll();

        assertThat(told(rig, "duty")).isZero();
        assertThat(told(rig, "standby")).isGreaterThan(100);
        assertThat(rig.alerts(alert)).hasSize(1);

        rig.at(0.4).read(70).send(contact(rig, tag, 1 - state)).tick().solveAll();
        assertThat(told(rig, "duty")).as("while the contact may still bounce").isZero();
        rig.at(0.42).tick().solveAll();
        assertThat(told(rig, "duty")).isPositive();
        assertThat(rig.alerts(alert)).last().extracting(Alert::getState).isEqualTo(AlertState.CLEARED);
    }

    @Test
    void aPumpThatRunsInLocalIsCountedOn() {
        Rig rig = running(STATION);

        rig.at(0.1)
                .send(flow(rig, "duty", 52), contact(rig, "remote", 0))
                .tick()
                .solveAll();

        assertThat(rig.last(Schedule.class).getSeries().get(0).getMean())
                .allSatisfy(flow -> assertThat(flow).isCloseTo(52, within(0.01)));
    }

    @Test
    void aPumpLeftRunningInLocalDoesNotCostThePlanWhenItWouldFillTheTank() {
        Rig rig = running(STATION);

        rig.at(0.1)
                .send(flow(rig, "duty", 200), contact(rig, "remote", 0))
                .tick()
                .solveAll();

        assertThat(rig.last(SetPoint.class).getOrigin())
                .as(rig.last(SetPoint.class).getReason())
                .isEqualTo(Origin.SOLVER);
        assertThat(told(rig, "standby")).isCloseTo(0, within(1.0));
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "0.5, 1", "0.9, 0", "1.1, 0"})
    void aVariablePumpThatMetersFarFromItsSetPointRaisesAnAlert(double share, int alerts) {
        Rig rig = running(STATION);
        double setPoint = told(rig, "duty");

        for (int minute = 1; minute <= 10; minute++) {
            rig.at(minute / 60.0)
                    .send(flow(rig, "duty", share * setPoint + minute * 1e-3))
                    .tick();
            assertThat(rig.alerts("not-following").size()).isLessThanOrEqualTo(minute < 5 ? 0 : 1);
        }

        assertThat(rig.alerts("not-following")).hasSize(alerts);
    }

    @Test
    void aPumpThatIsOnlyAdvisedIsNotBlamed() {
        Rig rig = running(STATION.replace("automatic", "advisory"));

        for (int minute = 1; minute <= 10; minute++) {
            rig.at(minute / 60.0).send(flow(rig, "duty", 0)).tick();
        }

        assertThat(rig.alerts("not-following")).isEmpty();
    }
}
