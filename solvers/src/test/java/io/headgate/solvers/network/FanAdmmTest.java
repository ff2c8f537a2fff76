package io.headgate.solvers.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.Status;
import io.headgate.solvers.network.Network.Weights;
import io.headgate.solvers.network.NetworkProblem.FixedFlow;
import io.headgate.solvers.network.NetworkSolution.Plan;
import io.headgate.solvers.numerics.Team;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FanAdmmTest {
    private static final SolverSettings USUAL = SolverSettings.defaults();

    static LongStream seeds() {
        return LongStream.range(0, 8);
    }

    /** Tanks start outside their limits, and their safety volumes lie on either side of their minimum. Odd seeds make the penalties cheap. */
    private static NetworkProblem inTrouble(long seed, double smoothness) {
        double safety = seed % 2 == 0 ? 5 : 0.1;
        Weights weights = new Weights(1, smoothness, safety, 2 * safety, Network.Penalty.PER_TANK);
        NetworkProblem problem = RandomProblems.with(
                RandomProblems.make(seed, 3, 1, 4, weights, 9), new double[] {-40, 260, 0}, new FixedFlow(2, 3.3, 2));
        assertThat(FanAdmm.suits(modelOf(problem, 1))).isTrue();
        return problem;
    }

    private static TreeModel modelOf(NetworkProblem problem, int threads) {
        Graph graph = new Graph(problem.network());
        return new TreeModel(problem, graph, new FlowModes(graph), threads);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void singlePrecisionAloneReachesThePeersOptimum(long seed) {
        NetworkProblem problem = inTrouble(seed, 0);
        double optimum = PeerModel.optimum(problem).orElseThrow();

        Plan plan = (Plan) NetworkSolver.solve(problem, USUAL.withMaxIterations(FanAdmm.MOST_ITERATIONS));

        assertThat(plan.status()).isEqualTo(Status.OPTIMAL);
        assertThat(plan.objective()).isCloseTo(optimum, within(USUAL.tolerance() * optimum));
        assertThat(plan.bound()).isLessThanOrEqualTo(optimum * (1 + 1e-9));
        assertThat(plan.flows()[0][2]).isEqualTo(3.3);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void doublePrecisionFinishesWhatSinglePrecisionCannotResolve(long seed) {
        NetworkProblem problem = inTrouble(seed, 1e-4);
        SolverSettings tight = USUAL.withTolerance(1e-9).withMaxIterations(200_000);

        Plan plan = (Plan) NetworkSolver.solve(problem, tight);

        assertThat(plan.status()).isEqualTo(Status.OPTIMAL);
        assertThat(plan.iterations()).isGreaterThan(FanAdmm.MOST_ITERATIONS);
        assertThat(((Plan) NetworkSolver.solve(problem, USUAL)).bound()).isLessThanOrEqualTo(plan.objective());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 7})
    void neitherTheVectorApiNorTheThreadCountChangesABit(int tanks) {
        Weights weights = new Weights(1, 0.001, 0.3, 50, Network.Penalty.PER_TANK);
        NetworkProblem problem = RandomProblems.make(tanks, tanks, 3, 20, weights, 6, 6);

        assertThat(after60Iterations(problem, new VectorFanSteps(), 3))
                .isDeepEqualTo(after60Iterations(problem, new PlainFanSteps(), 1));
    }

    /** Each node's flows and multipliers. */
    private static double[][] after60Iterations(NetworkProblem problem, FanSteps steps, int threads) {
        TreeModel model = modelOf(problem, threads);
        try (Team team = new Team(model.tree.threads())) {
            FanAdmm method = new FanAdmm(model, new Admm(model, new TreeSweep(model, team, false)), team, steps);
            for (int iteration = 1; iteration <= 60; iteration++) {
                method.iterate();
                if (iteration % 20 == 10) {
                    method.adapt();
                }
            }
            return Stream.of(method.flows(), method.duals().flow, method.duals().safety, method.duals().bounds)
                    .flatMap(Stream::of)
                    .flatMap(Stream::of)
                    .toArray(double[][]::new);
        }
    }

    @Test
    void aTreeThatBranchesLateOrHardlyKeepsToDoublePrecision() {
        Weights weights = new Weights(1, 0.001, 5, 50, Network.Penalty.PER_TANK);

        assertThat(FanAdmm.suits(modelOf(RandomProblems.make(1, 2, 1, 8, weights, 1, 1, 1, 1, 1, 1, 12), 1)))
                .isFalse();
        assertThat(FanAdmm.suits(modelOf(RandomProblems.make(1, 2, 1, 8, weights, 3, 2), 1)))
                .isFalse();
    }
}
