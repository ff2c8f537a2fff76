package io.headgate.solvers.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.headgate.solvers.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MixtureBoundTest {
    private static final long WORK = 100_000_000;

    static IntStream seeds() {
        return IntStream.rangeClosed(1, Boolean.getBoolean("headgate.long") ? 60 : 8);
    }

    /** The search proves its schedule optimal among continuous shifts, and a plain integration accepts it. */
    @ParameterizedTest
    @MethodSource("seeds")
    void theBoundComesNearTheOptimumOfAFewOrdersAndNeverPassesIt(int seed) {
        SchedulingProblem problem = Channels.crowded(seed, 1 + seed % 3, 3).startingInTime();
        Scheduling best = Scheduler.search(problem, Scheduler.usualRounds(problem));
        assertThat(Channels.worstExcess(problem, best.shifts())).isNotPositive();

        double bound = MixtureBound.of(problem, new StepResponses(problem), 2 * best.objective() + 1, WORK);

        assertThat(bound).isBetween(0.8 * best.objective() - 0.1, best.objective());
    }

    /** Each load would rather be a little further, so the planted schedule is nearly the optimum, and off every grid. */
    @ParameterizedTest
    @MethodSource("seeds")
    void aScheduleThatTouchesEveryLimitKeepsEveryRowAndIsNotBoundedAway(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        SchedulingProblem crowded = Channels.crowded(seed, 1 + seed % 3, 5);
        double[] planted = random.doubles(5, -60, 60).toArray();
        List<Load> loads = new ArrayList<>();
        for (int i = 0; i < planted.length; i++) {
            Load load = crowded.loads()
                    .get(i)
                    .costing(new ShiftCost.Quadratic(0.01, planted[i] + random.nextDouble(-9, 9)));
            loads.add(
                    i == 0
                            ? load.within(planted[i], planted[i])
                            : load.within(planted[i] - random.nextDouble(10), planted[i] + random.nextDouble(30)));
        }
        double[] state =
                random.doubles(crowded.initialState().length, -0.01, 0.01).toArray();
        SchedulingProblem problem = touching(new SchedulingProblem(crowded.system(), state, loads, 30, 700), planted);
        StepResponses responses = new StepResponses(problem);
        double cost = problem.cost(planted) - loads.get(0).cost().at(planted[0]);

        assertThat(MixtureBound.of(problem, responses, 3 * cost, WORK)).isLessThanOrEqualTo(cost);
        LimitRows limits = new LimitRows(problem, responses, new WorkBudget(WORK));
        for (int end = 0; end < 2; end++) {
            for (LimitRows.Row row : limits.brokenBy(allAt(limits, end), List.of(), 100)) {
                double excess = row.constant;
                for (int i = 1; i < planted.length; i++) {
                    excess += joined(limits.corners[i - 1], row.terms[i - 1], planted[i]);
                }
                assertThat(excess).isNotPositive();
            }
        }
    }

    private static SchedulingProblem touching(SchedulingProblem problem, double[] shifts) {
        Certificate reach = Certificate.of(problem, shifts);
        double[] low = new double[problem.system().outputs().length];
        double[] high = new double[low.length];
        Arrays.setAll(low, output -> reach.extreme(output, -1).level());
        Arrays.setAll(high, output -> reach.extreme(output, 1).level());
        return problem.with(problem.system().withLimits(low, high), problem.enforcedFrom());
    }

    /** Every load at the start (0) or the end (1) of its window. */
    private static double[][] allAt(LimitRows limits, int end) {
        double[][] weights = new double[limits.corners.length][];
        for (int load = 0; load < weights.length; load++) {
            weights[load] = new double[limits.corners[load].length];
            weights[load][end * (weights[load].length - 1)] = 1;
        }
        return weights;
    }

    private static double joined(double[] corners, double[] values, double shift) {
        if (values.length == 0) {
            return 0;
        }
        int after = -Arrays.binarySearch(corners, shift) - 1;
        double share = (shift - corners[after - 1]) / (corners[after] - corners[after - 1]);
        return (1 - share) * values[after - 1] + share * values[after];
    }

    /** The corners are far apart and straddle the load's own edges, where its effect has kinks. */
    @ParameterizedTest
    @MethodSource("seeds")
    void aPolylineLiesBelowTheLoadsEffectBetweenItsCorners(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        SchedulingProblem problem = Channels.crowded(seed, 2, 1);
        Cuts cuts = new Cuts(problem, new StepResponses(problem));
        double[] corners =
                IntStream.rangeClosed(-12, 12).mapToDouble(i -> 10.0 * i).toArray();
        double[] times = random.doubles(40, 0, 450).sorted().toArray();
        for (double shift : random.doubles(10, -120, 120).toArray()) {
            double[][] levels = Certificate.sample(problem, new double[] {shift}, times);
            for (int i = 0; i < times.length; i++) {
                Cuts.Witness place = new Cuts.Witness(random.nextInt(2), random.nextBoolean() ? 1 : -1, times[i], -1);

                assertThat(joined(corners, cuts.polyline(place, 0, corners), shift))
                        .isLessThanOrEqualTo(place.side()
                                * levels[place.output()][i]
                                / problem.system().band(place.output()));
            }
        }
    }

    @Test
    void manyOrdersGetMostOfTheirCostAsABoundInAnyCurrency() {
        SchedulingProblem problem = Channels.crowded(5, 3, 10);
        for (double currency : new double[] {1e-7, 1e9}) {
            Scheduling result = Scheduler.search(
                    problem.with(problem.loads().stream()
                            .map(load -> load.costing(
                                    ShiftCost.quadratic(currency * load.cost().at(1))))
                            .toList()),
                    40);

            assertThat(result.status()).isEqualTo(Status.FEASIBLE);
            assertThat(result.bound() / currency).isBetween(300.0, 524.4);
            assertThat(result.bound()).isCloseTo((1 - result.gap()) * result.objective(), withinPercentage(1e-9));
        }
    }
}
