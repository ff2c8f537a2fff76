package io.headgate.solvers.channel;

import io.headgate.solvers.SolveReport;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.numerics.DampedBfgs;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.ElasticQp;
import java.util.Arrays;
import java.util.List;

/**
 * The paper's second stage: SQP on the peaks with a damped BFGS Hessian and a trust region, where every iterate is
 * certified and cheaper than the last. The parameters are those of its section V-B2, in minutes.
 */
final class FeasibleSqp {
    private static final double FIRST_RADIUS = 5;
    private static final double SUFFICIENT_DECREASE = 0.33;

    /** The paper stops at 0.5, which its first step, from an identity Hessian, can fall short of. */
    private static final double LEAST_STEP = 1e-3;

    private static final int MAX_ITERATIONS = 300;

    /** Peaks further inside than this share of their band are left out of the step. */
    private static final double ACTIVE_MARGIN = 0.06;

    private final SchedulingProblem problem;
    private final Levels levels;
    private final int[] free;

    FeasibleSqp(SchedulingProblem problem, Levels levels) {
        this.problem = problem;
        this.levels = levels;
        free = problem.movable();
    }

    /** The improved shifts, which are a local optimum unless the iterations ran out. */
    SolveReport<double[]> improve(double[] feasible) {
        double[] shifts = feasible;
        double[][] hessian = Dense.diagonal(free.length, i -> 1);
        double radius = FIRST_RADIUS;
        int iteration = 0;
        for (; iteration < MAX_ITERATIONS && free.length > 0; iteration++) {
            List<Levels.Peak> peaks = levels.set(shifts).peaks(ACTIVE_MARGIN);
            ElasticQp.Step step = subproblem(shifts, peaks, hessian, radius);
            double[] before = lagrangianGradient(shifts, peaks, step.multipliers(), shifts);
            double share = lineSearch(shifts, step.direction());
            double length = Dense.largest(step.direction());
            if (share * length < LEAST_STEP) {
                break;
            }
            double[] next = moved(shifts, step.direction(), share);
            double[] change = lagrangianGradient(next, peaks, step.multipliers(), shifts);
            Dense.addScaled(change, -1, before);
            DampedBfgs.update(
                    hessian,
                    Arrays.stream(step.direction()).map(entry -> share * entry).toArray(),
                    change);
            radius = share < 0.25 ? length / 4 : share == 1 && length > 0.99 * radius ? 2 * radius : radius;
            shifts = next;
        }
        return new SolveReport<>(
                shifts, iteration < MAX_ITERATIONS ? StopReason.LOCAL_OPTIMUM : StopReason.ITERATION_LIMIT);
    }

    /** Problem (20). A peak is held a little inside its limit, or the limit's curvature would block every step along it. */
    private ElasticQp.Step subproblem(double[] shifts, List<Levels.Peak> peaks, double[][] hessian, double radius) {
        ElasticQp program = new ElasticQp(hessian, slopes(shifts));
        peaks.forEach(peak -> program.addRow(
                Math.min(peak.excess() + 20 * Levels.CLEARANCE * radius, Math.max(0, peak.excess())),
                levels.gradient(peak, free),
                0));
        return program.solve(
                Arrays.stream(free)
                        .mapToDouble(load ->
                                Math.max(-radius, problem.loads().get(load).minShift() - shifts[load]))
                        .toArray(),
                Arrays.stream(free)
                        .mapToDouble(load ->
                                Math.min(radius, problem.loads().get(load).maxShift() - shifts[load]))
                        .toArray());
    }

    /** The largest share of the step, by halving, that meets (22) and (23); or zero. */
    private double lineSearch(double[] shifts, double[] direction) {
        double slope = Dense.dot(slopes(shifts), direction);
        for (double share = 1; slope < 0 && share * Dense.largest(direction) >= LEAST_STEP; share /= 2) {
            double[] trial = moved(shifts, direction, share);
            if (problem.cost(trial) <= problem.cost(shifts) + SUFFICIENT_DECREASE * share * slope
                    && levels.set(trial).peaks(0).stream().allMatch(peak -> peak.excess() <= Levels.CLEARANCE)
                    && levels.certify(trial)) {
                return share;
            }
        }
        return 0;
    }

    /** The gradient of the paper's Lagrangian (21) at {@code shifts}, for the peaks that were found at {@code origin}. */
    private double[] lagrangianGradient(
            double[] shifts, List<Levels.Peak> peaks, double[] multipliers, double[] origin) {
        levels.set(shifts);
        double[] gradient = slopes(shifts);
        for (int i = 0; i < multipliers.length; i++) {
            Levels.Peak peak = peaks.get(i);
            double carried = peak.carrier() < 0 ? 0 : shifts[peak.carrier()] - origin[peak.carrier()];
            Dense.addScaled(
                    gradient,
                    multipliers[i],
                    levels.gradient(
                            new Levels.Peak(peak.output(), peak.side(), peak.time() + carried, peak.carrier(), 0),
                            free));
        }
        return gradient;
    }

    private double[] slopes(double[] shifts) {
        return Arrays.stream(free)
                .mapToDouble(load -> problem.loads().get(load).cost().slope(shifts[load]))
                .toArray();
    }

    private double[] moved(double[] shifts, double[] direction, double share) {
        double[] moved = shifts.clone();
        for (int i = 0; i < free.length; i++) {
            moved[free[i]] = problem.loads().get(free[i]).clamp(shifts[free[i]] + share * direction[i]);
        }
        return moved;
    }
}
