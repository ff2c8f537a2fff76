package io.headgate.solvers.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import io.headgate.solvers.Status;
import io.headgate.solvers.network.Network.Demand;
import io.headgate.solvers.network.Network.Link;
import io.headgate.solvers.network.Network.Tank;
import io.headgate.solvers.network.Network.Weights;
import io.headgate.solvers.network.NetworkProblem.FixedFlow;
import io.headgate.solvers.network.NetworkSolution.Plan;
import io.headgate.solvers.network.NetworkSolution.Unbalanced;
import io.headgate.solvers.network.SolverSettings.Method;
import io.headgate.solvers.scenario.ScenarioTree;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class NetworkSolverTest {
    private static final Weights USUAL = new Weights(1, 0.01, 20, 50);
    private static final SolverSettings TIGHT =
            SolverSettings.defaults().withTolerance(1e-5).withMaxIterations(200_000);

    static LongStream seeds() {
        return LongStream.range(0, 12);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void bothMethodsFindThePeersOptimum(long seed) {
        NetworkProblem problem = RandomProblems.make(seed, 2, 1, 4, USUAL, 2);

        assertMatchesPeer(problem, Method.ADMM, Method.APG);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void penaltiesArePaidWhereTheyAreCheaperOrUnavoidable(long seed) {
        NetworkProblem base = RandomProblems.make(seed, 1, 1, 5, new Weights(1, 0.01, 0.1, 0.2), 2);
        NetworkProblem problem = RandomProblems.with(base, new double[] {seed % 2 == 0 ? -40 : 260});

        assertMatchesPeer(problem, Method.ADMM, Method.APG);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void eachTankPaysItsOwnPenalty(long seed) {
        assertMatchesPeer(severalTanksInTrouble(seed), Method.ADMM, Method.APG);
    }

    @Test
    void openClPenalisesEachTankAsTheProcessorDoes() {
        assumeTrue(Files.exists(Path.of("/etc/OpenCL/vendors/pocl.icd")), "PoCL is absent");
        NetworkProblem problem = severalTanksInTrouble(1);

        Plan host = (Plan) NetworkSolver.solve(problem, TIGHT);
        Plan device = (Plan) NetworkSolver.solve(problem, TIGHT.withOpenCl(true));

        assertThat(device.status()).isEqualTo(Status.OPTIMAL);
        assertThat(device.flows()[0]).containsExactly(host.flows()[0], within(1e-6));
    }

    /** Two tanks start below their minimum and one above its maximum. Odd seeds make the penalties cheaper than pumping. */
    private static NetworkProblem severalTanksInTrouble(long seed) {
        double safety = seed % 2 == 0 ? 5 : 0.1;
        Weights weights = new Weights(1, 0.01, safety, 2 * safety, Network.Penalty.PER_TANK);
        return RandomProblems.with(RandomProblems.make(seed, 3, 1, 3, weights, 2), new double[] {-40, 260, 0});
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void withoutSmoothingItSolvesTheLinearProgram(long seed) {
        assertMatchesPeer(RandomProblems.make(seed, 3, 2, 6, new Weights(1, 0, 20, 50), 2, 2), Method.ADMM);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void thePlanGoesAroundAFixedFlow(long seed) {
        NetworkProblem base = RandomProblems.make(seed, 1, 2, 4, USUAL, 2);
        NetworkProblem problem = RandomProblems.with(base, base.volumes(), new FixedFlow(4, 3.5, 2));

        assertThat(assertMatchesPeer(problem, Method.ADMM).flows()[0][4]).isEqualTo(3.5);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aBudgetOfOneIterationStillGivesFlowsWithinTheLimitsAndATrueBound(long seed) {
        NetworkProblem problem = RandomProblems.make(seed, 6, 5, 8, USUAL, 3, 2);
        Plan best = (Plan) NetworkSolver.solve(problem, TIGHT);

        Plan rushed = (Plan) NetworkSolver.solve(problem, TIGHT.withMaxIterations(1));

        assertThat(rushed.status()).isEqualTo(Status.FEASIBLE);
        assertThat(rushed.iterations()).isOne();
        assertThat(rushed.bound()).isLessThan(best.objective());
        assertThat(rushed.primalResidual()).isGreaterThan(100 * best.primalResidual());
        assertWithinHardLimits(problem, rushed);
    }

    @Test
    void itCallsAProblemInfeasibleExactlyWhenThePeerDoes() {
        int infeasible = 0;
        for (long seed = 0; seed < 80; seed++) {
            NetworkProblem problem = RandomProblems.make(seed, 1, 4, 2, new Weights(1, 0, 1, 1), 2);
            problem.forecast()[1][(int) seed % 4] += 45;

            boolean refused = NetworkSolver.solve(problem, TIGHT.withMaxIterations(1)) instanceof Unbalanced;

            assertThat(refused)
                    .as("seed %d", seed)
                    .isEqualTo(PeerModel.optimum(problem).isEmpty());
            infeasible += refused ? 1 : 0;
        }
        assertThat(infeasible).isBetween(10, 70);
    }

    @Test
    void junctionsThatCannotBeSuppliedAreNamedWithTheStepAndTheShortfall() {
        Unbalanced outcome = (Unbalanced) NetworkSolver.solve(chain(0, 60, 130, 150), TIGHT);

        assertThat(outcome.reason())
                .startsWith(
                        "junctions \"mid\", \"end\" cannot be supplied at step 1 (tree node 1): 30 m3/h short, with \"main\" at the limit");
    }

    @Test
    void aJunctionForcedToTakeTooMuchIsNamedToo() {
        assertThat(((Unbalanced) NetworkSolver.solve(chain(50, 60, 20), TIGHT)).reason())
                .contains("cannot pass on the inflow at step 1", "30 m3/h too much");
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void aNetworkWithNothingToDecideIsSolved(Method method) {
        Plan plan = (Plan) NetworkSolver.solve(chain(0, 60, 70), TIGHT.withMethod(method));

        assertThat(plan.status()).isEqualTo(Status.OPTIMAL);
        assertThat(plan.flows()[1]).containsExactly(new double[] {70, 70}, within(1e-7));
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void theThreadCountChangesNoBitAndThePlainPathOnlyRounding(Method method) {
        NetworkProblem problem = RandomProblems.make(1, 20, 6, 24, USUAL, 6, 5);
        SolverSettings settings = SolverSettings.defaults().withMethod(method).withMaxIterations(100);

        Plan alone = (Plan) NetworkSolver.solve(problem, settings.withThreads(1));
        Plan together = (Plan) NetworkSolver.solve(problem, settings.withThreads(3));
        Plan plain = (Plan) NetworkSolver.solve(problem, settings.withVectorApi(false));

        assertThat(together.flows()).isDeepEqualTo(alone.flows());
        assertThat(together.bound()).isEqualTo(alone.bound());
        assertThat(plain.objective()).isCloseTo(alone.objective(), withinPercentage(1e-7));
        assertThat(plain.flows()[0]).containsExactly(alone.flows()[0], within(1e-7));
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void moreIterationsAllocateNoMore(Method method) {
        NetworkProblem problem = RandomProblems.make(2, 4, 2, 12, new Weights(1, 1e-7, 20, 50), 3);
        // The Vector API allocates until it has been compiled, so this measures the plain path.
        SolverSettings endless = TIGHT.withMethod(method).withTolerance(1e-300).withVectorApi(false);
        allocatedBy(problem, endless.withMaxIterations(50));

        long extra = allocatedBy(problem, endless.withMaxIterations(2_050))
                - allocatedBy(problem, endless.withMaxIterations(50));

        assertThat(extra).as("bytes for 2,000 iterations").isLessThan(2_000);
    }

    @Test
    void anInterruptEndsTheSolve() {
        NetworkProblem problem = RandomProblems.make(3, 2, 2, 4, USUAL, 2);
        Thread.currentThread().interrupt();
        try {
            assertThatThrownBy(() -> NetworkSolver.solve(problem, TIGHT)).isInstanceOf(CancellationException.class);
        } finally {
            Thread.interrupted();
        }
    }

    private static long allocatedBy(NetworkProblem problem, SolverSettings settings) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        Plan plan = (Plan) NetworkSolver.solve(problem, settings);
        long after = threads.getCurrentThreadAllocatedBytes();
        assertThat(plan.iterations()).isEqualTo(settings.maxIterations());
        return after - before;
    }

    /** A source feeds "mid" through at most 100 m³/h, and "mid" feeds "end", which has these demands. */
    private static NetworkProblem chain(double minFlow, double... demand) {
        Network network = new Network(
                60,
                List.of("well"),
                List.of("mid", "end"),
                List.<Tank>of(),
                List.of(
                        new Link("main", "well", "mid", minFlow, 100, 1, 0, "grid"),
                        new Link("spur", "mid", "end", 0, 500, 0, 0, "grid")),
                List.of(new Demand("town", "end")),
                USUAL);
        double[][] forecast =
                Arrays.stream(demand).mapToObj(flow -> new double[] {flow}).toArray(double[][]::new);
        return new NetworkProblem(
                network,
                new double[0],
                new double[2],
                new double[demand.length][2],
                forecast,
                ScenarioTree.certain(demand.length, 1),
                List.of());
    }

    private static Plan assertMatchesPeer(NetworkProblem problem, Method... methods) {
        double optimum = PeerModel.optimum(problem).orElseThrow();
        double scale = Math.max(1, Math.abs(optimum));

        Plan plan = null;
        for (Method method : methods) {
            plan = (Plan) NetworkSolver.solve(problem, TIGHT.withMethod(method));
            assertThat(plan.status()).isEqualTo(Status.OPTIMAL);
            assertThat(plan.objective()).isCloseTo(optimum, within(2e-5 * scale));
            assertThat(plan.bound()).isLessThanOrEqualTo(optimum + 1e-7 * scale);
            assertWithinHardLimits(problem, plan);
        }
        return plan;
    }

    private static void assertWithinHardLimits(NetworkProblem problem, Plan plan) {
        Network network = problem.network();
        for (int node = 0; node < problem.tree().nodes(); node++) {
            Map<String, Double> surplus = new HashMap<>();
            for (int j = 0; j < network.links().size(); j++) {
                Link link = network.links().get(j);
                assertThat(plan.flows()[node][j]).isBetween(link.minFlow(), link.maxFlow());
                surplus.merge(link.to(), plan.flows()[node][j], Double::sum);
                surplus.merge(link.from(), -plan.flows()[node][j], Double::sum);
            }
            for (int d = 0; d < network.demands().size(); d++) {
                surplus.merge(network.demands().get(d).node(), -problem.demand(node, d), Double::sum);
            }
            network.junctions()
                    .forEach(junction -> assertThat(surplus.get(junction)).isCloseTo(0, within(1e-7)));
        }
    }
}
