package io.headgate.solvers.blend;

import static java.util.Objects.requireNonNull;

import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.internal.OrTools;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;

/** Finds the cheapest blend, or the limits that forbid any. */
public final class BlendSolver {
    /** One trial of the conflict search gets this share of the budget that is left, so that a hard one starves no other. */
    private static final double CONFLICT_TRIAL_SHARE = 0.125;

    private BlendSolver() {}

    /**
     * Searches for the cheapest blend. The answer does not depend on the order in which assets are listed. Under a
     * budget of real time, it repeats only if the search ends sooner.
     *
     * @return the best blend found, with a bound that no blend can beat; or the limits that forbid any; or, if the budget
     *     ended before either, the status {@code UNKNOWN}
     * @throws CancellationException if the calling thread is interrupted
     */
    public static BlendSolution solve(BlendProblem problem, Gces.Settings settings) {
        return solveAndReport(problem, settings, Double.POSITIVE_INFINITY).solution();
    }

    /**
     * Solves as {@link #solve} does, and also says why it stopped and which library solved its programs.
     *
     * @param cutoffSeconds the real time after which it stops, whatever its budget; infinite for none
     */
    public static SolveReport<BlendSolution> solveAndReport(
            BlendProblem given, Gces.Settings settings, double cutoffSeconds) {
        Budget budget = Budget.of(LinearSolvers.BEST, settings, cutoffSeconds);
        BlendProblem problem = given.sortedById();
        BlendModel model = new BlendModel(problem, Set.of());
        LongSchedule schedule = new LongSchedule(problem, model.system.variables.size(), settings, budget);
        double[] first = schedule.plan().map(model::pointOf).orElse(new double[0]);
        SolveReport<Gces.Result> search = schedule.tighten(
                new Parts(model.system).search(settings, schedule.isSettled() ? budget.share(0) : budget, first));
        Gces.Result result = search.solution();
        List<QuadraticSystem.Row> rows =
                model.system.rows.stream().filter(row -> !row.implied).toList();
        BlendSolution.Size size = new BlendSolution.Size(model.system.variables.size(), rows.size(), (int)
                rows.stream().filter(row -> !row.linear).count());
        double[] point = result.point();
        BlendSolution solution = new BlendSolution(
                result.status(),
                point.length == 0 ? Double.NaN : result.objective(),
                result.bound(),
                point.length == 0
                        ? new double[0][]
                        : places(given.links(), problem.links())
                                .mapToObj(Arrays.asList(model.flows(point))::get)
                                .toArray(double[][]::new),
                point.length == 0
                        ? new int[0]
                        : places(given.deliveries(), problem.deliveries())
                                .map(d -> model.start(point, d))
                                .toArray(),
                result.status() == Status.INFEASIBLE
                        ? conflict(problem, List.copyOf(model.limits), settings, budget)
                        : List.of(),
                result.nodes(),
                size);
        return new SolveReport<>(solution, search.stopReason(), Optional.of(OrTools.libraryInUse()));
    }

    /** The index among the sorted items of each given one. Items that are equal still have a place each. */
    private static <T> IntStream places(List<T> given, List<T> sorted) {
        Map<T, Deque<Integer>> places = new HashMap<>();
        for (int i = 0; i < sorted.size(); i++) {
            places.computeIfAbsent(sorted.get(i), item -> new ArrayDeque<>()).add(i);
        }
        return given.stream().mapToInt(item -> requireNonNull(places.get(item)).remove());
    }

    /** A deletion filter, in ever smaller batches: limits go if the blend is still proved impossible without them. */
    private static List<String> conflict(
            BlendProblem problem, List<String> limits, Gces.Settings settings, Budget budget) {
        Set<String> waived = new HashSet<>();
        for (int batch = Integer.highestOneBit(limits.size()); batch > 0; batch /= 2) {
            List<String> left =
                    limits.stream().filter(limit -> !waived.contains(limit)).toList();
            for (int from = 0; from < left.size() && !budget.isSpent(); from += batch) {
                Set<String> trial = new HashSet<>(waived);
                trial.addAll(left.subList(from, Math.min(left.size(), from + batch)));
                if (Gces.solve(
                                        new BlendModel(problem, trial).system,
                                        settings.forAnySolution(),
                                        budget.share(CONFLICT_TRIAL_SHARE))
                                .status()
                        == Status.INFEASIBLE) {
                    waived.addAll(trial);
                }
            }
        }
        return limits.stream().filter(limit -> !waived.contains(limit)).toList();
    }
}
