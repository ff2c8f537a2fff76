package io.headgate.solvers.blend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two wells feed a village directly, and a town through a mixer and two tanks that fill and draw in turns. */
class LongScheduleTest {
    private static final double NONE = Double.POSITIVE_INFINITY;
    private static final Gces.Settings SETTINGS = Gces.Settings.DEFAULT;

    /** With every volume and flow multiplied by {@code unit}, and the north tank starting at this nitrate. */
    private static BlendProblem works(int seed, int steps, double unit, double nitrate) {
        SplittableRandom random = new SplittableRandom(seed);
        List<BlendProblem.Source> sources = new ArrayList<>();
        sources.add(new BlendProblem.Source(
                "bought",
                0.3,
                0,
                0,
                random.doubles(steps, 300 * unit, 400 * unit).toArray(),
                new double[] {10, 10}));
        for (String well : List.of("east", "west")) {
            sources.add(new BlendProblem.Source(
                    well,
                    random.nextDouble(0.03, 0.1),
                    0,
                    30 * unit,
                    random.doubles(steps, 40 * unit, 90 * unit).toArray(),
                    random.doubles(2, 40, 90).toArray()));
        }
        List<BlendProblem.Link> links = new ArrayList<>();
        for (String ends : List.of(
                "bought mixer",
                "east mixer",
                "west mixer",
                "mixer north",
                "mixer south",
                "north town",
                "south town",
                "bought village",
                "east village",
                "west village")) {
            int space = ends.indexOf(' ');
            double[] fixed = ends.equals("bought village") && seed % 2 == 0 ? new double[] {8 * unit} : new double[0];
            links.add(new BlendProblem.Link(
                    ends, ends.substring(0, space), ends.substring(space + 1), 150 * unit, 0, fixed));
        }
        return new BlendProblem(
                steps,
                0.5,
                List.of("nitrate", "salt"),
                sources,
                List.of(new BlendProblem.Mixer("mixer", 200 * unit)),
                List.of(tank("north", unit, nitrate), tank("south", unit, 35)),
                List.of(
                        outlet(
                                "town",
                                random.doubles(steps, 40 * unit, 70 * unit).toArray()),
                        outlet(
                                "village",
                                random.doubles(steps, 10 * unit, 20 * unit).toArray())),
                links,
                List.of(new BlendProblem.Delivery("tanker", seed % 3 == 0 ? "village" : "town", 5 * unit, 1, 0, 1)));
    }

    private static BlendProblem.Tank tank(String id, double unit, double nitrate) {
        return new BlendProblem.Tank(
                id, 10 * unit, 300 * unit, 100 * unit, true, 120 * unit, new double[] {nitrate, 45});
    }

    private static BlendProblem.Outlet outlet(String id, double[] demand) {
        return new BlendProblem.Outlet(id, 0, demand, demand, new double[] {-NONE, 20}, new double[] {50, 50});
    }

    private static Budget budget() {
        return Budget.of(LinearSolvers.BEST, SETTINGS, NONE);
    }

