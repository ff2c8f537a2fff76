package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.input.Node;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.network.Network;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StationTest {
    /** Two like pumps of 40 m³/h for a demand of 50, at one price. */
    private static final String SITE = """
        id: town
        kind: network
        mode: automatic
        sources: [well]
        tanks:
        - {id: tank, minVolume: 100, maxVolume: 1000, safetyVolume: 500}
        links:
        - {id: a, from: well, to: tank, maxFlow: 40, kwhPerM3: 0.5, onOff: {minRunMinutes: 5, maxStartsPerDay: 24}}
        - {id: b, from: well, to: tank, maxFlow: 40, kwhPerM3: 0.5, onOff: {minRunMinutes: 5, maxStartsPerDay: 24}}
        demands:
        - {id: homes, node: tank}
        tariffs:
          grid: {"00:00": 0.1}
        """;

    private final Rig rig =
            new Rig(Samples.site("town", SITE, SiteClock.WALL)).send(Samples.demand("town", Rig.START, 240));
    private double volume = 500;
    private int hour;

    @Test
    void stagingKeepsEachTotalAndLeavesAtMostOnePumpPartlyUsed() {
        Random random = new Random(1);
        for (int round = 0; round < 500; round++) {
            List<Station.Pump> pumps = IntStream.range(0, 1 + random.nextInt(5))
                    .mapToObj(i ->
                            pump("p" + i, "tank", 10 + random.nextInt(90), random.nextDouble(), random.nextBoolean()))
                    .toList();
            Map<String, List<Double>> flows = pumps.stream()
                    .collect(Collectors.toMap(
                            pump -> pump.link().id(), pump -> List.of(pump.flow() * random.nextDouble())));
            Map<String, List<Double>> staged = Station.of(pumps).get(0).stage(flows);
            assertThat(total(staged)).isCloseTo(total(flows), within(1e-9));
            List<Double> duties = pumps.stream()
                    .map(pump -> staged.get(pump.link().id()).get(0) / pump.flow())
                    .toList();
            assertThat(duties)
                    .allMatch(duty -> duty >= 0 && duty <= 1)
                    .filteredOn(duty -> duty > 0 && duty < 1)
                    .hasSizeLessThan(2);
        }
    }

    @Test
    void aRunningPumpGivesUpTheLeadOnlyToAMuchBetterOne() {
        Station.Pump running = pump("running", "tank", 40, 0.5, true);
        Station.Pump better = pump("better", "tank", 40, 0.45, false);
        Station.Pump best = pump("best", "tank", 40, 0.3, false);
        Station.Pump elsewhere = pump("elsewhere", "tower", 40, 0.4, false);
        assertThat(Station.of(List.of(running, better, elsewhere, best)))
                .extracting(Station::pumps)
                .containsExactly(List.of(best, running, better), List.of(elsewhere));
    }

    @Test
    void aStationThatMustGiveMoreThanOnePumpNeverStands() {
        for (int[] running : run(24, (pump, count) -> 40)) {
            assertThat(running).doesNotContain(0);
        }
        assertThat(rig.last(Schedule.class).getSeries())
                .filteredOn(series -> series.getQuantity().equals("flow"))
                .extracting(series -> series.getMean().get(0))
                .contains(40.0);
    }

    @Test
    void aLagPumpIsPlannedWithWhatItAdds() {
        run(48, (pump, count) -> count == 1 ? 40 : 28);
        List<Node> links = rig.request().get("site").get("links").items();
        assertThat(links.get(0).get("maxFlow").number()).isEqualTo(40);
        assertThat(links.get(1).get("maxFlow").number()).isCloseTo(2 * 28 - 40, within(0.5));
        assertThat(links.get(1).get("kwhPerM3").number()).isCloseTo(20 / 16.0, within(0.05));
    }

    @Test
    void aLeadThatGivesNothingIsReportedAndLosesTheLead() {
        run(3, (pump, count) -> pump.equals("a") ? 0 : 40);
        assertThat(rig.alerts("no-flow"))
                .extracting(Alert::getSubject, Alert::getState)
                .containsExactly(tuple("a", AlertState.RAISED));
        rig.send(new DemandForecast(
                "town", "homes", rig.wall, rig.wall, 60, "m3/h", Collections.nCopies(48, 30.0), List.of()));
        volume = 505;
        run(1, (pump, count) -> pump.equals("a") ? 0 : 40);
        assertThat(minutesOn("a")).doesNotContain(true);
        assertThat(minutesOn("b")).contains(true);
        assertThat(rig.request()
                        .get("site")
                        .get("links")
                        .items()
                        .get(1)
                        .get("maxFlow")
                        .number())
                .isCloseTo(40, within(1e-6));

        rig.at(hour).send(new SensorReading("town", "a", rig.wall, 40.0, "m3/h", Quality.GOOD));
        rig.read(500).at(hour + 0.02).tick();
        assertThat(rig.alerts("no-flow")).last().extracting(Alert::getState).isEqualTo(AlertState.CLEARED);
    }

    @Test
    void aLagPumpThatMustLeadDoesNotOverfillTheTank() {
        run(48, (pump, count) -> count == 1 ? 40 : 28);
        // Now only a full tank keeps the reserve, and nothing is drawn.
        rig.at(hour - 0.005)
                .send(
                        Samples.site(
                                "town",
                                SITE.replace("maxVolume: 1000", "maxVolume: 520")
                                                .replace("safetyVolume: 500", "safetyVolume: 520")
                                        + "planning: {volumeMargin: 0}\n",
                                SiteClock.WALL),
                        new DemandForecast(
                                "town",
                                "homes",
                                rig.wall,
                                Rig.hour(hour),
                                60,
                                "m3/h",
                                Collections.nCopies(48, 0.0),
                                List.of()),
                        new OperatorCommand(
                                "town",
                                "out",
                                rig.wall,
                                "operator",
                                CommandAction.OVERRIDE,
                                null,
                                "a",
                                0.0,
                                "m3/h",
                                Rig.hour(hour + 48),
                                null,
                                null));
        rig.solveAll().at(hour).read(505).at(hour + 0.02).tick().solveAll();
        boolean[] on = minutesOn("b");
        assertThat(40.0 * IntStream.range(0, 60).filter(minute -> on[minute]).count() / 60)
                .isBetween(10.0, 520 - 505 + 40.0 / 60);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-5, 41, Double.NaN})
    void aFlowThatAPumpCannotGiveFailsTheCheck(double flow) {
        SolveResult result = rig.read(500).at(0.02).tick().answer();
        SolveResult wrong = SolveResult.newBuilder(result).build();
        wrong.getSeries().get(0).getMean().set(5, flow);
        rig.send(wrong);
        assertThat(rig.all(SetPoint.class))
                .isNotEmpty()
                .allSatisfy(setPoint -> assertThat(setPoint.getReason()).contains("which gives 0 to 40"));
    }

    /**
     * Runs a plant whose pumps draw 20 kW each, and give a flow that depends on how many run. Returns how many ran in
     * each minute of each hour.
     */
    private List<int[]> run(int hours, ToDoubleBiFunction<String, Integer> gives) {
        List<int[]> counts = new ArrayList<>();
        for (int end = hour + hours; hour < end; hour++) {
            rig.at(hour).read(volume).at(hour + 0.02).tick().solveAll();
            Map<String, boolean[]> on = Map.of("a", minutesOn("a"), "b", minutesOn("b"));
            int[] running = IntStream.range(0, 60)
                    .map(minute -> (on.get("a")[minute] ? 1 : 0) + (on.get("b")[minute] ? 1 : 0))
                    .toArray();
            counts.add(running);
            volume -= 50;
            rig.at(hour + 0.99);
            on.forEach((pump, minutes) -> {
                int[] ran =
                        IntStream.range(0, 60).filter(minute -> minutes[minute]).toArray();
                double flow = Arrays.stream(ran)
                                .mapToDouble(minute -> gives.applyAsDouble(pump, running[minute]))
                                .sum()
                        / 60;
                volume += flow;
                rig.send(
                        new SensorReading("town", pump, rig.wall, flow, "m3/h", Quality.GOOD),
                        new SensorReading(
                                "town", pump + ".power", rig.wall, 20.0 * ran.length / 60, "kW", Quality.GOOD));
            });
        }
        return counts;
    }

    /** In the hour of the latest decision. */
    private boolean[] minutesOn(String pump) {
        Instant start = rig.last(Schedule.class).getStart();
        boolean[] on = new boolean[60];
        rig.all(SetPoint.class).stream()
                .filter(move ->
                        move.getAsset().equals(pump) && !move.getValidFrom().isBefore(start))
                .forEach(move -> Arrays.fill(
                        on,
                        (int) Math.min(
                                60, Duration.between(start, move.getValidFrom()).toMinutes()),
                        60,
                        move.getValue() > 0));
        return on;
    }

    private static Station.Pump pump(String id, String to, double flow, double kwhPerM3, boolean running) {
        return new Station.Pump(
                new Network.Link(id, "well", to, 0, flow, 0, kwhPerM3, "grid"), flow, kwhPerM3, running, 0, false);
    }

    private static double total(Map<String, List<Double>> flows) {
        return flows.values().stream().mapToDouble(flow -> flow.get(0)).sum();
    }
}
