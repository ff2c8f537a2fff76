package io.headgate.solvers.internal.hydraulics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulationTest {
    private static final HydraulicNode WELL = new HydraulicNode.Reservoir("well", 40, HydraulicModel.CONSTANT);

    private static HydraulicLink pipe(int from, int to, Position start, boolean checkValve) {
        return new HydraulicLink.Pipe(from + "-" + to, from, to, start, 100, 0.3, 120, 0, checkValve);
    }

    private static HydraulicModel model(List<HydraulicNode> nodes, List<HydraulicLink> links, Control... controls) {
        return new HydraulicModel(
                nodes,
                links,
                List.of(controls),
                List.of(),
                List.of(new double[] {1}),
                HydraulicModel.Timing.HOURLY,
                HydraulicModel.Options.of(HydraulicModel.HeadLoss.HAZEN_WILLIAMS, 1e-4));
    }

    private static RunSummary summary(HydraulicModel model) {
        return new RunSummary(model, new Simulation(new PreparedModel(model)));
    }

    /** Every time and every head until the day ends. */
    private static double[] restOfDay(Simulation simulation) {
        DoubleStream.Builder seen = DoubleStream.builder();
        do {
            simulation.solve();
            Arrays.stream(simulation.heads()).forEach(seen.add(simulation.time()));
        } while (simulation.advance(HydraulicModel.DAY) > 0);
        return seen.build().toArray();
    }

    @Test
    void aSnapshotResumesToTheSameBitsInAnySimulationOfTheModel() {
        for (int seed = 0; seed < 24; seed++) {
            PreparedModel prepared = new PreparedModel(RandomNetwork.of(seed));
            Simulation first = new Simulation(prepared);
            for (int step = 0; step < seed; step++) {
                first.solve();
                first.advance(HydraulicModel.DAY);
            }
            Snapshot snapshot = first.snapshot();
            double[] expected = restOfDay(first);

            for (Simulation simulation : List.of(first, new Simulation(prepared))) {
                simulation.resume(snapshot);
                assertThat(Arrays.mismatch(restOfDay(simulation), expected))
                        .as("seed %d", seed)
                        .isNegative();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void aStepAllocatesNothing(int seed) {
        HydraulicModel model = RandomNetwork.of(seed);
        Simulation simulation = new Simulation(new PreparedModel(model));
        Snapshot start = simulation.snapshot();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        // The JVM allocates a little as it links and compiles code, so the quietest of a few days counts.
        for (int day = 0; day < 5; day++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            simulation.resume(start);
            do {
                simulation.solve();
                simulation.heads();
                simulation.supplies();
                simulation.kilowatts(model.links().size() - 1);
            } while (simulation.advance(HydraulicModel.DAY) > 0);
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }

        assertThat(least).isZero();
    }

    @Test
    void customersBehindAClosedPipeAreCutOffAndHaveNoHead() {
        RunSummary summary = summary(model(
                List.of(
                        WELL,
                        RandomNetwork.junction("near", 0, 0.01),
                        RandomNetwork.junction("far", 0, 0),
                        RandomNetwork.junction("end", 0, 0.01)),
                List.of(
                        pipe(0, 1, Position.OPEN, false),
                        pipe(1, 2, Position.OPEN, false),
                        pipe(2, 3, Position.OPEN, false)),
                new Control(new Action(1, Position.CLOSED), Control.Trigger.ELAPSED_TIME, 0, 5_000)));
        summary.runUntil(7_200);

        assertThat(summary.firstCutOff).containsExactly(RunSummary.NEVER, RunSummary.NEVER, 5_000, 5_000);
        assertThat(summary.solve()[1]).isBetween(39.0, 40.0);
        assertThat(summary.solve()[3]).isNaN();
        assertThat(summary.least[3]).isBetween(39.0, 40.0);
    }

    @Test
    void aNodeThatIsShutInIsNamedAndHasNoPressure() {
        RunSummary summary = summary(model(
                List.of(WELL, RandomNetwork.junction("idle", 0, 0)), List.of(pipe(0, 1, Position.CLOSED, false))));
        summary.runUntil(3_600);

        assertThat(summary.firstShutIn).containsExactly(RunSummary.NEVER, 0);
        assertThat(summary.firstCutOff).containsOnly(RunSummary.NEVER);
        assertThat(summary.least[1]).isInfinite();
    }

    @Test
    void aStepWhoseControlsUndoEachOtherIsNamedAndHasNoPressures() {
        RunSummary summary = summary(model(
                List.of(
                        WELL,
                        RandomNetwork.junction("town", 0, 0.01),
                        new HydraulicNode.Reservoir("low", 10, HydraulicModel.CONSTANT)),
                List.of(pipe(0, 1, Position.OPEN, false), pipe(2, 1, Position.OPEN, true)),
                new Control(new Action(0, Position.CLOSED), Control.Trigger.HEAD_ABOVE, 1, 30),
                new Control(new Action(0, Position.OPEN), Control.Trigger.HEAD_BELOW, 1, 20)));
        summary.runUntil(3_600);

        assertThat(summary.solve()[1]).isNaN();
        assertThat(summary.unbalanced).containsExactly(0, 3_600);
        assertThat(summary.least[1]).isInfinite();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 0.10002, 0.10008, 1})
    void aTankGivesNoMoreThanItHolds(double level) {
        Simulation simulation = new Simulation(new PreparedModel(model(
                List.of(WELL, RandomNetwork.junction("town", 0, 0.01), RandomNetwork.tank(50, level, 100)),
                List.of(pipe(0, 1, Position.OPEN, true), pipe(2, 1, Position.OPEN, false)))));
        double given = 0;
        while (simulation.time() < HydraulicModel.DAY) {
            simulation.solve();
            given += simulation.flow(1) * simulation.advance(HydraulicModel.DAY);
        }

        assertThat(given).as("within a second's flow").isCloseTo(100 * level, within(0.0101));
        assertThat(simulation.level(0)).isZero();
    }

    @Test
    void aTankBehindAClosedPipeKeepsItsLevelAndHasNoTimeToDrain() {
        HydraulicModel plain = model(
                List.of(WELL, RandomNetwork.junction("town", 0, 0.01), RandomNetwork.tank(50, 3, 100)),
                List.of(pipe(0, 1, Position.OPEN, false), pipe(2, 1, Position.CLOSED, false)));
        Rule.Premise slow = new Rule.Premise(false, Rule.Variable.TIME_TO_DRAIN, 2, Rule.Relation.ABOVE, 3_600, 1);
        List<Rule> rules = List.of(new Rule(List.of(slow), List.of(new Action(1, Position.OPEN)), List.of(), 0));
        Simulation simulation = new Simulation(new PreparedModel(new HydraulicModel(
                plain.nodes(), plain.links(), List.of(), rules, plain.patterns(), plain.timing(), plain.options())));
        restOfDay(simulation);

        assertThat(simulation.level(0)).isEqualTo(3);
    }
}
