package io.headgate.solvers.blend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(60)
class GcesTest {
    private static final Gces.Settings SETTINGS = Gces.Settings.DEFAULT;

    static IntStream seeds() {
        return IntStream.range(0, 54);
    }

    /** Every strategy with each envelope, and variables whose sizes differ by eight orders. */
    @ParameterizedTest
    @MethodSource("seeds")
    void aSystemBuiltAroundAPointIsNeverCalledInfeasibleNorBoundedAboveIt(int seed) {
        Random random = new Random(977L * seed + 5);
        QuadraticSystem system = new QuadraticSystem();
        double[] sizes =
                random.doubles(6, -4, 4).map(power -> Math.pow(10, power)).toArray();
        double[] planted = Arrays.stream(sizes)
                .map(size -> size * random.nextDouble(-1, 1))
                .toArray();
        for (int j = 0; j < 6; j++) {
            system.addVariable(
                    j == 0 ? planted[j] : -sizes[j], sizes[j], seed % 3 == 0 ? 0 : random.nextGaussian() / sizes[j]);
        }
        for (int i = 0; i < 5; i++) {
            int[] at = random.ints(5, 0, 6).toArray();
            double[] weights = {
                random.nextGaussian() / sizes[at[0]] / sizes[at[1]],
                random.nextGaussian() / sizes[at[2]] / sizes[at[3]],
                1 / sizes[at[4]]
            };
            double value = weights[0] * planted[at[0]] * planted[at[1]]
                    + weights[1] * planted[at[2]] * planted[at[3]]
                    + weights[2] * planted[at[4]];
            QuadraticSystem.Row row = system.addRow(i < 4 ? value : Double.NEGATIVE_INFINITY, value);
            row.add(weights[0], at[0], at[1]);
            row.add(weights[1], at[2], at[3]);
            row.add(weights[2], at[4]);
        }

        Gces.Result result =
                Gces.solve(system, new Gces.Settings(Strategy.values()[seed % 9], seed % 18 >= 9, 5, 1e-4, 150, 30));

        assertThat(result.status()).isNotEqualTo(Status.INFEASIBLE);
        assertThat(result.bound()).isLessThanOrEqualTo(system.cost(planted) + 1e-9);
        if (seed % 9 >= 7 || result.status() != Status.UNKNOWN) {
            assertThat(result.point()).isNotEmpty();
            assertThat(system.worstBreach(result.point())).isLessThan(1e-6);
        }
    }

    /** On the unit circle, a product is at most a half. */
    @ParameterizedTest
    @CsvSource({"0.49,false,OPTIMAL", "0.51,false,INFEASIBLE", "0.49,true,OPTIMAL", "0.51,true,INFEASIBLE"})
    void bothEnvelopesDecideWithEitherLibrary(double product, boolean gradient, Status status) {
        Gces.Settings settings = new Gces.Settings(Strategy.K, gradient, 5, 1e-4, 5000, 30);

        assertThat(Gces.solve(circle(product), settings).status()).isEqualTo(status);
        assertThat(Gces.solve(circle(product), settings, LinearSolvers::portable)
                        .status())
                .isEqualTo(status);
    }

    @Test
    void aSolverThatFailsOrLiesProvesNothing() {
        Random random = new Random(1);
        Gces.Settings settings = new Gces.Settings(Strategy.K, false, 5, 1e-4, 60, 30);
        LinearProgram.Solver liar = (program, budget) -> Optional.of(new LinearProgram.Solution(
                        new double[program.columns.size()],
                        random.doubles(program.rows.size(), -9, 9).toArray()))
                .filter(any -> random.nextBoolean());

        assertThat(Gces.solve(circle(0.49), settings, (program, budget) -> Optional.empty())
                        .status())
                .isNotEqualTo(Status.INFEASIBLE);
        assertThat(Gces.solve(circle(0.49), settings, liar).status()).isNotEqualTo(Status.INFEASIBLE);
    }

    @Test
    void theMixingRuleKeepsABlendAmongItsParts() {
        QuadraticSystem system = new QuadraticSystem();
        int blend = system.addVariable(0, 100, -1);
        system.addMixing(blend, List.of(system.addVariable(20, 30, 0)), 10, 25);

        assertThat(Gces.solve(system, SETTINGS).objective()).isCloseTo(-30, within(1e-9));
    }

    private static QuadraticSystem circle(double product) {
        QuadraticSystem system = new QuadraticSystem();
        int x = system.addVariable(-2, 2, 0);
        int y = system.addVariable(-2, 2, 0);
        QuadraticSystem.Row circle = system.addRow(1, 1);
        circle.add(1, x, x);
        circle.add(1, y, y);
        system.addRow(product, product).add(1, x, y);
        return system;
    }
}
