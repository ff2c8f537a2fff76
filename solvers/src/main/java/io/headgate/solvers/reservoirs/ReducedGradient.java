package io.headgate.solvers.reservoirs;

import io.headgate.solvers.Status;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Interruption;
import java.util.Arrays;

/**
 * Murtagh and Saunders's method, the paper's section 3. While basic variables are outside their bounds, the objective is
 * the sum of those breaches, which is phase one.
 */
final class ReducedGradient {
    /** On the reduced gradient, for an objective whose gradient is about 1. */
    private static final double OPTIMALITY = 1e-7;

    /** Bounds are released once the superbasics' gradient is down to this share of the best price. */
    private static final double SUBSPACE_SHARE = 0.2;

    /** After this many steps of length zero, Bland's rule takes over, under which no basis can repeat. */
    private static final int STALLS_BEFORE_BLAND = 50;

    private static final int LINE_SEARCH_STEPS = 40;

    private final Partition partition;
    private final Objective objective;
    private final double[] gradient;
    private final QuasiNewton curvature = new QuasiNewton();

    private double[] prices = {};
    private boolean phaseOne;
    private int iterations;
    private int stalls;

    /** The longest step within the bounds, and the variable that ends it or -1. */
    private record Limit(double step, int variable) {}

    ReducedGradient(Partition partition, Objective objective) {
        this.partition = partition;
        this.objective = objective;
        gradient = new double[partition.point.length];
    }

    Status run(int maxIterations) {
        double[] lastStep = {};
        double[] lastReduced = {};
        for (boolean exhausted = false; iterations < maxIterations; iterations++) {
            Interruption.check();
            double value = evaluate();
            double[] reduced = reducedGradient();
            if (lastStep.length > 0 && !phaseOne) {
                double[] change = reduced.clone();
                Dense.addScaled(change, -1, lastReduced);
                curvature.learn(lastStep, change);
            }
            double left = exhausted ? 0 : Dense.largest(reduced);
            int released = release(left);
            if (released < 0 && left <= OPTIMALITY) {
                return phaseOne ? Status.INFEASIBLE : Status.OPTIMAL;
            }
            lastReduced = released < 0 ? reduced : reducedGradient();
            double[] ofSuperbasics = direction(lastReduced, released);
            double[] direction = partition.follow(ofSuperbasics);
            Limit limit = limit(direction);
            double step = phaseOne ? limit.step() : lineSearch(value, direction, limit.step());
            if (!Double.isFinite(step)) {
                return Status.UNKNOWN;
            }
            Dense.addScaled(partition.point, step, direction);
            boolean blocked = step == limit.step();
            // If not even the steepest descent gains anything, rounding hides what is left in this subspace.
            exhausted = !blocked && step == 0 && curvature.isFresh();
            if (exhausted && released >= 0) {
                return Status.OPTIMAL;
            }
            stalls = step * Dense.largest(direction) <= Partition.ON_BOUND ? stalls + 1 : 0;
            lastStep = blocked || step == 0
                    ? new double[0]
                    : Arrays.stream(ofSuperbasics).map(entry -> step * entry).toArray();
            if (lastStep.length == 0) {
                curvature.forget();
            }
            if (blocked) {
                partition.block(limit.variable(), direction);
                partition.maintain();
            }
        }
        evaluate();
        return phaseOne ? Status.UNKNOWN : Status.FEASIBLE;
    }

    private double evaluate() {
        Arrays.fill(gradient, 0);
        phaseOne = false;
        for (int basic : partition.basics) {
            gradient[basic] = breach(basic);
            phaseOne |= gradient[basic] != 0;
        }
        double value = phaseOne ? 0 : objective.evaluate(partition.point, gradient);
        prices = partition.prices(gradient);
        return value;
    }

    /** 1 above the upper bound, -1 below the lower, and otherwise 0. */
    private int breach(int variable) {
        double allowed = 10 * Partition.ON_BOUND;
        return partition.point[variable] > partition.upper[variable] + allowed
                ? 1
                : partition.point[variable] < partition.lower[variable] - allowed ? -1 : 0;
    }

    private double reduced(int variable) {
        return gradient[variable] - partition.columns.get(variable).dot(prices);
    }

