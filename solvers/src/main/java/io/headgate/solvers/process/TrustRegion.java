package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import java.util.List;
import java.util.stream.IntStream;

/** How far the next move may go, in scales of the set-points. It is worked out afresh from the moves so far. */
final class TrustRegion {
    /** No plant responds measurably to a move of fewer scales than this. */
    private static final double SMALLEST = 1e-5;

    /** Where a limit is guarded, moves start short and stay short enough to see a cliff coming. */
    private static final Radii GUARDED = new Radii(0.02, 0.06);

    /** Otherwise the first is long enough to learn from, and the largest limits nothing. */
    private static final Radii FREE = new Radii(0.3, 2);

    private record Radii(double first, double largest) {}

    private final List<Measurement> history;
    private final Radii radii;
    private final double[] unit;

    TrustRegion(ProcessModel model, SetPointSpace space, List<Measurement> history) {

        this.history = history;
        boolean guarded = model.hasGuardedLimit();
        radii = guarded ? GUARDED : FREE;
        unit = IntStream.range(0, space.scale.length)
                .mapToDouble(i -> space.scale[i] * (guarded ? space.scalesInRange(i) : 1))
                .toArray();
    }

    /** The most that any move may change each set-point. */
    double[] largestReach() {
        return reach(radii.largest());
    }

    /** The most that the next move may change each set-point. */
    double[] reach(Surprises surprises) {
        double radius = radii.first();
        Measurement best = history.get(0);
        double length = 0;
        for (Measurement next : history.subList(1, history.size())) {
            length = length(best, next);
            double nearer = breach(best) - breach(next);
            double cheaper = best.cost() - next.cost();
            // A point just outside a limit is cheap for that reason, so a step back inside is no failure.
            boolean better = cheaper > -2 * next.costNoise() || (!best.keepsLimits() && excess(next) < excess(best));
            if (nearer > 0 || (nearer == 0 && better)) {
                radius = Math.max(2 * length, Math.min(radius, radii.first()));
                best = next;
            } else if (nearer < 0 || (length > radius / 2 && length < 2 * radius)) {
                radius = Math.min(radius, length) / 2;
            }
            radius = Math.max(SMALLEST, Math.min(radii.largest(), radius));
        }
        // Under noise, a region that is shorter than this would show nothing.
        radius = Math.max(radius, Dense.largest(best.observation().errors()) > 0 ? GUARDED.first() : 0);
        boolean slow = length > radii.first() && surprises.showCliff();
        return reach(slow ? Math.min(radius, length / 2) : radius);
    }

    private double[] reach(double radius) {
        double[] reach = new double[unit.length];
        Dense.addScaled(reach, radius, unit);
        return reach;
    }

    private double length(Measurement from, Measurement to) {
        return IntStream.range(0, unit.length)
                .mapToDouble(i -> Math.abs(to.setPoints()[i] - from.setPoints()[i]) / unit[i])
                .max()
                .orElseThrow();
    }

    private double breach(Measurement past) {
        return total(past, past.breached(Measurement.ALLOWANCE));
    }

    private double excess(Measurement past) {
        return total(past, past.notKept());
    }

    private double total(Measurement past, IntStream limits) {
        return limits.mapToDouble(i -> past.limits()[i] / history.get(0).limitSizes()[i])
                .sum();
    }
}
