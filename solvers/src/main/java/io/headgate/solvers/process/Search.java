package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Sqp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The default method. It moves towards the surrogate's optimum, as far as the limits are likely to hold, and learns slopes
 * from the moves that it makes anyway.
 *
 * <p>Each move depends on the measurements alone, and not on why they were made. So it can take over any history, such
 * as one that an earlier release began, or one in which an operator rounded the moves.
 */
final class Search {
    /** A gain below this share of the noise in one measurement of the cost cannot be won. */
    private static final double NOISE_SHARE = 0.1;

    /** Margins against noise that take more than this share of the cost are worth some moves to narrow. */
    private static final double DEAR_MARGINS = 0.004;

    /** Those moves end at this {@link #crowding}. */
    private static final double MOST_CROWDING = 2;

    /** Less than this many scales of movement brings a broken limit no nearer. */
    private static final double LEAST_PROGRESS = 1e-4;

    /** A point that is measured again, and differs by this share of an output as well as by noise, shows a changed plant. */
    private static final double CHANGED = 0.02;

    private final Experiment experiment;
    private final ProcessModel model;
    private final double tolerance;

    Search(Experiment experiment, double tolerance) {
        this.experiment = experiment;
        this.tolerance = tolerance;
        model = experiment.model;
    }

    /** Returns whether it ended of its own accord, and not for lack of moves. */
    boolean run() {
        if (experiment.history().isEmpty()) {
            experiment.start();
        }
        while (true) {
            List<Measurement> history = current(experiment.measurements());
            Measurement last = history.get(history.size() - 1);
            Optional<Measurement> refuge = refuge(history);
            boolean retreat = refuge.isPresent() && hasBreached(history);
            Optional<double[]> next = retreat ? refuge.map(Measurement::setPoints) : next(history);
            if (next.isEmpty()) {
                return true;
            }
            int movesBack = refuge.map(safe -> experiment.space.movesBetween(last.setPoints(), safe.setPoints()))
                    .orElse(0);
            if (experiment.movesLeft() <= movesBack + 2) {
                refuge.ifPresent(safe -> experiment.returnTo(safe.setPoints()));
                return false;
            }
            experiment.moveTowards(next.get());
        }
    }

    /** The cheapest point that was measured to keep every limit. */
    static Optional<Measurement> refuge(List<Measurement> history) {
        return history.stream().filter(Measurement::keepsLimits).min(Comparator.comparingDouble(Measurement::cost));
    }

    private boolean hasBreached(List<Measurement> history) {
        return history.get(history.size() - 1).breached(Measurement.ALLOWANCE).anyMatch(model::isGuarded);
    }

    /** The measurements that still describe the plant: those since it last changed, without any that a repeat replaces. */
    static List<Measurement> current(List<Measurement> history) {
        List<Measurement> current = new ArrayList<>();
        for (Measurement next : history) {
            List<Measurement> repeated = current.stream()
                    .filter(past -> Arrays.equals(past.setPoints(), next.setPoints()))
                    .toList();
            if (repeated.stream().anyMatch(past -> differ(past.observation(), next.observation()))) {
                current.clear();
            }
            if (!next.keepsLimits() || Dense.largest(next.observation().errors()) == 0) {
                current.removeAll(repeated);
            }
            current.add(next);
        }
        return current;
    }

    private static boolean differ(Observation one, Observation other) {
        return IntStream.range(0, one.outputs().length)
                .anyMatch(i -> Math.abs(one.outputs()[i] - other.outputs()[i])
                        > CHANGED * Math.abs(one.outputs()[i]) + 10 * Math.hypot(one.errors()[i], other.errors()[i]));
    }

    /** Where to go next, or nothing if the search is over. */
    private Optional<double[]> next(List<Measurement> history) {
        Measurement last = history.get(history.size() - 1);
        if (hasReachedResolution() && refuge(history).isPresent()) {
            return refuge(history).map(Measurement::setPoints).filter(safe -> !Arrays.equals(safe, last.setPoints()));
        }
        StepProblem problem = centred(history);
        Surrogate surrogate = problem.surrogate;
        TrustRegion region = new TrustRegion(model, surrogate.space, history);
        double[] reach = region.reach(problem.surprises);
        StepProblem.Candidate best = problem.expected(reach);
        double negligible = negligible(problem, history, best);
        boolean mends = refuge(history).isEmpty()
                && problem.shortfall(surrogate.at(surrogate.centre.setPoints()), 0) - best.shortfall() > LEAST_PROGRESS;
        // A short region hides how much is left to gain.
        if (mends || problem.gain(best) > negligible * (isHeldBack(surrogate, best, reach) ? 0.1 : 1)) {
            Optional<double[]> step = Optional.of(problem.cautious(reach)).filter(this::isNew);
            if (step.isPresent()) {
                return Optional.of(safeWay(problem, last, step.get()));
            }
        }
        Probes probes = new Probes(problem, negligible);
        Optional<double[]> probe = probes.ofUnmeasuredDirection()
                .filter(this::isNew)
                .or(() -> probes.ofCostlyDoubt(best, region.largestReach()).filter(this::isNew));
        if (probe.isPresent()) {
            return Optional.of(safeWay(problem, last, probe.get()));
        }
        return settle(problem, history, best, negligible).map(target -> safeWay(problem, last, target));
    }

    /**
     * Whether moves have become finer than the plant can be set. That shows as a repeat that the method never asks for:
     * of the move before, or of one that broke a limit.
     */
    private boolean hasReachedResolution() {
        List<Measurement> all = experiment.measurements();
        return IntStream.range(Math.max(2 * model.setPoints.length + 4, all.size() - 2), all.size())
                .anyMatch(late -> IntStream.range(0, late)
                        .filter(early -> early == late - 1 || !all.get(early).keepsLimits())
                        .anyMatch(early -> Arrays.equals(
                                all.get(early).setPoints(), all.get(late).setPoints())));
    }