    private double[] reducedGradient() {
        return partition.superbasics.stream().mapToDouble(this::reduced).toArray();
    }

    /** Step 8: frees the non-basic variable with the best price, if that is worth more than what is left. Returns it, or -1. */
    private int release(double left) {
        boolean bland = stalls >= STALLS_BEFORE_BLAND;
        int best = -1;
        double bestGain =
                bland && left > OPTIMALITY ? Double.POSITIVE_INFINITY : Math.max(OPTIMALITY, left / SUBSPACE_SHARE);
        for (int j = 0; j < gradient.length && !(bland && best >= 0); j++) {
            if (partition.isNonbasic(j) && partition.lower[j] < partition.upper[j]) {
                double gain = partition.point[j] - partition.lower[j] < partition.upper[j] - partition.point[j]
                        ? -reduced(j)
                        : reduced(j);
                best = gain > bestGain ? j : best;
                bestGain = Math.max(gain, bestGain);
            }
        }
        if (best >= 0) {
            partition.release(best);
            curvature.forget();
        }
        return best;
    }

    /** A variable that has just been freed moves alone, as in the simplex method, so that it surely leaves its bound. */
    private double[] direction(double[] reduced, int released) {
        if (released >= 0 && (phaseOne || stalls > 0)) {
            double[] alone = new double[reduced.length];
            alone[alone.length - 1] = -reduced[alone.length - 1];
            return alone;
        }
        return curvature.direction(reduced);
    }

    /** Step 6. In phase one, a variable that is outside its bounds limits the step where it comes back to them. */
    private Limit limit(double[] direction) {
        Limit limit = new Limit(Double.POSITIVE_INFINITY, -1);
        double negligible = 1e-10 * Dense.largest(direction);
        for (int j = 0; j < direction.length; j++) {
            double rate = Math.abs(direction[j]);
            if (rate > negligible && breach(j) * direction[j] <= 0) {
                boolean toUpper = breach(j) == 0 ? direction[j] > 0 : breach(j) > 0;
                double room = Math.signum(direction[j])
                        * ((toUpper ? partition.upper[j] : partition.lower[j]) - partition.point[j]);
                double step = room <= Partition.ON_BOUND ? 0 : room / rate;
                // Ties go to the larger pivot, or under Bland's rule to the first.
                boolean tie = step == limit.step()
                        && step < Double.POSITIVE_INFINITY
                        && stalls < STALLS_BEFORE_BLAND
                        && rate > Math.abs(direction[limit.variable()]);
                limit = step < limit.step() || tie ? new Limit(step, j) : limit;
            }
        }
        return limit;
    }

    /** Step 7: secant steps on the slope, which stays accurate long after differences of the value are lost in rounding. */
    private double lineSearch(double value, double[] direction, double longest) {
        double firstSlope = Dense.dot(gradient, direction);
        double[] trialGradient = new double[gradient.length];
        double low = 0;
        double lowSlope = firstSlope;
        double high = Double.POSITIVE_INFINITY;
        double highSlope = Double.NaN;
        double step = Math.min(1, longest);
        for (int trial = 0; trial < LINE_SEARCH_STEPS && firstSlope < 0 && longest > 0; trial++) {
            double[] point = partition.point.clone();
            Dense.addScaled(point, step, direction);
            boolean lower = objective.evaluate(point, trialGradient) <= value + 1e-12 * Math.abs(value);
            double slope = Dense.dot(trialGradient, direction);
            if (lower && (Math.abs(slope) <= -0.1 * firstSlope || (slope < 0 && step == longest))) {
                return step;
            }
            if (lower && slope < 0) {
                low = step;
                lowSlope = slope;
            } else {
                high = step;
                highSlope = slope;
            }
            double share = highSlope > 0 ? Math.max(1e-3, Math.min(0.99, lowSlope / (lowSlope - highSlope))) : 0.5;
            step = high < Double.POSITIVE_INFINITY ? low + share * (high - low) : Math.min(longest, 8 * step);
        }
        return high == Double.POSITIVE_INFINITY && low > 0 ? longest : low;
    }

    double[] prices() {
        return prices;
    }

    int iterations() {
        return iterations;
    }
}
