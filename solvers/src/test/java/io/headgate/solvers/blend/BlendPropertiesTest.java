package io.headgate.solvers.blend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What must hold of any blend, on a large tank of poor water and a small one that must be kept good enough to dilute it. */
class BlendPropertiesTest {
    private static final double NONE = Double.POSITIVE_INFINITY;
    private static final Gces.Settings SETTINGS = Gces.Settings.DEFAULT;
    private static final int STEPS = 2;
    private static final double TOWN = 40;

    static IntStream seeds() {
        return IntStream.rangeClosed(1, Boolean.getBoolean("headgate.long") ? 24 : 4);
    }

    private static BlendProblem twoTanks(int seed, int steps) {
        return twoTanks(seed, steps, 1, 1, 1);
    }

    /** With every price, volume and quality multiplied by these factors. */
    private static BlendProblem twoTanks(int seed, int steps, double price, double volume, double quality) {
        SplittableRandom random = new SplittableRandom(seed);
        double large = volume * random.nextDouble(500, 5000);
        double small = volume * random.nextDouble(60, 140);
        double[] clean = series(steps, volume * random.nextDouble(60, 120));
        clean[0] = 0;
        double[] unlimited = {-NONE};
        return new BlendProblem(
                steps,
                1,
                List.of("nitrate"),
                List.of(
                        new BlendProblem.Source(
                                "dirty",
                                0.1 * price,
                                0,
                                0,
                                series(steps, 90 * volume),
                                one(quality * random.nextDouble(62, 90))),
                        new BlendProblem.Source(
                                "clean", 0.5 * price, 0, 0, clean, one(quality * random.nextDouble(3, 15)))),
                List.of(),
                List.of(
                        new BlendProblem.Tank(
                                "large", 0, large, 0, false, large, one(quality * random.nextDouble(47, 56))),
                        new BlendProblem.Tank(
                                "small",
                                0,
                                small,
                                0.9 * small,
                                false,
                                small,
                                one(quality * random.nextDouble(20, 35)))),
                List.of(
                        new BlendProblem.Outlet(
                                "town",
                                0,
                                series(steps, TOWN * volume),
                                series(steps, TOWN * volume),
                                unlimited,
                                one(45 * quality)),
                        new BlendProblem.Outlet(
                                "farm",
                                0.3 * price,
                                series(steps, 0),
                                series(steps, 60 * volume),
                                unlimited,
                                one(60 * quality))),
                Stream.of("dirty small", "clean small", "small town", "small farm", "large town", "clean large")
                        .map(ends -> link(ends, 200 * volume))
                        .toList(),
                List.of());
    }

    private static BlendProblem.Link link(String ends, double most) {
        int space = ends.indexOf(' ');
        return new BlendProblem.Link(ends, ends.substring(0, space), ends.substring(space + 1), most, 0, new double[0]);
    }

    private static double[] one(double value) {
        return new double[] {value};
    }

    private static double[] series(int steps, double value) {
        double[] series = new double[steps];
        Arrays.fill(series, value);
        return series;
    }

    /** Mixes the tanks step by step. Infinite if the flows break a limit by more than {@code slack}. */
    private static double simulatedCost(BlendProblem problem, double[][] flows, double slack) {
        BlendProblem.Tank small = problem.tanks().get(1);
        BlendProblem.Tank large = problem.tanks().get(0);
        BlendProblem.Source dirty = problem.sources().get(0);
        BlendProblem.Source clean = problem.sources().get(1);
        double[] volume = {small.volume(), large.volume()};
        double[] nitrate = {small.quality()[0], large.quality()[0]};
        double cost = 0;
        for (int k = 0; k < problem.steps(); k++) {
            double[] mixed = {volume[0] + flows[0][k] + flows[1][k], volume[1] + flows[5][k]};
            nitrate[0] = (volume[0] * nitrate[0] + flows[0][k] * dirty.quality()[0] + flows[1][k] * clean.quality()[0])
                    / mixed[0];
            nitrate[1] = (volume[1] * nitrate[1] + flows[5][k] * clean.quality()[0]) / mixed[1];
            volume[0] = mixed[0] - flows[2][k] - flows[3][k];
            volume[1] = mixed[1] - flows[4][k];
            double[] excesses = {
                (flows[2][k] * nitrate[0] + flows[4][k] * nitrate[1]) / TOWN - 45,
                flows[3][k] * (nitrate[0] - 60) / 60,
                Math.abs(flows[2][k] + flows[4][k] - TOWN),
                flows[0][k] - dirty.maxFlow()[k],
                flows[1][k] + flows[5][k] - clean.maxFlow()[k],
                flows[3][k] - 60,
                volume[0] - small.maxVolume(),
                volume[1] - large.maxVolume(),
                (k == problem.steps() - 1 ? small.minFinalVolume() : 0) - volume[0]
            };
            for (double excess : excesses) {
                cost += excess > slack ? NONE : 0;
            }
            cost += 0.1 * flows[0][k] + 0.5 * (flows[1][k] + flows[5][k]) - 0.3 * flows[3][k];
        }
        return cost;
    }

