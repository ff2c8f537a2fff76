package io.headgate.solvers.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What must hold of any schedule, whatever the channel. */
class SchedulerPropertiesTest {
    private static final int ORDERS = 3;

    static IntStream seeds() {
        return IntStream.rangeClosed(1, Boolean.getBoolean("headgate.long") ? 60 : 4);
    }

    /** Short, sharp orders in narrow windows, some of which reach back before minute 0. */
    private static SchedulingProblem awkward(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        SchedulingProblem frame = Channels.crowded(seed, 1 + seed % 2, 0);
        List<Load> loads = new ArrayList<>();
        double start = random.nextDouble(20, 90);
        for (int i = 0; i < ORDERS; i++) {
            Load unit = Load.pulse(
                    "o" + i,
                    random.nextInt(frame.system().inputCount()),
                    start + random.nextDouble(10),
                    random.nextBoolean() ? random.nextDouble(2, 8) : random.nextDouble(30, 120),
                    1,
                    -60,
                    60,
                    ShiftCost.quadratic(random.nextDouble(0.002, 0.02)));
            double reach = Certificate.of(frame.with(List.of(unit)), new double[1]).extremes().stream()
                    .mapToDouble(extreme -> Math.abs(extreme.level()))
                    .max()
                    .orElseThrow();
            loads.add(unit.scaled(random.nextDouble(0.06, 0.095) / reach));
        }
        return frame.with(loads);
    }

