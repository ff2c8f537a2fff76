package io.headgate.solvers.reservoirs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.Status;
import io.headgate.solvers.numerics.Dense;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.Variable;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StaircaseSolverTest {
    static IntStream seeds() {
        return IntStream.range(0, 25);
    }

    /** Two states and three controls a stage, with dynamics and one stage equality that change from stage to stage. */
    @ParameterizedTest
    @MethodSource("seeds")
    void everyStartFindsThePeersOptimum(int seed) {
        Random random = new Random(seed);
        StaircaseProgram program = new StaircaseProgram();
        TangentPeer peer = new TangentPeer();
        List<Variable> variables = new ArrayList<>();
        int stages = 2 + random.nextInt(4);
        double[] costs = random.doubles(5L * stages, -2, 2).toArray();
        double[] weights = random.doubles(5L * stages, -0.5, 1)
                .map(weight -> Math.max(0, weight))
                .toArray();
        for (int stage = 0; stage < stages; stage++) {
            program.beginStage();
            for (int j = 5 * stage; j < 5 * stage + 5; j++) {
                program.addVariable(-1, 1.5);
                variables.add(peer.variable(-1, 1.5).weight(costs[j]));
                peer.square(variables.get(j)).weight(weights[j]);
            }
            for (int equality = 0; equality < 3; equality++) {
                double right = random.nextGaussian();
                int row = program.addEquality(right);
                Expression expression = peer.model.addExpression().level(right);
                for (int j = Math.max(0, 5 * stage - 2); j < 5 * stage + 5; j++) {
                    double coefficient =
                            j < 5 * stage + 3 ? random.nextGaussian() : j == 5 * stage + 3 + equality ? 1 : 0;
                    program.addTerm(row, j, coefficient);
                    expression.set(variables.get(j), coefficient);
                }
            }
        }
        Objective objective = (point, gradient) -> IntStream.range(0, costs.length)
                .mapToDouble(j -> {
                    gradient[j] = costs[j] + 2 * weights[j] * point[j];
                    return (costs[j] + weights[j] * point[j]) * point[j];
                })
                .sum();
        OptionalDouble optimum = peer.minimum();

        for (StaircaseSolver.Start start : StaircaseSolver.Start.values()) {
            StaircaseSolver.Result result =
                    StaircaseSolver.solve(program, objective, new double[costs.length], start, 10_000);

            assertThat(result.status())
                    .as("%s", start)
                    .isEqualTo(optimum.isPresent() ? Status.OPTIMAL : Status.INFEASIBLE);
            optimum.ifPresent(value -> {
                assertThat(result.objective()).as("%s", start).isCloseTo(value, within(2e-4));
                assertThat(Dense.largest(program.residuals(result.point()))).isLessThan(1e-7);
            });
        }
    }

    @Test
    void itDoesNotCycleOnBealesExample() {
        StaircaseProgram program = new StaircaseProgram();
        program.beginStage();
        IntStream.range(0, 7).forEach(j -> program.addVariable(0, Double.POSITIVE_INFINITY));
        double[][] rows = {{1, 0, 0, 0.25, -8, -1, 9, 0}, {0, 1, 0, 0.5, -12, -0.5, 3, 0}, {0, 0, 1, 0, 0, 1, 0, 1}};
        for (double[] row : rows) {
            int equality = program.addEquality(row[7]);
            IntStream.range(0, 7).forEach(j -> program.addTerm(equality, j, row[j]));
        }

        StaircaseSolver.Result result = StaircaseSolver.solve(
                program,
                Objective.linear(new double[] {0, 0, 0, -0.75, 20, -0.5, 6}),
                new double[] {0, 0, 1, 0, 0, 0, 0},
                StaircaseSolver.Start.PHASE_ONE,
                1000);

        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(-1.25, within(1e-7));
    }
}
