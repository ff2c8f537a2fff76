package io.headgate.solvers.process;

import io.headgate.solvers.Wording;
import io.headgate.solvers.numerics.Sqp;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Where the set-points may go, how far in one move, and how distances between them are measured. */
final class SetPointSpace {
    /** Moves aim this far inside a constraint, as a share of a set-point's scale, so that rounding cannot break it. */
    private static final double CLEARANCE = 1e-9;

    /** A set-point without a range is taken to have one of this many scales. */
    private static final double ASSUMED_RANGE = 6;

    final double[] lower;
    final double[] upper;
    final double[] scale;
    final double[] maxMove;

    /** The set-points' numbers in the order of their names, which settles ties whatever their order in the file. */
    final int[] byName;

    private final ProcessModel model;
    private final List<Formula> limits;

    SetPointSpace(ProcessModel model, double[] scale) {
        this.model = model;
        this.scale = scale;
        List<Unit.SetPoint> setPoints = model.setPoints();
        lower = setPoints.stream().mapToDouble(Unit.SetPoint::min).toArray();
        upper = setPoints.stream().mapToDouble(Unit.SetPoint::max).toArray();
        maxMove = setPoints.stream().mapToDouble(Unit.SetPoint::maxMove).toArray();
        byName = IntStream.range(0, scale.length)
                .boxed()
                .sorted(Comparator.comparing(i -> setPoints.get(i).name()))
                .mapToInt(Integer::intValue)
                .toArray();
        limits = model.limits.stream().filter(model::isOnSetPointsAlone).toList();
    }

    /** Each set-point's range. Without one, it is the larger of its initial and present sizes, and 1 for a start at 0. */
    static double[] scales(ProcessModel model, double[] present) {
        List<Unit.SetPoint> setPoints = model.setPoints();
        return IntStream.range(0, present.length)
                .mapToDouble(i -> {
                    Unit.SetPoint setPoint = setPoints.get(i);
                    double range = setPoint.max() - setPoint.min();
                    double first = setPoint.initial() == 0 ? 1 : Math.abs(setPoint.initial());
                    return range > 0 && Double.isFinite(range) ? range : Math.max(first, Math.abs(present[i]));
                })
                .toArray();
    }

    double scalesInRange(int setPoint) {
        return Double.isInfinite(upper[setPoint] - lower[setPoint]) ? ASSUMED_RANGE : 1;
    }

    /** The permitted point that is nearest to this one. */
    double[] permitted(double[] wanted) {
        return permitted(wanted, lower, upper);
    }

    /** The moves that it takes to reach a target. */
    int movesBetween(double[] from, double[] target) {
        return (int) Math.ceil(1 / reachableShare(from, target));
    }

    private double reachableShare(double[] from, double[] target) {
        return IntStream.range(0, from.length)
                .mapToDouble(i -> maxMove[i] / Math.abs(target[i] - from[i]))
                .min()
                .orElseThrow();
    }

    /** A permitted target itself if one move reaches it, or else the first move on the way. */
    double[] towards(double[] from, double[] target) {
        double share = reachableShare(from, target);
        if (share >= 1) {
            return target;
        }
        return permitted(
                between(from, target, share),
                IntStream.range(0, from.length)
                        .mapToDouble(i -> Math.max(lower[i], from[i] - maxMove[i]))
                        .toArray(),
                IntStream.range(0, from.length)
                        .mapToDouble(i -> Math.min(upper[i], from[i] + maxMove[i]))
                        .toArray());
    }

    static double[] between(double[] from, double[] to, double share) {
        return IntStream.range(0, from.length)
                .mapToDouble(i -> from[i] + share * (to[i] - from[i]))
                .toArray();
    }

    private double[] permitted(double[] wanted, double[] low, double[] high) {
        double[] point = IntStream.range(0, wanted.length)
                .mapToDouble(i -> Math.max(low[i], Math.min(high[i], wanted[i])))
                .toArray();
        if (isInside(point)) {
            return point;
        }
        double[] inside = nearest(wanted, point, CLEARANCE, low, high);
        if (isInside(inside)) {
            return inside;
        }
        // An equation has no inside, and nor have inequalities that amount to one. They are met to within rounding.
        if (model.brokenSetPointLimit(point).isEmpty()) {
            return point;
        }
        return DoubleStream.of(0, 30 * CLEARANCE, 1e3 * CLEARANCE, 1e5 * CLEARANCE)
                .mapToObj(clearance -> nearest(wanted, point, clearance, low, high))
                .filter(trial -> model.brokenSetPointLimit(trial).isEmpty())
                .findFirst()
                .orElseThrow(() -> new ArithmeticException("No set-points nearby meet "
                        + Wording.quote(model.brokenSetPointLimit(point).orElseThrow())
                        + " and the other limits. Check that they leave room."));
    }

    private boolean isInside(double[] point) {
        return limits.stream().allMatch(limit -> limit.at(point) <= 0);
    }

    private double[] nearest(double[] wanted, double[] start, double clearance, double[] low, double[] high) {
        return Sqp.minimise(trial -> distanceAndLimits(trial, wanted, clearance), start, low, high, scale)
                .point();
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

    /** The move from one point to another, in scales. */
    double[] move(double[] from, double[] to) {
        double[] move = new double[from.length];
        for (int i = 0; i < move.length; i++) {
            move[i] = (to[i] - from[i]) / scale[i];
        }
        return move;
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
}
