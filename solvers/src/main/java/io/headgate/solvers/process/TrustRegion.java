package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Sqp;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The default method. It moves to the surrogate's optimum within a trust region, and learns slopes from the moves that it
 * makes anyway.
 *
 * <p>When no move promises a gain, it asks what each plausible error in its slopes would be costing. Only if that matters
 * does it probe, and then towards where the optimum would be under the costliest error.
 */
final class TrustRegion {
    /** The trust region at first, in scales of the set-points: enough to learn from, and safe with a wrong model. */
    private static final double FIRST_RADIUS = 0.3;

    /** A scale is the whole range of a bounded set-point, so a larger region would limit nothing. */
    private static final double LARGEST_RADIUS = 2;

    /** No plant responds measurably to a move of fewer scales than this. */
    private static final double SMALLEST_RADIUS = 1e-4;

    /** Probes are at least this long, in scales, or noise and rounding would swamp them. */
    private static final double LEAST_PROBE = 0.03;

    /** The price of breaching a limit on outputs, relative to the cost's slope, each for one scale of movement. */
    private static final double BREACH_PRICE = 100;

    /** A breach that a move of this many scales would mend is tolerated. */
    private static final double TOLERATED_BREACH = 2e-5;

    /**
     * A few moves along one line make the regression surer of its slopes than it should be, so it probes for a loss
     * this many times smaller than is worth a move.
     */
    private static final double OVERCONFIDENCE = 5;

    /** The most moves made only to end at the best point. A method that needs more cannot settle. */
    private static final int MOST_SETTLING_MOVES = 4;

    /** The region grows after a move that gains more than this share of its promise. */
    private static final double GOOD_GAIN = 0.5;

    /** An expected loss below this share of the noise in one measurement of the cost cannot be won back. */
    private static final double NOISE_SHARE = 0.3;

    private final Experiment experiment;
    private final ProcessModel model;
    private final double tolerance;
    private final int count;

    private Observation centre;
    private Surrogate surrogate;
    private double radius = FIRST_RADIUS;
    private int visits;
    private double penalty;
    private double costSlope;
    private double[] limitSlopes = {};

    /** The best point in a region, its cost with any modifiers, and the multipliers of the limits. */
    private record Candidate(double[] setPoints, double cost, double breach, double[] multipliers) {}

    TrustRegion(Experiment experiment, double tolerance) {
        this.experiment = experiment;
        this.tolerance = tolerance;
        model = experiment.model;
        count = model.setPoints.length;
        centre = experiment.start();
        surrogate = new Surrogate(experiment, centre, model.initial());
    }

    /** Returns whether it converged, with the plant left at its answer. */
    boolean run() {
        double firstCost = surrogate.at(centre.setPoints()).cost();
        for (int settling = 0; settling < MOST_SETTLING_MOVES; ) {
            Sqp.Values here = surrogate.at(centre.setPoints());
            scaleBy(here);
            Candidate best = minimise(centre.setPoints(), radius, new double[count]);
            penalty = Math.max(
                    0.01 * costSlope,
                    2
                            * IntStream.range(0, limitSlopes.length)
                                    .filter(this::isSoft)
                                    .mapToDouble(i -> best.multipliers()[i] * limitSlopes[i])
                                    .sum());
            double gain = merit(here) - best.cost() - penalty * best.breach();
            double worthwhile = tolerance * Math.max(Math.abs(here.cost()), 0.1 * Math.abs(firstCost - here.cost()))
                    + 1e-9 * costSlope;
            boolean heldBack = radius > SMALLEST_RADIUS
                    && gain > 0.1 * worthwhile
                    && experiment.distance(best.setPoints(), centre.setPoints()) >= 0.99 * radius;
            if ((gain > worthwhile || heldBack) && experiment.movesLeft() > 2) {
                step(best.setPoints(), gain);
                continue;
            }
            Optional<double[]> probe = experiment.movesLeft() > 2 ? probe(best, worthwhile) : Optional.empty();
            if (probe.isPresent()) {
                learnAt(probe.get());
                recentre();
            } else if (isAt(centre) && breach(here) <= best.breach() + TOLERATED_BREACH + noise()) {
                return experiment.movesLeft() > 1;
            } else {
                settling++;
                centre = learnAt(best.setPoints());
            }
        }
        return false;
    }

    private boolean isAt(Observation observation) {
        return Arrays.equals(observation.setPoints(), experiment.last().setPoints());
    }

    private void step(double[] setPoints, double promised) {
        Observation before = centre;
        double length = IntStream.range(0, count)
                .mapToDouble(i -> Math.abs(setPoints[i] - before.setPoints()[i]) / experiment.scale[i])
                .max()
                .orElseThrow();
        Observation reached = learnAt(setPoints);
        double kept = (merit(surrogate.at(before.setPoints())) - merit(surrogate.at(reached.setPoints()))) / promised;
        if (kept > GOOD_GAIN && length > 0.9 * radius) {
            radius = Math.min(LARGEST_RADIUS, 2 * radius);
        } else if (kept < 0) {
            // The failed move has taught the surrogate something, so the region shrinks only gently.
            radius = Math.max(SMALLEST_RADIUS, Math.max(radius / 2, 0.7 * Math.min(radius, length)));
        }
        recentre();
    }

    private Observation learnAt(double[] setPoints) {
        Observation observation = experiment.moveTo(setPoints);
        // A move to where the plant already is costs nothing, so the budget of moves alone would not bound the loop.
        if (++visits > 4 * experiment.history().size() + 20) {
            throw new Experiment.Stop();
        }
        surrogate = new Surrogate(experiment, centre, surrogate.fitted());
        return observation;
    }

