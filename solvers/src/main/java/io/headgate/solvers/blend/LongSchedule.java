package io.headgate.solvers.blend;

import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.internal.OrTools;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A plan and a bound for a schedule whose own envelope would outlast the budget. The first plan comes from the linear
 * restriction by {@link Grades} if that has one, and {@link Recursion} then improves it.
 */
final class LongSchedule {
    /** With fewer variables than this, the global search is quick enough alone. */
    private static final int LEAST_VARIABLES = 1500;

    /** A way to a first plan that is not the last to be tried gets this share of what is left of the budget. */
    private static final double TRIAL_SHARE = 0.7;

    /** The bound gets at most this share of what is left. */
    private static final double BOUND_SHARE = 0.5;

    /** Improving ends once a pass saves less than this share of the cost. */
    private static final double LEAST_GAIN = 3e-4;

    private static final int MOST_PASSES = 10;

    private final BlendProblem problem;
    private final Gces.Settings settings;
    private Optional<Plan> best = Optional.empty();
    private double bound = Double.NEGATIVE_INFINITY;

    /** Flows are {@code [link][step]}, and starts by delivery. */
    record Plan(double[][] flows, int[] starts) {}

    /** Plans and bounds a blend of this many variables, unless it is small or short. */
    LongSchedule(BlendProblem problem, int variables, Gces.Settings settings, Budget budget) {
        this.problem = problem;
        this.settings = settings;
        if (variables < LEAST_VARIABLES || problem.steps() <= RollingPlan.WINDOW) {
            return;
        }
        // A program over all steps is beyond the portable solver, which is dense.
        if (!OrTools.isAvailable()) {
            best = RollingPlan.find(problem, settings, budget);
            return;
        }
        BlendModel restriction = new BlendModel(problem, Set.of(), new Grades(problem));
        BlendModel model = new BlendModel(problem, Set.of(), null, Tracers.Kind.QUALITIES);
        best = search(restriction, Optional.empty(), variable -> false, budget.share(TRIAL_SHARE))
                .or(() -> search(model, Optional.empty(), variable -> false, budget.share(TRIAL_SHARE)))
                .or(() -> RollingPlan.find(problem, settings, budget));
        if (best.isPresent()) {
            bound = OriginBound.of(problem, budget.share(BOUND_SHARE));
            improve(model, budget);
        }
    }

    Optional<Plan> plan() {
        return best;
    }

    /** Whether the bound leaves no more than the settings' gap. */
    boolean isSettled() {
        return best.isPresent() && isSettled(cost(best.get()));
    }

    private boolean isSettled(double cost) {
        return Double.isFinite(bound) && cost - bound <= settings.gap() * Math.abs(cost);
    }

    /** The global search's report, with this bound in place of its own if that is weaker. */
    SolveReport<Gces.Result> tighten(SolveReport<Gces.Result> report) {
        Gces.Result result = report.solution();
        if (result.point().length == 0 || !(bound > result.bound())) {
            return report;
        }
        boolean proved =
                result.status() == Status.OPTIMAL || (Double.isFinite(settings.gap()) && isSettled(result.objective()));
        return new SolveReport<>(
                new Gces.Result(
                        proved ? Status.OPTIMAL : Status.FEASIBLE,
                        result.point(),
                        result.objective(),
                        Math.min(bound, result.objective()),
                        result.nodes()),
                proved ? StopReason.CONVERGED : report.stopReason());
    }

    /**
     * Takes turns between the flows that are mixed on their way, and those to outlets that only sources feed. The second
     * kind meets the first only at the sources, and would make each of its iterations dearer.
     */
    private void improve(BlendModel model, Budget budget) {
        Set<Integer> direct = new HashSet<>();

        List<String> pools = problem.pools();
        for (int j = 0; j < problem.links().size(); j++) {
            String to = problem.links().get(j).to();
            if (!pools.contains(to) && problem.isFedDirectly(to)) {
                direct.addAll(model.variablesOf(j));
            }
        }
        Set<Integer> pooled = model.system.rows.stream()
                .filter(row -> !row.linear)
                .flatMap(row -> row.terms.stream())
                .flatMap(term -> Stream.of(term.first(), term.second()))
                .collect(Collectors.toSet());
        for (int pass = 0; pass < MOST_PASSES && !isSettled(); pass++) {
            double before = cost(best.orElseThrow());
            offer(search(model, best, direct::contains, budget));
            if (!direct.isEmpty() && !isSettled()) {

                offer(search(model, best, pooled::contains, budget));
            }
            if (before - cost(best.orElseThrow()) <= LEAST_GAIN * Math.abs(before)) {
                return;
            }
        }
    }

    private void offer(Optional<Plan> plan) {
        if (plan.isPresent() && cost(plan.get()) < cost(best.orElseThrow())) {
            best = plan;
        }
    }

    private double cost(Plan plan) {
        return IntStream.range(0, plan.flows().length)
                .mapToDouble(j -> problem.costOf(problem.links().get(j))
                        * Arrays.stream(plan.flows()[j]).sum())
                .sum();
    }

    private Optional<Plan> search(BlendModel model, Optional<Plan> from, IntPredicate isHeld, Budget budget) {
        Box box = Box.of(model.system);
        if (budget.isSpent() || !Propagation.narrow(model.system, box)) {
            return Optional.empty();
        }
        Scaling scaling = new Scaling(model.system, box);
        double[] start = from.map(model::pointOf).orElseGet(() -> box.lower().clone());
        IntStream.range(0, start.length)
                .filter(model::isConcentration)
                .forEach(j -> start[j] = box.lower()[j] + box.width(j) / 2);
        Subsystem free = new Subsystem(scaling.scaled, scaling.scale(start), isHeld);
        return Recursion.search(free.system, free.start(), from.isPresent(), budget)
                .map(found -> scaling.restore(free.whole(found)))
                .map(point -> new Plan(
                        model.flows(point),
                        IntStream.range(0, problem.deliveries().size())
                                .map(d -> model.start(point, d))
                                .toArray()));
    }
}
