package io.headgate.solvers.blend;

import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.internal.OrTools;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;

/** Finds the cheapest blend, or the limits that forbid any. */
public final class BlendSolver {
    /** One trial of the conflict search gets the time that is left divided by this, so that a hard one starves no other. */
    private static final int CONFLICT_TIME_DIVISOR = 8;

    private BlendSolver() {}

    /**
     * Searches for the cheapest blend. Its budget includes {@link Gces.Settings#seconds} of real time, so an answer
     * repeats only if the search ends sooner.
     *
     * @return the best blend found, with a bound that no blend can beat; or the limits that forbid any; or, if the budget
     *     ended before either, the status {@code UNKNOWN}
     * @throws CancellationException if the calling thread is interrupted
     */
    public static BlendSolution solve(BlendProblem problem, Gces.Settings settings) {
        return solveAndReport(problem, settings).solution();
    }

    /** Solves as {@link #solve} does, and also says why it stopped and which library solved its programs. */
    public static SolveReport<BlendSolution> solveAndReport(BlendProblem problem, Gces.Settings settings) {
        Budget budget = Budget.of(LinearSolvers.BEST, settings.seconds());
        BlendModel model = new BlendModel(problem, Set.of());
        Optional<RollingPlan.Plan> first = RollingPlan.find(problem, model.system.variables.size(), settings, budget);
        SolveReport<Gces.Result> search = Gces.improve(
                model.system,
                settings.withSeconds(budget.secondsLeft()),
                budget.solver(),
                first.map(RollingPlan.Plan::cost).orElse(Double.POSITIVE_INFINITY),
                Gces.MAX_NUMBERS);
        Gces.Result result = search.solution();
        List<QuadraticSystem.Row> rows =
                model.system.rows.stream().filter(row -> !row.implied).toList();
        BlendSolution.Size size = new BlendSolution.Size(model.system.variables.size(), rows.size(), (int)
                rows.stream().filter(row -> !row.linear).count());
        double[] point = result.point();
        BlendSolution solution = new BlendSolution(
                result.status(),
                point.length == 0 && first.isEmpty() ? Double.NaN : result.objective(),
                result.bound(),
                point.length > 0
                        ? model.flows(point)
                        : first.map(RollingPlan.Plan::flows).orElse(new double[0][]),
                point.length > 0
                        ? model.starts(point)
                        : first.map(RollingPlan.Plan::starts).orElse(new int[0]),
                result.status() == Status.INFEASIBLE
                        ? conflict(problem, List.copyOf(model.limits), settings, budget)
                        : List.of(),
                result.nodes(),
                size);
        return new SolveReport<>(solution, search.stopReason(), Optional.of(OrTools.libraryInUse()));
    }

    /** A deletion filter, in ever smaller batches: limits go if the blend is still proved impossible without them. */
    private static List<String> conflict(
            BlendProblem problem, List<String> limits, Gces.Settings settings, Budget budget) {
        Set<String> waived = new HashSet<>();
        for (int batch = Integer.highestOneBit(limits.size()); batch > 0; batch /= 2) {
            List<String> left =
                    limits.stream().filter(limit -> !waived.contains(limit)).toList();
            for (int from = 0; from < left.size() && budget.secondsLeft() > 0; from += batch) {
                Set<String> trial = new HashSet<>(waived);
                trial.addAll(left.subList(from, Math.min(left.size(), from + batch)));
                if (Gces.solve(
                                        new BlendModel(problem, trial).system,
                                        settings.forAnySolution(budget.secondsLeft() / CONFLICT_TIME_DIVISOR))
                                .status()
                        == Status.INFEASIBLE) {
                    waived.addAll(trial);
                }
            }
        }
        return limits.stream().filter(limit -> !waived.contains(limit)).toList();
    }
}