    /** Judges past moves by the surrogate, which has filtered their noise. */
    private void recentre() {
        centre = Collections.min(
                experiment.history(), Comparator.comparingDouble(past -> merit(surrogate.at(past.setPoints()))));
    }

    private Optional<double[]> probe(Candidate best, double worthwhile) {
        double expectedLoss = 0;
        double largestLoss = 0;
        double[] target = best.setPoints();
        for (double[] error : surrogate.plausibleErrors(best.setPoints(), best.multipliers())) {
            for (int sign = -1; sign <= 1; sign += 2) {
                double[] modifiers = new double[count];
                Dense.addScaled(modifiers, sign, error);
                Candidate other = minimise(best.setPoints(), Math.max(radius, FIRST_RADIUS), modifiers);
                double loss = Math.max(0, best.cost() - other.cost());
                expectedLoss += loss / 2;
                target = loss > largestLoss ? other.setPoints() : target;
                largestLoss = Math.max(largestLoss, loss);
            }
        }

        if (expectedLoss <= worthwhile / OVERCONFIDENCE + NOISE_SHARE * costNoise()) {
            return Optional.empty();
        }
        double stretch = Math.max(
                1,
                Math.min(FIRST_RADIUS, LEAST_PROBE + Math.sqrt(noise()))
                        / experiment.distance(target, best.setPoints()));
        double[] towards = target;
        return Optional.of(IntStream.range(0, count)
                .mapToDouble(i -> best.setPoints()[i] + stretch * (towards[i] - best.setPoints()[i]))
                .toArray());
    }

    /** The last variable is the breach of the limits on outputs, which may be unavoidable within the region. */
    private Candidate minimise(double[] from, double reach, double[] modifiers) {
        double[] lower = new double[count + 1];
        double[] upper = new double[count + 1];
        for (int i = 0; i < count; i++) {
            double most = Math.min(reach * experiment.scale[i], experiment.maxMove[i]);
            lower[i] = Math.max(experiment.lower[i], from[i] - most);
            upper[i] = Math.min(experiment.upper[i], from[i] + most);
        }
        upper[count] = Double.POSITIVE_INFINITY;
        double[] start = Arrays.copyOf(from, count + 1);
        start[count] = breach(surrogate.at(from));
        double[] scale = Arrays.copyOf(experiment.scale, count + 1);
        scale[count] = 1 / BREACH_PRICE;
        Sqp.Result result = Sqp.minimise(point -> elastic(point, from, modifiers), start, lower, upper, scale);
        double breach = result.point()[count];
        return new Candidate(
                Arrays.copyOf(result.point(), count),
                result.values().cost() - BREACH_PRICE * costSlope * breach,
                breach,
                result.multipliers());
    }

    private Sqp.Values elastic(double[] point, double[] origin, double[] modifiers) {
        Sqp.Values values = surrogate.at(Arrays.copyOf(point, count));
        double[] gradient = Arrays.copyOf(values.gradient(), count + 1);
        Dense.addScaled(gradient, 1, modifiers);
        gradient[count] = BREACH_PRICE * costSlope;
        double[][] jacobian = new double[limitSlopes.length][];
        for (int i = 0; i < jacobian.length; i++) {
            jacobian[i] = Arrays.copyOf(values.jacobian()[i], count + 1);
            jacobian[i][count] = isSoft(i) ? -limitSlopes[i] : 0;
            values.limits()[i] += jacobian[i][count] * point[count];
        }
        double cost = values.cost()
                + Dense.dot(modifiers, point)
                - Dense.dot(modifiers, origin)
                + gradient[count] * point[count];
        return new Sqp.Values(cost, gradient, values.limits(), jacobian);
    }

    /** Each scale is the largest seen, so that it does not vanish at an optimum. */
    private void scaleBy(Sqp.Values values) {
        costSlope = Math.max(
                costSlope, Math.max(experiment.slope(values.gradient()), 1e-3 * Math.abs(values.cost()) + 1e-12));
        double[] before = Arrays.copyOf(limitSlopes, values.limits().length);
        limitSlopes = IntStream.range(0, before.length)
                .mapToDouble(i -> Math.max(
                        before[i],
                        Math.max(experiment.slope(values.jacobian()[i]), 1e-3 * Math.abs(values.limits()[i]) + 1e-12)))
                .toArray();
    }

    private boolean isSoft(int limit) {
        return !model.isOnSetPointsAlone(model.limits.get(limit));
    }

    /** In scales of movement. */
    private double breach(Sqp.Values values) {
        return Math.max(
                0,
                IntStream.range(0, limitSlopes.length)
                        .filter(this::isSoft)
                        .mapToDouble(i -> values.limits()[i] / limitSlopes[i])
                        .max()
                        .orElse(0));
    }

    private double merit(Sqp.Values values) {
        return values.cost() + penalty * breach(values);
    }

    /** The measurements' noise, as the move in scales that would change an output by as much. */
    private double noise() {
        double[][] slopes = Dense.transposed(model.closed.sensitivities(surrogate.fitted(), model.setPoints));
        return IntStream.range(0, model.measured.length)
                .mapToDouble(i -> centre.errors()[i]
                        / (experiment.slope(slopes[model.measured[i]])
                                + 0.1 * Math.abs(centre.outputs()[i])
                                + Double.MIN_NORMAL))
                .max()
                .orElse(0);
    }

    private double costNoise() {
        double[] gradient = model.costGradient(
                model.measuredState(model.steadyState(centre.setPoints(), surrogate.fitted()), centre.outputs()));
        return Math.sqrt(IntStream.range(0, model.measured.length)
                .mapToDouble(i -> Dense.dot(
                        gradient,
                        model.connected(
                                Dense.with(new double[gradient.length], new int[] {model.measured[i]}, new double[] {
                                    centre.errors()[i]
                                }))))
                .map(change -> change * change)
                .sum());
    }
}