    private static Scheduling solve(SchedulingProblem problem) {
        return Scheduler.search(problem, Scheduler.usualRounds(problem));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aFewOrdersAreSolvedToAProofThatNoGridScheduleBeats(int seed) {
        SchedulingProblem problem = awkward(seed);
        double onGrid = cheapestOnGrid(problem, Boolean.getBoolean("headgate.long") ? 2 : 4);

        Scheduling result = solve(problem);

        assertThat(result.status()).isIn(Status.OPTIMAL, Status.INFEASIBLE);
        assertThat(result.bound()).isLessThanOrEqualTo(onGrid);
        assertThat(boundByMixtures(problem, 3 * result.objective() + 1))
                .isLessThanOrEqualTo(Math.min(onGrid, result.hasPlan() ? result.objective() : onGrid));
        if (result.hasPlan()) {
            assertThat(result.objective()).isLessThanOrEqualTo(1.0011 * onGrid);
            assertThat(Channels.worstExcess(problem, result.shifts())).isNotPositive();
            for (int i = 0; i < ORDERS; i++) {
                assertThat(problem.loads().get(i).times()[0] + result.shifts()[i])
                        .isNotNegative();
            }
        }
    }

    /** The target is far above the optimum, so that reaching it cannot hide a bound that is too high. */
    private static double boundByMixtures(SchedulingProblem given, double target) {
        SchedulingProblem problem = given.startingInTime();
        return MixtureBound.of(problem, new StepResponses(problem), target, 100_000_000);
    }

    /** Adds up each order's own levels, which the certificate's trajectory gives, and certifies what passes. */
    private static double cheapestOnGrid(SchedulingProblem problem, int step) {
        double[] times = IntStream.range(0, 700).asDoubleStream().toArray();
        double[][] shifts = new double[ORDERS][];
        double[][][][] levels = new double[ORDERS][][][];
        for (int i = 0; i < ORDERS; i++) {
            Load load = problem.loads().get(i);
            shifts[i] = IntStream.iterate(-60, shift -> shift <= 60, shift -> shift + step)
                    .filter(shift -> load.times()[0] + shift >= 0)
                    .asDoubleStream()
                    .toArray();
            levels[i] = Arrays.stream(shifts[i])
                    .mapToObj(shift -> Certificate.sample(problem.with(List.of(load)), new double[] {shift}, times))
                    .toArray(double[][][]::new);
        }
        double best = Double.POSITIVE_INFINITY;
        for (int a = 0; a < shifts[0].length; a++) {
            for (int b = 0; b < shifts[1].length; b++) {
                for (int c = 0; c < shifts[2].length; c++) {
                    double[] schedule = {shifts[0][a], shifts[1][b], shifts[2][c]};
                    if (problem.cost(schedule) < best
                            && fit(problem.system(), levels[0][a], levels[1][b], levels[2][c])
                            && Certificate.of(problem, schedule).holds()) {
                        best = problem.cost(schedule);
                    }
                }
            }
        }
        return best;
    }

    private static boolean fit(LinearSystem system, double[][] first, double[][] second, double[][] third) {
        for (int pool = 0; pool < first.length; pool++) {
            for (int t = 0; t < first[pool].length; t++) {
                double level = first[pool][t] + second[pool][t] + third[pool][t];
                if (level < system.low()[pool] || level > system.high()[pool]) {
                    return false;
                }
            }
        }
        return true;
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void noCutRulesOutAScheduleThatKeepsItsLimit(int seed) {
        SchedulingProblem problem = awkward(seed).startingInTime();
        StepResponses responses = new StepResponses(problem);
        Levels levels = new Levels(problem, responses);
        Cuts cuts = new Cuts(problem, responses);
        SplittableRandom random = new SplittableRandom(seed);
        for (int trial = 0; trial < 500; trial++) {
            double width = 40 * Math.pow(random.nextDouble(), 3) + 0.01;
            double[] from = random.doubles(ORDERS, -20, 20).toArray();
            double[] to = Arrays.stream(from).map(end -> end + width).toArray();
            double[] shifts = Arrays.stream(from)
                    .map(end -> end + random.nextDouble(width))
                    .toArray();
            int carrier = random.nextInt(-1, ORDERS);
            Cuts.Witness witness =
                    new Cuts.Witness(0, random.nextBoolean() ? 1 : -1, random.nextDouble(20, 200), carrier);
            double time = witness.time() + (carrier < 0 ? 0 : shifts[carrier]);
            double excess = problem.system()
                    .excess(0, witness.side(), levels.set(shifts).evaluate(0, time).value);

            for (Cuts.Cut cut : cuts.at(witness, from, to)) {
                double value = cut.value()
                        + IntStream.range(0, ORDERS)
                                .mapToDouble(i -> cut.slopes()[i] * (shifts[i] - from[i] - width / 2))
                                .sum();
                assertThat(value).isLessThanOrEqualTo(excess / problem.system().band(0));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theCostIsTheSameInAnyCurrencyAndUnit(int seed) {
        SchedulingProblem problem = awkward(seed);
        double currency = seed % 2 == 0 ? 17_000 : 3e-7;
        double level = seed % 3 == 0 ? 1e-3 : 328;
        double flow = seed % 2 == 0 ? 1e-3 : 3600;
        double time = seed % 4 < 2 ? 60 : 1 / 60.0;
        LinearSystem system = problem.system();
        SchedulingProblem other = SchedulingProblem.atRest(
                new LinearSystem(
                        times(system.dynamics(), 1 / time),
                        times(system.inputs(), level / flow / time),
                        system.outputs(),
                        times(system.low(), level),
                        times(system.high(), level)),
                problem.loads().stream()
                        .map(load -> new Load(
                                load.id(),
                                load.input(),
                                times(load.times(), time),
                                times(load.values(), flow),
                                load.minShift() * time,
                                load.maxShift() * time,
                                ShiftCost.quadratic(load.cost().at(1) * currency / time / time)))
                        .toList(),
                problem.horizon() * time);

        assertAlike(solve(other), solve(problem), currency, 0);
    }

    private static double[] times(double[] values, double factor) {
        return Arrays.stream(values).map(value -> factor * value).toArray();
    }

    private static double[][] times(double[][] rows, double factor) {
        return Arrays.stream(rows).map(row -> times(row, factor)).toArray(double[][]::new);
    }

    private static void assertAlike(Scheduling changed, Scheduling plain, double currency, double extraCost) {
        assertThat(changed.status()).isEqualTo(plain.status());
        if (plain.hasPlan()) {
            assertThat(changed.objective() / currency - extraCost)
                    .isCloseTo(plain.objective(), within(1e-3 * plain.objective() + 1e-6));
        }
    }

    /** The other order draws nothing, and is forced to a shift that costs far more than all the rest. */
    @ParameterizedTest
    @MethodSource("seeds")
    void anOrderThatTouchesNoOtherChangesNothingForThem(int seed) {
        SchedulingProblem problem = awkward(seed);
        Load apart = Load.pulse("apart", 0, 400, 30, 0, 100, 120, ShiftCost.quadratic(1));

        Scheduling beside = solve(problem.with(
                Stream.concat(problem.loads().stream(), Stream.of(apart)).toList()));

        assertAlike(beside, solve(problem), 1, apart.cost().at(100));
    }

    @Test
    void theOrderOfManyLoadsChangesNothing() {
        SchedulingProblem problem = Channels.crowded(5, 3, 10);
        List<Load> reversed = new ArrayList<>(problem.loads());
        Collections.reverse(reversed);

        double[] forwards = Scheduler.search(problem, 0).shifts();
        double[] backwards = Scheduler.search(problem.with(reversed), 0).shifts();

        assertThat(IntStream.range(0, 10).mapToDouble(i -> backwards[9 - i]).toArray())
                .isEqualTo(forwards);
    }

    /** The second order would fit only by starting so early that part of it is never counted. */
    @Test
    void noMethodStartsAnOrderBeforeTheLimitsAreEnforced() {
        SchedulingProblem crowded = Channels.crowded(3, 1, 1);
        double flow = 1.25 * crowded.loads().get(0).values()[0];
        for (double notice : new double[] {0, 200}) {
            List<Load> loads = Stream.of("a", "b")
                    .map(id -> Load.pulse(id, 0, notice + 1, 120, flow, -200, 0, ShiftCost.quadratic(0.01)))
                    .toList();
            SchedulingProblem problem = crowded.with(loads).with(crowded.system(), notice);

            assertThat(solve(problem).status()).isEqualTo(Status.INFEASIBLE);
            assertThat(Scheduler.twoStage(problem, new TwoStageSettings(30, 1, false, 50))
                            .status())
                    .isEqualTo(Status.INFEASIBLE);
            assertThat(Admission.decide(problem.with(List.of()), new double[0], loads, Admission.Policy.FIRST_COME)
                            .refusals())
                    .extracting(Admission.Refusal::id)
                    .containsExactly("b");
        }
    }

    @Test
    void aWindowThatHasPassedIsAFault() {
        SchedulingProblem problem = Channels.crowded(3, 1, 0)
                .with(List.of(Load.pulse("late", 0, 10, 60, 0.01, -90, -30, ShiftCost.quadratic(1))));

        assertThatThrownBy(() -> solve(problem)).hasMessageContaining("\"late\" must start by minute -20");
    }
}