    /** The cheapest of many walks from random flows, each of which keeps any change that holds and costs no more. */
    private static double cheapestByTrial(BlendProblem problem) {
        SplittableRandom random = new SplittableRandom(0);
        double best = NONE;
        for (int walk = 0; walk < 10; walk++) {
            double[][] flows = new double[6][STEPS];
            double cost = NONE;
            for (int trial = 0; trial < 10_000; trial++) {
                double reach = cost == NONE ? 80 : 30 * Math.pow(random.nextDouble(), 4);
                double[][] next = new double[6][STEPS];
                for (int k = 0; k < STEPS; k++) {
                    for (int j = 0; j < next.length; j++) {
                        next[j][k] = Math.max(
                                0, flows[j][k] + (random.nextBoolean() ? 0 : reach * random.nextDouble(-1, 1)));
                    }
                    next[2][k] = Math.min(TOWN, next[2][k]);
                    next[4][k] = TOWN - next[2][k];
                }
                double nextCost = simulatedCost(problem, next, 1e-12);
                if (nextCost < cost) {
                    flows = next;
                    cost = nextCost;
                }
            }
            best = Math.min(best, cost);
        }
        return best;
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void anOptimalPlanKeepsItsLimitsAndNoTrialBeatsItsBound(int seed) {
        BlendProblem problem = twoTanks(seed, STEPS);

        BlendSolution solution = BlendSolver.solve(problem, SETTINGS);

        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(simulatedCost(problem, solution.flows(), 1e-4)).isCloseTo(solution.objective(), within(1e-6));
        assertThat(cheapestByTrial(problem)).isFinite().isGreaterThanOrEqualTo(solution.bound());
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theCostIsTheSameInAnyCurrencyUnitAndScale(int seed) {
        double price = seed % 2 == 0 ? 17_000 : 3e-6;
        double volume = seed % 4 < 2 ? 1e-6 : 1e6;
        double quality = seed % 3 == 0 ? 1e-6 : 1e3;
        double plain = BlendSolver.solve(twoTanks(seed, STEPS), SETTINGS).objective();

        BlendSolution other = BlendSolver.solve(twoTanks(seed, STEPS, price, volume, quality), SETTINGS);

        assertThat(other.status()).isEqualTo(Status.OPTIMAL);
        assertThat(other.objective() / price / volume).isCloseTo(plain, within(1e-4 * Math.abs(plain)));
        double[][] flows = Arrays.stream(other.flows())
                .map(link -> Arrays.stream(link).map(flow -> flow / volume).toArray())
                .toArray(double[][]::new);
        assertThat(simulatedCost(twoTanks(seed, STEPS), flows, 1e-4)).isFinite();
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void neitherTheOrderOfAssetsNorAnUnconnectedNetworkChangesAFlow(int seed) {
        BlendProblem problem = twoTanks(seed, STEPS);
        Random random = new Random(seed);
        double[] vast = series(STEPS, 1e7);
        BlendProblem beside = new BlendProblem(
                STEPS,
                1,
                problem.qualities(),
                shuffled(random, problem.sources(), List.of(new BlendProblem.Source("sea", 40, 0, 0, vast, one(900)))),
                List.of(),
                shuffled(random, problem.tanks(), List.of()),
                shuffled(
                        random,
                        problem.outlets(),
                        List.of(new BlendProblem.Outlet("plant", 0, vast, vast, one(0), one(NONE)))),
                shuffled(random, problem.links(), List.of(link("sea plant", 1e8))),
                List.of());

        double[][] alone = BlendSolver.solve(problem, SETTINGS).flows();
        double[][] together = BlendSolver.solve(beside, SETTINGS).flows();

        for (int j = 0; j < alone.length; j++) {
            assertThat(together[beside.links().indexOf(problem.links().get(j))])
                    .containsExactly(alone[j], within(1e-6));
        }
    }

    private static <T> List<T> shuffled(Random random, List<T> assets, List<T> more) {
        List<T> all = new ArrayList<>(assets);
        all.addAll(more);
        Collections.shuffle(all, random);
        return all;
    }

    @Test
    void aScheduleThatOutlastsThePlainSearchIsProvedByProbing() {
        BlendProblem problem = twoTanks(1, 4);

        BlendSolution probed = BlendSolver.solve(problem, SETTINGS);
        BlendSolution plain =
                BlendSolver.solve(problem, new Gces.Settings(Strategy.K, false, 5, 5e-5, probed.nodes(), 30, true));

        assertThat(probed.status()).isEqualTo(Status.OPTIMAL);
        assertThat(simulatedCost(problem, probed.flows(), 1e-4)).isCloseTo(probed.objective(), within(1e-6));
        assertThat(plain.status()).isEqualTo(Status.FEASIBLE);
        assertThat(plain.objective()).isGreaterThanOrEqualTo(probed.bound());
    }

    @Test
    void aBudgetOfWorkEndsAtTheSamePlaceEachTime() {
        Gces.Settings settings = SETTINGS.withWork(0.1);

        SolveReport<BlendSolution> first = BlendSolver.solveAndReport(twoTanks(1, 8), settings, NONE);
        SolveReport<BlendSolution> second = BlendSolver.solveAndReport(twoTanks(1, 8), settings, NONE);

        assertThat(first.stopReason()).isEqualTo(StopReason.ITERATION_LIMIT);
        assertThat(second.solution()).usingRecursiveComparison().isEqualTo(first.solution());
        assertThat(BlendSolver.solveAndReport(twoTanks(1, 8), settings, 0).stopReason())
                .isEqualTo(StopReason.TIME_LIMIT);
    }
}
