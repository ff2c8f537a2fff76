package io.headgate.solvers.blend;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A first plan for a long schedule, where programs over all its steps have found none. It solves a few steps, keeps the
 * first half, and goes on from the tanks as those leave them. Where it is stuck, it takes steps back and looks twice as
 * far. It tries the linear restriction by {@link Grades} before the blend itself, and proves nothing.
 */
final class RollingPlan {
    /** The steps solved together at first. Short windows are quick, and one that fails is doubled. */
    static final int WINDOW = 6;

    /** A window that these nodes do not solve is better retried from further back than searched. */
    private static final int NODES_A_WINDOW = 3;

    /** Each window keeps a little further inside the quality limits than the next, which inherits its rounding. */
    private static final double CLEARANCE = 1e-4;

    private final BlendProblem problem;
    private final @Nullable Grades grades;
    private final double[][] flows;
    private final int[] starts;
    /** By the step at which a window may begin. */
    private final NavigableMap<Integer, List<BlendProblem.Tank>> tanks = new TreeMap<>();

    private RollingPlan(BlendProblem problem, @Nullable Grades grades) {
        this.grades = grades;
        this.problem = problem;
        flows = new double[problem.links().size()][problem.steps()];
        starts = new int[problem.deliveries().size()];
        Arrays.fill(starts, problem.steps());
        tanks.put(0, problem.tanks());
    }

    static Optional<LongSchedule.Plan> find(BlendProblem problem, Gces.Settings settings, Budget budget) {
        return roll(new RollingPlan(problem, new Grades(problem)), settings, budget)
                .or(() -> roll(new RollingPlan(problem, null), settings, budget));
    }

    private static Optional<LongSchedule.Plan> roll(RollingPlan plan, Gces.Settings settings, Budget budget) {
        BlendProblem problem = plan.problem;
        int length = WINDOW;
        int from = 0;
        // By first step: the longest window that has been kept, which must not be tried again.
        Map<Integer, Integer> tried = new HashMap<>();
        while (from < problem.steps()) {
            if (length >= problem.steps() || budget.isSpent()) {
                return Optional.empty();
            }
            if (plan.extend(from, length, settings.forAnySolution().withMaxNodes(NODES_A_WINDOW), budget)) {
                tried.put(from, length);
                length = WINDOW;
            } else {
                plan.tanks.tailMap(Math.max(0, from - WINDOW / 2), false).clear();
                length = 2 * Math.max(length, tried.getOrDefault(plan.tanks.lastKey(), 0));
            }
            from = plan.tanks.lastKey();
        }
        return Optional.of(new LongSchedule.Plan(plan.flows, plan.starts));
    }

    private boolean extend(int from, int length, Gces.Settings settings, Budget budget) {
        List<Integer> due = IntStream.range(0, starts.length)
                .filter(d -> starts[d] < from
                        ? starts[d] + problem.deliveries().get(d).steps() > from
                        : problem.deliveries().get(d).latest() < from + length)
                .boxed()
                .toList();
        int to = due.stream()
                .filter(d -> starts[d] >= from)
                .map(problem.deliveries()::get)
                .mapToInt(delivery -> delivery.latest() + delivery.steps())
                .reduce(Math.min(problem.steps(), from + length), Math::max);
        BlendModel model = new BlendModel(window(from, to, due), Set.of(), grades);
        double[] point = Gces.solve(model.system, settings, budget).point();
        if (point.length == 0) {
            return false;
        }
        int kept = to == problem.steps() ? to - from : length - WINDOW / 2;
        double[][] found = model.flows(point);
        for (int j = 0; j < flows.length; j++) {
            System.arraycopy(found[j], 0, flows[j], from, kept);
        }
        Arrays.setAll(
                starts,
                d -> starts[d] < from
                        ? starts[d]
                        : due.contains(d) ? from + model.start(point, due.indexOf(d)) : problem.steps());
        tanks.put(from + kept, model.tanksAfter(point, kept - 1));
        return true;
    }

    /** Each window must leave the tanks as full as the whole schedule must. */
    private BlendProblem window(int from, int to, List<Integer> due) {
        UnaryOperator<double[]> part =
                series -> Arrays.copyOfRange(series, Math.min(from, series.length), Math.min(to, series.length));
        double clearance = (grades == null ? CLEARANCE : 0) * (problem.steps() - from) / problem.steps();
        return new BlendProblem(
                to - from,
                problem.stepHours(),
                problem.qualities(),
                problem.sources().stream()
                        .map(source -> new BlendProblem.Source(
                                source.id(),
                                source.unitCost(),
                                source.minFlow(),
                                source.minRunFlow(),
                                part.apply(source.maxFlow()),
                                source.quality()))
                        .toList(),
                problem.mixers(),
                tanks.lastEntry().getValue(),
                problem.outlets().stream()
                        .map(outlet -> new BlendProblem.Outlet(
                                outlet.id(),
                                outlet.unitValue(),
                                part.apply(outlet.minFlow()),
                                part.apply(outlet.maxFlow()),
                                inside(outlet.minQuality(), outlet.maxQuality(), clearance),
                                inside(outlet.maxQuality(), outlet.minQuality(), clearance)))
                        .toList(),
                problem.links().stream()
                        .map(link -> new BlendProblem.Link(
                                link.id(),
                                link.from(),
                                link.to(),
                                link.maxFlow(),
                                link.unitCost(),
                                part.apply(link.fixed())))
                        .toList(),
                due.stream().map(d -> delivery(d, from, to)).toList());
    }

    private BlendProblem.Delivery delivery(int d, int from, int to) {
        BlendProblem.Delivery whole = problem.deliveries().get(d);
        return starts[d] < from
                ? new BlendProblem.Delivery(
                        whole.id(), whole.outlet(), whole.flow(), Math.min(to, starts[d] + whole.steps()) - from, 0, 0)
                : new BlendProblem.Delivery(
                        whole.id(),
                        whole.outlet(),
                        whole.flow(),
                        whole.steps(),
                        Math.max(0, whole.earliest() - from),
                        whole.latest() - from);
    }

    private static double[] inside(double[] limits, double[] opposite, double share) {
        return IntStream.range(0, limits.length)
                .mapToDouble(q -> Double.isFinite(limits[q])
                        ? limits[q]
                                + share
                                        * Math.copySign(
                                                Math.min(Math.abs(limits[q]), Math.abs(opposite[q] - limits[q])),
                                                opposite[q] - limits[q])
                        : limits[q])
                .toArray();
    }
}
