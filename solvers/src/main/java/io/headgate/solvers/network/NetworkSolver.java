package io.headgate.solvers.network;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.numerics.OpenCl;
import io.headgate.solvers.numerics.RowProduct;
import io.headgate.solvers.numerics.Team;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Solves a {@link NetworkProblem}. The answer depends on the problem and the settings alone.
 *
 * <p>A solve stops when a plan that meets the hard limits is within the tolerance of a dual bound, and its first flows,
 * the only ones that reach the plant, have stopped moving. Interrupting the calling thread ends it with a
 * {@link java.util.concurrent.CancellationException}.
 */
public final class NetworkSolver {
    /** A check costs several iterations. */
    private static final int ITERATIONS_BETWEEN_CHECKS = 20;

    /** Below this many nodes times links, a hand-over between threads costs more than it saves. */
    private static final int WORK_FOR_A_THREAD = 6_000;

    private NetworkSolver() {}

    /**
     * Solves as {@link #solve} does, and also says why it stopped: it converged, it proved that some junction cannot
     * balance, or it ran out of iterations.
     */
    public static SolveReport<NetworkSolution> solveAndReport(NetworkProblem problem, SolverSettings settings) {
        NetworkSolution solution = solve(problem, settings);
        return new SolveReport<>(
                solution,
                switch (solution.status()) {
                    case OPTIMAL -> StopReason.CONVERGED;
                    case INFEASIBLE -> StopReason.PROVED_INFEASIBLE;
                    case FEASIBLE, UNKNOWN -> StopReason.ITERATION_LIMIT;
                });
    }

    /**
     * Finds the flows of least expected cost. Tank limits are soft, so a plan may leave them.
     *
     * @return a plan that balances every junction within the link limits, even if the iterations ran out; or the
     *     junctions that no flows can balance
     * @throws InvalidModelException if the settings do not suit the problem or the machine, such as APG without a
     *     smoothness weight, or OpenCL without a device
     * @throws ArithmeticException if the iteration overflows, which points to wrong units
     * @throws CancellationException if the calling thread is interrupted
     */
    public static NetworkSolution solve(NetworkProblem problem, SolverSettings settings) {
        RowProduct.prepare(problem.network().links().size(), settings.vectorised());
        Graph graph = new Graph(problem.network());
        int threads = Math.min(settings.threads(), 1 + problem.tree().nodes() * graph.links / WORK_FOR_A_THREAD);
        TreeModel model = new TreeModel(problem, graph, new FlowModes(graph), threads);
        Optional<NetworkSolution.Unbalanced> unbalanced = earliestUnbalanced(model);
        if (unbalanced.isPresent()) {
            return unbalanced.get();
        }
        try (Team team = new Team(model.tree.threads());
                OpenCl device = settings.openCl() ? new OpenCl(DeviceAdmm.source()) : null) {
            TreeSweep sweep = new TreeSweep(model, team, settings.vectorised());
            Splitting method = switch (settings.method()) {
                case ADMM -> admm(model, new Admm(model, sweep), team, device, settings.vectorised());
                case APG -> new Apg(model, sweep);
            };
            return iterate(
                    model,
                    method,
                    new Incumbent(model, team, method.duals()),
                    new DualBound(model, sweep, method),
                    settings);
        }
    }

    private static Splitting admm(TreeModel model, Admm host, Team team, @Nullable OpenCl device, boolean vectorised) {
        if (device != null) {
            return new DeviceAdmm(model, host, device);
        }
        return FanAdmm.suits(model) ? new FanAdmm(model, host, team, FanAdmm.stepsFor(model, vectorised)) : host;
    }

    private static NetworkSolution iterate(
            TreeModel model, Splitting method, Incumbent incumbent, DualBound dual, SolverSettings settings) {
        StoppingRule rule = new StoppingRule(model, settings.tolerance());
        double[] latest = new double[model.links];
        int iterations = 0;
        boolean converged = false;
        boolean farOff = false;
        while (!converged && iterations + ITERATIONS_BETWEEN_CHECKS < settings.maxIterations()) {
            for (int i = 0; i < ITERATIONS_BETWEEN_CHECKS; i++, iterations++) {
                method.iterate();
            }
            boolean settled = rule.hasSettled(method.firstFlows(model.tree, latest));
            boolean judged = settled && !farOff;
            converged = judged && closesGap(method, incumbent, dual, rule);
            farOff = judged && rule.isFarOff(incumbent, dual.best());
            method.adapt();
        }
        for (; !converged && iterations + 1 < settings.maxIterations(); iterations++) {
            method.iterate();
        }
        // Measuring slows an iteration, so only the last one does it.
        Residuals residuals = new Residuals(model.tree.all.length);
        method.measureInto(residuals);
        method.iterate();
        // The Euclidean penalty keeps its released answers, which may come from this last iterate.
        boolean closed = (converged && model.perTank) || closesGap(method, incumbent, dual, rule);
        Status status = closed || converged ? Status.OPTIMAL : Status.FEASIBLE;
        return incumbent.plan(status, dual.best(), residuals, iterations + 1);
    }

    private static boolean closesGap(Splitting method, Incumbent incumbent, DualBound dual, StoppingRule rule) {
        incumbent.offer(method.flows());
        dual.update();
        return rule.isCloseEnough(incumbent, dual.best());
    }

    /** Tank limits are soft, so the problem has a solution exactly when each node's junctions can balance. */
    private static Optional<NetworkSolution.Unbalanced> earliestUnbalanced(TreeModel model) {
        FlowRepair repair = new FlowRepair(model);
        double[] flows = new double[model.links];
        NetworkSolution.Unbalanced earliest = null;
        for (int node = 0; node < model.tree.nodes; node++) {
            if (earliest == null || model.tree.stage[node] < earliest.step()) {
                int junction = repair.repair(node, flows);
                earliest = junction < 0 ? earliest : repair.explain(node, junction);
            }
        }
        return Optional.ofNullable(earliest);
    }
}
