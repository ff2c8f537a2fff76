package io.headgate.solvers.numerics;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A local minimum of a small smooth problem with inequalities and bounds: SQP with damped BFGS, an exact penalty and a
 * second-order correction. It backs away from points where the problem is undefined.
 */
public final class Sqp {
    private static final int MAX_ITERATIONS = 200;
    private static final double LEAST_STEP = 1e-10;

    /** A problem at one point. Limits are met where they are at most zero. */
    public record Values(double cost, double[] gradient, double[] limits, double[][] jacobian) {
        public double breach() {
            return Arrays.stream(limits).map(limit -> Math.max(0, limit)).sum();
        }

        boolean isFinite() {
            return Double.isFinite(cost + Dense.largest(gradient) + Dense.largest(limits) + Dense.norm(jacobian));
        }
    }

    /** The best point found. It need not meet the limits, if nothing nearby does. */
    public record Result(double[] point, Values values, double[] multipliers) {}

    private final Function<double[], Values> problem;
    private final double[] lower;
    private final double[] upper;
    private final double[] scale;
    private final double leastStep;

    private Sqp(Function<double[], Values> problem, double[] lower, double[] upper, double[] scale, double leastStep) {
        this.leastStep = leastStep;
        this.problem = problem;
        this.lower = lower;
        this.upper = upper;
        this.scale = scale;
    }

    /**
     * Minimises from a start at which the problem is defined.
     *
     * @param problem may throw {@link ArithmeticException} where it is not
     * @param scale a sizeable change of each variable
     */
    public static Result minimise(
            Function<double[], Values> problem, double[] start, double[] lower, double[] upper, double[] scale) {
        return minimise(problem, start, lower, upper, scale, MAX_ITERATIONS, LEAST_STEP);
    }

    /** Minimises roughly: it stops after so many iterations, or at a step of fewer scales than {@code leastStep}. */
    public static Result minimise(
            Function<double[], Values> problem,
            double[] start,
            double[] lower,
            double[] upper,
            double[] scale,
            int maxIterations,
            double leastStep) {
        Sqp solver = new Sqp(problem, lower, upper, scale, leastStep);
        return solver.from(solver.moved(start, new double[start.length], 0), maxIterations);
    }

    private Result from(double[] start, int maxIterations) {
        double[] point = start;
        Values values = problem.apply(point);
        if (!values.isFinite()) {
            throw new ArithmeticException("The problem is not finite at its starting point.");
        }
        double[] multipliers = new double[values.limits().length];
        double[][] hessian = firstHessian(values);
        double penalty = 0;
        boolean fresh = true;
        for (int iteration = 0; iteration < maxIterations && point.length > 0; iteration++) {
            Interruption.check();
            ElasticQp.Step step = step(point, values, values.limits(), hessian);
            multipliers = step.multipliers();
            if (length(step.direction()) < leastStep) {
                break;
            }
            penalty = Math.max(1.5 * Dense.largest(multipliers), (penalty + Dense.largest(multipliers)) / 2);
            Optional<Result> next = lineSearch(point, values, step, hessian, penalty);
            if (next.isEmpty() && (fresh || length(step.direction()) < 1e-7)) {
                break;
            }
            fresh = next.isEmpty();
            if (fresh) {
                hessian = firstHessian(values);
                continue;
            }
            double[] taken = next.get().point().clone();
            Dense.addScaled(taken, -1, point);
            double[] change = lagrangianGradient(next.get().values(), multipliers);
            Dense.addScaled(change, -1, lagrangianGradient(values, multipliers));
            DampedBfgs.update(hessian, taken, change);
            point = next.get().point();
            values = next.get().values();
        }
        return new Result(point, values, multipliers);
    }

    /** Makes the first step about one scale long. */
    private double[][] firstHessian(Values values) {
        double slope = IntStream.range(0, scale.length)
                .mapToDouble(i -> Math.abs(values.gradient()[i] * scale[i]))
                .max()
                .orElse(0);
        double size =
                Math.max(slope, Math.max(1e-4 * Math.abs(values.cost()), values.breach() > 0 && slope < 1e-3 ? 1 : 0));
        return Dense.diagonal(scale.length, i -> (size > 0 ? size : 1) / (scale[i] * scale[i]));
    }

    private ElasticQp.Step step(double[] point, Values values, double[] limits, double[][] hessian) {
        ElasticQp program = new ElasticQp(hessian, values.gradient());
        for (int i = 0; i < limits.length; i++) {
            program.addRow(limits[i], values.jacobian()[i], 0);
        }
        return program.solve(
                IntStream.range(0, point.length)
                        .mapToDouble(i -> Math.max(-10 * scale[i], lower[i] - point[i]))
                        .toArray(),
                IntStream.range(0, point.length)
                        .mapToDouble(i -> Math.min(10 * scale[i], upper[i] - point[i]))
                        .toArray());
    }

    private Optional<Result> lineSearch(
            double[] point, Values values, ElasticQp.Step step, double[][] hessian, double penalty) {
        double merit = values.cost() + penalty * values.breach();
        double[] linear = Dense.times(values.jacobian(), step.direction());
        double left = IntStream.range(0, linear.length)
                .mapToDouble(i -> Math.max(0, values.limits()[i] + linear[i]))
                .sum();
        double slope = Math.min(0, Dense.dot(values.gradient(), step.direction()) + penalty * (left - values.breach()));
        for (double share = 1; share * length(step.direction()) > leastStep / 10; share /= 3) {
            double needed = merit + 1e-4 * share * slope;
            Predicate<Result> good =
                    trial -> trial.values().cost() + penalty * trial.values().breach() < needed;
            Optional<Result> trial = at(moved(point, step.direction(), share));
            if (share == 1
                    && trial.isPresent()
                    && !good.test(trial.get())
                    && trial.get().values().breach() > 0) {
                // The limits' curvature alone can spoil a good step, so it is tried again with their true values.
                double[] shifted = trial.get().values().limits().clone();
                Dense.addScaled(shifted, -1, linear);
                trial = at(moved(point, step(point, values, shifted, hessian).direction(), 1));
            }
            if (trial.filter(good).isPresent()) {
                return trial;
            }
        }
        return Optional.empty();
    }

    private Optional<Result> at(double[] point) {
        try {
            return Optional.of(problem.apply(point))
                    .filter(Values::isFinite)
                    .map(values -> new Result(point, values, new double[0]));
        } catch (ArithmeticException undefined) {
            return Optional.empty();
        }
    }

    private static double[] lagrangianGradient(Values values, double[] multipliers) {
        double[] gradient = values.gradient().clone();
        for (int i = 0; i < multipliers.length; i++) {
            Dense.addScaled(gradient, multipliers[i], values.jacobian()[i]);
        }
        return gradient;
    }

    private double[] moved(double[] point, double[] direction, double share) {
        return IntStream.range(0, point.length)
                .mapToDouble(i -> Math.max(lower[i], Math.min(upper[i], point[i] + share * direction[i])))
                .toArray();
    }

    private double length(double[] step) {
        return IntStream.range(0, step.length)
                .mapToDouble(i -> Math.abs(step[i]) / scale[i])
                .max()
                .orElse(0);
    }
}
