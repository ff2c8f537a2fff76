package io.headgate.solvers.process;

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
    private static final double NOISE_SHARE = 0.15;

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
            current.removeAll(repeated);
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
        StepProblem problem = centred(history);
        Surrogate surrogate = problem.surrogate;
        TrustRegion region = new TrustRegion(model, surrogate.space, history);
        double[] reach = region.reach();
        StepProblem.Candidate best = problem.expected(reach);
        double negligible = negligible(problem, history, best);
        if (promises(problem, best, reach, negligible)) {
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

    /** Whether a move would gain enough, or bring a broken limit nearer. A short region hides how much is left. */
    private static boolean promises(StepProblem problem, StepProblem.Candidate best, double[] reach, double negligible) {
        double[] centre = problem.surrogate.centre.setPoints();
        Sqp.Values here = problem.surrogate.at(centre);
        boolean heldBack = IntStream.range(0, reach.length)
                .anyMatch(i -> Math.abs(best.setPoints()[i] - centre[i])
                        >= 0.99 * Math.min(reach[i], problem.surrogate.space.maxMove[i]));
        return here.cost() - best.cost() > (heldBack ? 0.01 : 1) * negligible
                || problem.shortfall(here, 0) - best.shortfall() > LEAST_PROGRESS;
    }

    /** Nothing if the plant may rest where it is. Otherwise the best point, or failing that, the best one measured. */
    private Optional<double[]> settle(
            StepProblem problem, List<Measurement> history, StepProblem.Candidate best, double negligible) {
        Measurement last = history.get(history.size() - 1);
        Sqp.Values there = problem.surrogate.at(last.setPoints());
        boolean inside = problem.shortfall(there, 0.5) == 0 || problem.surrogate.noise(best.multipliers()) == 0;
        if (last.keepsLimits() && ((inside && there.cost() - best.cost() <= negligible) || experiment.isStuck())) {
            return Optional.empty();
        }
        double[] target = problem.shortened(best.setPoints());
        if (best.shortfall() <= LEAST_PROGRESS && isNew(target)) {
            return Optional.of(target);
        }
        return Optional.of(refuge(history).orElse(problem.surrogate.centre).setPoints())
                .filter(point -> experiment.space.distance(experiment.space.permitted(point), last.setPoints()) > 0);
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
     * does not blunt the search. Under noise it grows with the moves already spent nearby.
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
        long nearby = history.stream()
                .filter(past -> surrogate.distanceTo(past) < 0.1)
                .count();
        double patience = Math.max(1, nearby / (2.0 * model.setPoints.length + 2));
        return tolerance * size / 2
                + 1e-9 * problem.costSlope
                + NOISE_SHARE * patience * surrogate.noise(best.multipliers());
    }

    /** Centres on the best past point, as judged by a surrogate that has filtered the noise and priced small breaches. */
    private StepProblem centred(List<Measurement> history) {
        Measurement first = refuge(history).orElseGet(() -> leastBroken(history));
        StepProblem problem = new StepProblem(new Surrogate(model, history, first));
        double price = first.keepsLimits() ? 1.5 : 100;
        Measurement centre = problem.surrogate.known.stream()
                .filter(past -> past.breached(Measurement.ALLOWANCE)
                        .allMatch(i -> !model.isGuarded(i) || first.notKept().anyMatch(broken -> broken == i)))
                .min(Comparator.comparingDouble(past -> {
                    Sqp.Values values = problem.surrogate.at(past.setPoints());
                    return values.cost() + price * problem.costSlope * problem.shortfall(values, 1);
                }))
                .orElse(first);
        return centre.equals(first) ? problem : new StepProblem(new Surrogate(model, history, centre));
    }

    private static Measurement leastBroken(List<Measurement> history) {
        double[] sizes = history.get(0).limitSizes();
        return Collections.min(history, Comparator.comparingDouble(past -> past.notKept()
                .mapToDouble(i -> past.limits()[i] / sizes[i])
                .sum()));
    }
}