    private static boolean isHeldBack(Surrogate surrogate, StepProblem.Candidate best, double[] reach) {
        return IntStream.range(0, reach.length)
                .anyMatch(i -> Math.abs(best.setPoints()[i] - surrogate.centre.setPoints()[i])
                        >= 0.99 * Math.min(reach[i], surrogate.space.maxMove[i]));
    }

    /** Nothing if the plant may rest where it is. Otherwise the best point, or failing that, the best one measured. */
    private Optional<double[]> settle(
            StepProblem problem, List<Measurement> history, StepProblem.Candidate best, double negligible) {
        Measurement last = history.get(history.size() - 1);
        if (last.keepsLimits() && isGoodEnough(problem, history, best, negligible)) {
            return Optional.empty();
        }
        double[] target = problem.shortened(best.setPoints());
        if (best.shortfall() <= LEAST_PROGRESS && isNew(target)) {
            return Optional.of(target);
        }
        return Optional.of(refuge(history).orElse(problem.surrogate.centre).setPoints())
                .filter(point -> experiment.space.distance(experiment.space.permitted(point), last.setPoints()) > 0);
    }

    /** Whether the last move, which kept the limits, is as good as any other that is known or expected. */
    private boolean isGoodEnough(
            StepProblem problem, List<Measurement> history, StepProblem.Candidate best, double negligible) {
        Measurement last = history.get(history.size() - 1);
        Sqp.Values there = problem.surrogate.at(last.setPoints());
        double noise = problem.surrogate.noise(best.multipliers());
        // A past point may be cheaper by luck, or because it lies within the margins.
        double excused = negligible + 6 * noise + problem.costOfMargins(best);
        if (there.cost() - best.cost() > negligible
                || last.cost() - refuge(history).orElseThrow().cost() > excused) {
            return false;
        }
        // Each further measurement narrows the margins that noise calls for.
        boolean averaging = problem.costOfMargins(best) > DEAR_MARGINS * Math.abs(last.cost())
                && crowding(problem.surrogate) < MOST_CROWDING;
        return noise == 0 || (problem.shortfall(there, 0.7) == 0 && !averaging);
    }

    /** The moves near the centre, relative to the number that it takes to measure slopes and curvature. */
    private double crowding(Surrogate surrogate) {
        return surrogate.known.stream()
                        .filter(past -> surrogate.distanceTo(past) < 0.1)
                        .count()
                / (2.0 * model.setPoints.length + 4);
    }

    /** Measuring a point again teaches nothing about slopes. */
    private boolean isNew(double[] setPoints) {
        return experiment.history().stream()
                .allMatch(past -> experiment.space.distance(past.setPoints(), setPoints) > 1e-9);
    }

    /** A target that is more than one move away is reached through the centre, unless the straight way looks safe. */
    private double[] safeWay(StepProblem problem, Measurement last, double[] target) {
        double[] centre = problem.surrogate.centre.setPoints();
        return experiment.space.movesBetween(last.setPoints(), target) <= 1
                        || Arrays.equals(centre, last.setPoints())
                        || problem.isLikelySafe(experiment.space.towards(last.setPoints(), target))
                ? target
                : centre;
    }

    /**
     * The gain that is not worth a move. It follows the cheapest group of connected units, so that a dear unit elsewhere
     * does not blunt the search. It grows with the moves already spent nearby.
     */
    private double negligible(StepProblem problem, List<Measurement> history, StepProblem.Candidate best) {
        Surrogate surrogate = problem.surrogate;
        double[] now = model.costByGroup(surrogate.centre.state());
        double[] first = model.costByGroup(history.get(0).state());
        double size = IntStream.range(0, now.length)
                .mapToDouble(i -> Math.max(Math.abs(now[i]), 0.01 * Math.abs(first[i] - now[i])))
                .filter(cost -> cost > 0)
                .min()
                .orElse(0);
        double patience = Math.max(1, crowding(surrogate));
        // The dearest group cannot be searched more finely than this, and all groups move together.
        double finest = 0.02 * Dense.largest(now);
        return patience
                        * patience
                        * (tolerance * Math.max(size, finest) / 2 + NOISE_SHARE * surrogate.noise(best.multipliers()))
                + 1e-9 * problem.costSlope;
    }

    /** Centres on the best past point, as judged by a surrogate that has filtered the noise and priced small breaches. */
    private StepProblem centred(List<Measurement> history) {
        Measurement first = refuge(history).orElseGet(() -> leastBroken(history));
        Surprises surprises = new Surprises(model, history);
        StepProblem problem = new StepProblem(new Surrogate(model, history, first), surprises);
        double price = first.keepsLimits() ? 1.5 : 100;
        Measurement centre = problem.surrogate.known.stream()
                .filter(past -> past.breached(Measurement.ALLOWANCE)
                        .allMatch(i -> first.notKept().anyMatch(broken -> broken == i)))
                .min(Comparator.comparingDouble(past -> {
                    Sqp.Values values = problem.surrogate.at(past.setPoints());
                    return values.cost() + price * problem.costSlope * problem.shortfall(values, 1);
                }))
                .orElse(first);
        return centre.equals(first) ? problem : new StepProblem(new Surrogate(model, history, centre), surprises);
    }

    private static Measurement leastBroken(List<Measurement> history) {
        double[] sizes = history.get(0).limitSizes();
        return Collections.min(
                history,
                Comparator.comparingDouble(past -> past.notKept()
                        .mapToDouble(i -> past.limits()[i] / sizes[i])
                        .sum()));
    }
}