    /** A model that waives a limit, even one that does not exist, has none of the rows that rest on {@link Intakes}. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3, 5, 6})
    void theProvedOptimumNeverBeatsTheBoundHoweverStepsAreMerged(int seed) {
        BlendProblem problem = works(seed, 3, 1, 40);
        Gces.Result plain = Gces.solve(new BlendModel(problem, Set.of("nothing")).system, SETTINGS);
        double most = plain.objective() * (1 + 1e-7);

        assertThat(plain.status()).isEqualTo(Status.OPTIMAL);
        for (int periods = 1; periods <= problem.steps(); periods++) {
            assertThat(OriginBound.of(problem, periods, budget())).isBetween(0.5 * most, most);
        }
        assertThat(BlendSolver.solve(problem, SETTINGS).bound()).isLessThanOrEqualTo(most);
    }

    /** At a nitrate of 58 the north tank is over the limit, so the linear restriction cannot draw on it. */
    @ParameterizedTest
    @CsvSource({"1,1,40", "2,1e4,40", "3,1e-3,58"})
    void aLongScheduleGetsAPlanThatHoldsAndIsNearItsBound(int seed, double unit, double nitrate) {
        BlendProblem problem = works(seed, 72, unit, nitrate);

        BlendSolution solution = BlendSolver.solve(problem, SETTINGS.withGap(0.1));

        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.nodes()).as("nodes of the global search").isZero();
        assertThat(solution.bound()).isBetween(0.9 * solution.objective(), solution.objective());
        assertHolds(problem, solution, 1e-4 * unit);
    }

    @Test
    void aRollingPlanHolds() {
        BlendProblem problem = works(1, 12, 1, 40);

        LongSchedule.Plan plan = RollingPlan.find(problem, SETTINGS, budget()).orElseThrow();

        assertHolds(problem, plan.flows(), plan.starts()[0], 1e-4);
    }

    private static void assertHolds(BlendProblem problem, BlendSolution solution, double slack) {
        assertHolds(problem, solution.flows(), solution.starts()[0], slack);
    }

    /** Mixes the flows step by step. The links are listed from upstream. */
    private static void assertHolds(BlendProblem problem, double[][] flows, int start, double slack) {
        Map<String, double[]> quality = new HashMap<>();
        Map<String, Double> volume = new HashMap<>();
        problem.sources().forEach(source -> quality.put(source.id(), source.quality()));
        problem.tanks().forEach(tank -> quality.put(tank.id(), tank.quality()));
        problem.tanks().forEach(tank -> volume.put(tank.id(), tank.volume() / problem.stepHours()));
        for (int step = 0; step < problem.steps(); step++) {
            Map<String, Double> in = new HashMap<>();
            Map<String, Double> out = new HashMap<>();
            for (int j = 0; j < flows.length; j++) {
                BlendProblem.Link link = problem.links().get(j);
                double flow = flows[j][step];
                double before = volume.getOrDefault(link.to(), 0.0) + in.getOrDefault(link.to(), 0.0);
                double[] old = quality.getOrDefault(link.to(), new double[2]);
                double[] added = quality.getOrDefault(link.from(), old);
                quality.put(
                        link.to(),
                        flow == 0
                                ? old
                                : IntStream.range(0, 2)
                                        .mapToDouble(q -> (before * old[q] + flow * added[q]) / (before + flow))
                                        .toArray());
                in.merge(link.to(), flow, Double::sum);
                out.merge(link.from(), flow, Double::sum);
            }
            assertThat(out.get("mixer")).isCloseTo(in.get("mixer"), within(slack));
            for (BlendProblem.Source source : problem.sources()) {
                double given = out.get(source.id());
                assertThat(given)
                        .isBetween(given > slack ? source.minRunFlow() - slack : 0, source.maxFlow()[step] + slack);
            }
            for (BlendProblem.Tank tank : problem.tanks()) {
                double least = step == problem.steps() - 1 ? tank.minFinalVolume() : tank.minVolume();
                assertThat(Math.min(in.get(tank.id()), out.get(tank.id()))).isLessThan(slack);
                assertThat(problem.stepHours()
                                * volume.merge(tank.id(), in.get(tank.id()) - out.get(tank.id()), Double::sum))
                        .isBetween(least - slack, tank.maxVolume() + slack);
            }
            BlendProblem.Delivery tanker = problem.deliveries().get(0);
            for (BlendProblem.Outlet outlet : problem.outlets()) {
                double extra = step == start && tanker.outlet().equals(outlet.id()) ? tanker.flow() : 0;
                assertThat(in.get(outlet.id())).isCloseTo(outlet.minFlow()[step] + extra, within(slack));
                assertThat(quality.get(outlet.id())[0]).isLessThan(50.0001);
                assertThat(quality.get(outlet.id())[1]).isBetween(19.9999, 50.0001);
            }
        }
    }
}
