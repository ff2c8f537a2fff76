package io.headgate.solvers.blend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.Status;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.Variable;

@Timeout(60)
class BlendSolverTest {
    private static final double NONE = Double.POSITIVE_INFINITY;
    private static final int STEPS = 3;

    static IntStream seeds() {
        return IntStream.range(0, 12);
    }

    /** The tank holds and takes clean water only, so each setting of the switches leaves a linear program. */
    @ParameterizedTest
    @MethodSource("seeds")
    void smallSchedulesAgreeWithEnumeration(int seed) {
        Random random = new Random(31L * seed + 3);
        double[] demand = random.doubles(STEPS, 2, 9).toArray();
        double[] clean = random.doubles(STEPS, 0, 12).toArray();
        double running = random.nextDouble(2, 6);
        BlendProblem problem = new BlendProblem(
                STEPS,
                1,
                List.of("nitrate"),
                List.of(
                        new BlendProblem.Source("well", 1, 0, running, new double[] {8, 8, 8}, new double[] {80}),
                        new BlendProblem.Source("river", 3, 0, 0, clean, new double[] {10})),
                List.of(new BlendProblem.Mixer("header", NONE)),
                List.of(new BlendProblem.Tank("tank", 0, 8, 2, true, 3, new double[] {10})),
                List.of(new BlendProblem.Outlet("town", 0, demand, demand, new double[] {-NONE}, new double[] {50})),
                List.of(
                        link("well", "header"),
                        link("river", "header"),
                        link("river", "tank"),
                        link("tank", "header"),
                        link("header", "town")),
                List.of(new BlendProblem.Delivery("tanker", "town", 2, 2, 0, 1)));
        double best = IntStream.range(0, 128)
                .mapToDouble(switches -> linearCost(switches, demand, clean, running))
                .min()
                .orElseThrow();

        BlendSolution solution = BlendSolver.solve(problem, Gces.Settings.DEFAULT);

        assertThat(solution.status()).isEqualTo(best == NONE ? Status.INFEASIBLE : Status.OPTIMAL);
        assertThat(solution.hasPlan() ? solution.objective() : NONE).isCloseTo(best, within(0.005));
    }

    private static double linearCost(int switches, double[] demand, double[] clean, double running) {
        ExpressionsBasedModel model = new ExpressionsBasedModel();
        Variable held = model.addVariable().level(3);
        for (int k = 0; k < STEPS; k++) {
            boolean on = (switches >> k & 1) == 1;
            boolean fills = (switches >> STEPS + k & 1) == 1;
            int start = switches >> 2 * STEPS;
            double wanted = demand[k] + (k >= start && k < start + 2 ? 2 : 0);
            Variable well = model.addVariable()
                    .lower(on ? running : 0)
                    .upper(on ? 8 : 0)
                    .weight(1);
            Variable river = model.addVariable().lower(0).weight(3);
            Variable fill = model.addVariable().lower(0).upper(fills ? 20 : 0).weight(3);
            Variable draw = model.addVariable().lower(0).upper(fills ? 0 : 20);
            Variable next = model.addVariable().lower(k == STEPS - 1 ? 2 : 0).upper(8);
            Expression balance = model.addExpression().level(0);
            balance.set(next, 1).set(held, -1).set(fill, -1).set(draw, 1);
            model.addExpression().set(river, 1).set(fill, 1).upper(clean[k]);
            model.addExpression().set(well, 1).set(river, 1).set(draw, 1).level(wanted);
            model.addExpression().set(well, 80).set(river, 10).set(draw, 10).upper(50 * wanted);
            held = next;
        }
        Optimisation.Result result = model.minimise();
        return result.getState().isOptimal() ? result.getValue() : NONE;
    }

    /** Two outlets need different water from one mixer, which another mixer feeds. */
    @Test
    void aConflictNamesOnlyTheLimitsThatClash() {
        double[] ten = {10};
        BlendProblem problem = new BlendProblem(
                1,
                1,
                List.of("salt"),
                List.of(
                        new BlendProblem.Source("fresh", 2, 0, 0, new double[] {50}, new double[] {1}),
                        new BlendProblem.Source("brine", 1, 0, 0, new double[] {50}, new double[] {9})),
                List.of(new BlendProblem.Mixer("second", 40), new BlendProblem.Mixer("first", 40)),
                List.of(),
                List.of(
                        new BlendProblem.Outlet("farm", 0, ten, ten, new double[] {2}, new double[] {4}),
                        new BlendProblem.Outlet("pool", 0, ten, ten, new double[] {5}, new double[] {8})),
                List.of(
                        link("fresh", "first"),
                        link("brine", "first"),
                        link("first", "second"),
                        link("second", "farm"),
                        link("second", "pool")),
                List.of());

        assertThat(BlendSolver.solve(problem, Gces.Settings.DEFAULT).conflict())
                .containsExactly(
                        "the least flow of \"farm\"",
                        "the greatest salt of \"farm\"",
                        "the least flow of \"pool\"",
                        "the least salt of \"pool\"");
    }

    private static BlendProblem.Link link(String from, String to) {
        return new BlendProblem.Link(from + "-" + to, from, to, 20, 0, new double[0]);
    }
}
