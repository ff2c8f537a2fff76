package io.headgate.solvers.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.Status;
import io.headgate.solvers.numerics.IntegerProgram;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class SchedulerTest {
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void theFirstStageFindsTheGridsOptimumWithEitherSolverAndTheSecondImprovesIt(long seed) {
        SchedulingProblem problem = Channels.crowded(seed, 2, 3);
        double optimum = bruteForce(problem, 40);

        for (IntegerProgram.Solver solver : List.of(IntegerProgram.Solver.best(), IntegerProgram.Solver.portable())) {
            Scheduling result = Scheduler.twoStage(problem, new TwoStageSettings(40, 0.01, false, 500), solver)
                    .solution();

            assertThat(result.figures().get("gridObjective")).isCloseTo(optimum, within(0.01));
            assertThat(result.objective()).isLessThan(optimum - 0.1);
            assertThat(Channels.worstExcess(problem, result.shifts())).isNotPositive();
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void theSearchIsNoWorseThanAFineGridAndItsBoundNoHigher(long seed) {
        SchedulingProblem problem = Channels.crowded(seed, 2, 3);

        Scheduling result = Scheduler.search(problem, Scheduler.usualRounds(problem));

        assertThat(result.hasPlan()).isTrue();
        assertThat(Channels.worstExcess(problem, result.shifts())).isNotPositive();
        assertThat(result.objective()).isLessThanOrEqualTo(bruteForce(problem, 12));
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.bound()).isBetween(0.998 * result.objective(), result.objective());
        assertThat(Scheduler.search(problem, Scheduler.usualRounds(problem)).shifts())
                .isEqualTo(result.shifts());
    }

    @Test
    void aGridWithNoScheduleIsHalvedAndRecentringImprovesOnIt() {
        SchedulingProblem problem = Channels.crowded(3, 1, 3);

        Map<String, Double> figures = Scheduler.twoStage(problem, new TwoStageSettings(500, 0.01, true, 500))
                .figures();

        assertThat(figures.get("gridHalvings")).isPositive();
        assertThat(figures.get("recentredObjective")).isLessThan(figures.get("gridObjective"));
    }

    @Test
    void ordersThatFitAloneButNotTogetherAreProvedInfeasible() {
        SchedulingProblem wide = Channels.crowded(3, 1, 3);
        SchedulingProblem problem =
                wide.with(wide.loads().stream().map(load -> load.within(-6, 6)).toList());

        assertThat(bruteForce(problem, 2)).isInfinite();
        assertThat(Scheduler.search(problem, 30).status()).isEqualTo(Status.INFEASIBLE);
        assertThat(Scheduler.twoStage(problem, new TwoStageSettings(3, 1, false, 50))
                        .status())
                .isEqualTo(Status.INFEASIBLE);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10})
    void limitsDrawnAroundAPlantedScheduleAreNeverCalledInfeasibleNorBoundedAboveIt(long seed) {
        SchedulingProblem loose = Channels.crowded(seed, 2, 3);
        double[] planted = new SplittableRandom(seed).doubles(3, -120, 120).toArray();
        Certificate reach = Certificate.of(loose, planted);
        SchedulingProblem problem = loose.with(
                loose.system()
                        .withLimits(
                                IntStream.range(0, 2)
                                        .mapToDouble(output ->
                                                reach.extreme(output, -1).level() - 1e-7)
                                        .toArray(),
                                IntStream.range(0, 2)
                                        .mapToDouble(output -> Math.max(
                                                1e-3, reach.extreme(output, 1).level() + 1e-7))
                                        .toArray()),
                0);
        StepResponses responses = new StepResponses(problem);
        CellBound cells = new CellBound(problem, responses, new Levels(problem, responses));

        cells.tighten(3_000);

        assertThat(cells.bound()).isLessThanOrEqualTo(problem.cost(planted));
    }

    @Test
    void anyStableSystemProfileAndCostWillDo() {
        LinearSystem spring = new LinearSystem(
                new double[][] {{0, 1}, {-1, -0.1}},
                new double[][] {{0}, {1}},
                new double[][] {{1, 0}},
                new double[] {-1.2},
                new double[] {2.9});
        ShiftCost lopsided = new ShiftCost() {
            @Override
            public double at(double shift) {
                return Math.exp(shift) - shift - 1;
            }

            @Override
            public double slope(double shift) {
                return Math.exp(shift) - 1;
            }
        };
        Load stairs = new Load("stairs", 0, new double[] {10, 14, 25}, new double[] {1, 0.6, 0}, -4, 4, lopsided);
        SchedulingProblem problem = SchedulingProblem.atRest(
                spring, List.of(stairs, Load.pulse("pulse", 0, 10, 12, 1, -4, 4, lopsided)), 80);

        Scheduling result = Scheduler.search(problem, 60);

        assertThat(Certificate.of(problem, new double[2]).holds()).isFalse();
        assertThat(result.status()).isEqualTo(Status.FEASIBLE);
        assertThat(Channels.worstExcess(problem, result.shifts())).isNotPositive();
        assertThat(result.objective()).isLessThanOrEqualTo(bruteForce(problem, 0.125));
    }

    /** The cheapest certified schedule on a grid. */
    private static double bruteForce(SchedulingProblem problem, double spacing) {
        Stream<double[]> schedules = Stream.of(new double[0]);
        for (Load load : problem.loads()) {
            schedules = schedules.flatMap(start -> DoubleStream.iterate(
                            load.minShift(), shift -> shift <= load.maxShift(), shift -> shift + spacing)
                    .mapToObj(shift -> DoubleStream.concat(Arrays.stream(start), DoubleStream.of(shift))
                            .toArray()));
        }
        return schedules
                .sorted(Comparator.comparingDouble(problem::cost))
                .filter(shifts -> Certificate.of(problem, shifts).holds())
                .mapToDouble(problem::cost)
                .findFirst()
                .orElse(Double.POSITIVE_INFINITY);
    }
}
