package io.headgate.solvers.process;

import io.headgate.solvers.Wording;
import io.headgate.solvers.numerics.Cholesky;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Sqp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The only way in which a method meets the plant. It keeps every move within the limits on the set-points, breaks a long
 * move into permitted ones, and counts.
 */
final class Experiment {
    /** Moves aim this far inside a constraint, as a share of a set-point's scale, so that rounding cannot break it. */
    private static final double CLEARANCE = 1e-9;

    /** Ends a method from inside a move: the budget is spent, or a replay has reached the present. */
    static final class Stop extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Stop() {
            super(null, null, false, false);
        }
    }

    final ProcessModel model;
    final double[] lower;
    final double[] upper;
    final double[] scale;
    final double[] maxMove;

    private final Function<double[], Observation> plant;
    private final int maxMoves;
    private final List<Formula> limits;
    private final List<Observation> history = new ArrayList<>();

    Experiment(ProcessModel model, Function<double[], Observation> plant, int maxMoves) {
        this.model = model;
        this.plant = plant;
        this.maxMoves = maxMoves;
        lower = model.setPoints().stream().mapToDouble(Unit.SetPoint::min).toArray();
        upper = model.setPoints().stream().mapToDouble(Unit.SetPoint::max).toArray();
        scale = model.setPoints().stream().mapToDouble(Unit.SetPoint::scale).toArray();
        maxMove = model.setPoints().stream().mapToDouble(Unit.SetPoint::maxMove).toArray();
        limits = model.limits.stream().filter(model::isOnSetPointsAlone).toList();
    }

    List<Observation> history() {
        return Collections.unmodifiableList(history);
    }

    Observation last() {
        return history.get(history.size() - 1);
    }

    int movesLeft() {
        return maxMoves - history.size();
    }

    Observation start() {
        return apply(permitted(Dense.pick(model.initial(), model.setPoints), lower, upper));
    }

    /** Takes the plant to the permitted point nearest to this one, unless it is there. */
    Observation moveTo(double[] wanted) {
        double[] target = permitted(wanted, lower, upper);
        while (!Arrays.equals(target, last().setPoints())) {
            double[] from = last().setPoints();
            double share = IntStream.range(0, from.length)
                    .mapToDouble(i -> maxMove[i] / Math.abs(target[i] - from[i]))
                    .min()
                    .orElseThrow();
            if (share >= 1) {
                return apply(target);
            }
            apply(permitted(
                    IntStream.range(0, from.length)
                            .mapToDouble(i -> from[i] + share * (target[i] - from[i]))
                            .toArray(),
                    IntStream.range(0, from.length)
                            .mapToDouble(i -> Math.max(lower[i], from[i] - maxMove[i]))
                            .toArray(),
                    IntStream.range(0, from.length)
                            .mapToDouble(i -> Math.min(upper[i], from[i] + maxMove[i]))
                            .toArray()));
        }
        return last();
    }

    private Observation apply(double[] setPoints) {
        if (movesLeft() == 0) {
            throw new Stop();
        }
        Observation observation = plant.apply(setPoints.clone());
        if (!Double.isFinite(Dense.largest(observation.outputs()))) {
            throw new ArithmeticException("The plant gave a measurement that is not a number.");
        }
        history.add(observation);
        return observation;
    }

    double[] permitted(double[] wanted) {
        return permitted(wanted, lower, upper);
    }

    private double[] permitted(double[] wanted, double[] low, double[] high) {
        double[] point = IntStream.range(0, wanted.length)
                .mapToDouble(i -> Math.max(low[i], Math.min(high[i], wanted[i])))
                .toArray();
        for (double clearance = CLEARANCE; model.brokenSetPointLimit(point).isPresent(); clearance *= 30) {
            if (clearance > 1e-3) {
                throw new ArithmeticException("No set-points nearby meet "
                        + Wording.quote(model.brokenSetPointLimit(point).orElseThrow())
                        + " and the other limits. Check that they leave room.");
            }
            double inside = clearance;
            point = Sqp.minimise(trial -> distanceAndLimits(trial, wanted, inside), point, low, high, scale)
                    .point();
        }
        return point;
    }

    private Sqp.Values distanceAndLimits(double[] point, double[] wanted, double clearance) {
        double[] gradient = IntStream.range(0, point.length)
                .mapToDouble(i -> (point[i] - wanted[i]) / (scale[i] * scale[i]))
                .toArray();
        double[][] jacobian =
                limits.stream().map(limit -> limit.gradient(point)).toArray(double[][]::new);
        double[] values = IntStream.range(0, jacobian.length)
                .mapToDouble(i -> limits.get(i).at(point) + clearance * slope(jacobian[i]))
                .toArray();
        return new Sqp.Values(Math.pow(distance(point, wanted), 2) / 2, gradient, values, jacobian);
    }

    /** In scales of the set-points. */
    double distance(double[] one, double[] other) {
        return Math.sqrt(IntStream.range(0, one.length)
                .mapToDouble(i -> Math.pow((one[i] - other[i]) / scale[i], 2))
                .sum());
    }

    /** The change for a move of one scale in the steepest direction. */
    double slope(double[] gradient) {
        return Math.sqrt(IntStream.range(0, scale.length)
                .mapToDouble(i -> Math.pow(gradient[i] * scale[i], 2))
                .sum());
    }

    /**
     * The measured outputs' derivatives at an observation, as {@code [set-point][output]}, from one probe for each
     * set-point. A probe goes whichever way the limits leave more room, and may be bent by them.
     */
    double[][] derivatives(Observation centre, double probeSize) {
        int count = scale.length;
        double[][] normal = Dense.diagonal(count, i -> 1e-12);
        double[][] right = new double[centre.outputs().length][count];
        for (int i = 0; i < count; i++) {
            if (lower[i] == upper[i]) {
                continue;
            }
            int[] axis = {i};
            double size = Math.min(probeSize * scale[i], maxMove[i] / 2);
            double[] up = permitted(Dense.with(centre.setPoints(), axis, new double[] {centre.setPoints()[i] + size}));
            double[] down =
                    permitted(Dense.with(centre.setPoints(), axis, new double[] {centre.setPoints()[i] - size}));
            Observation probe =
                    moveTo(up[i] - centre.setPoints()[i] >= 0.999 * (centre.setPoints()[i] - down[i]) ? up : down);
            double[] step = IntStream.range(0, count)
                    .mapToDouble(j -> (probe.setPoints()[j] - centre.setPoints()[j]) / (probeSize * scale[j]))
                    .toArray();
            IntStream.range(0, count).forEach(j -> Dense.addScaled(normal[j], step[j], step));
            IntStream.range(0, right.length)
                    .forEach(output ->
                            Dense.addScaled(right[output], probe.outputs()[output] - centre.outputs()[output], step));
        }
        Cholesky factor = Cholesky.of(normal);
        double[][] derivatives = new double[count][right.length];
        for (int output = 0; output < right.length; output++) {
            factor.solve(right[output]);
            for (int i = 0; i < count; i++) {
                derivatives[i][output] = right[output][i] / (probeSize * scale[i]);
            }
        }
        return derivatives;
    }
}
