package io.headgate.solvers.network;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;

/** How a network problem is solved. Immutable; start from {@link #defaults()}. */
public final class SolverSettings {
    /** A twentieth of a percent of the cost is far below the error of any demand forecast. */
    private static final double USUAL_TOLERANCE = 5e-4;

    /** A backstop that bounds the time of a solve that does not converge. */
    private static final int USUAL_MAX_ITERATIONS = 20_000;

    public enum Method {
        /** ADMM with a Riccati sweep over the tree and adaptive penalties. */
        ADMM,
        /** The paper's accelerated dual proximal gradient. Slow when prices outweigh smoothing. */
        APG
    }

    private final Method method;
    private final double tolerance;
    private final int maxIterations;
    private final int threads;
    private final boolean vectorised;
    private final boolean openCl;

    private SolverSettings(
            Method method, double tolerance, int maxIterations, int threads, boolean vectorised, boolean openCl) {
        if (!(tolerance > 0 && tolerance < 1)) {
            throw new InvalidModelException(
                    "tolerance", "tolerance is " + Wording.number(tolerance) + ".", "Use a share between 0 and 1.");
        }
        if (maxIterations < 1) {
            throw new InvalidModelException(
                    "maxIterations", "maxIterations is " + maxIterations + ".", "Use 1 or more.");
        }
        if (threads < 1) {
            throw new InvalidModelException("threads", "threads is " + threads + ".", "Use 1 or more.");
        }
        this.method = method;
        this.tolerance = tolerance;
        this.maxIterations = maxIterations;
        this.threads = threads;
        this.vectorised = vectorised;
        this.openCl = openCl;
        if (openCl && method != Method.ADMM) {
            throw new InvalidModelException(
                    "device", "only the admm method runs on OpenCL.", "Use admm, or solve without OpenCL.");
        }
    }

    /** ADMM on every processor, to a gap of 0.05% or 20,000 iterations. */
    public static SolverSettings defaults() {
        return new SolverSettings(
                Method.ADMM,
                USUAL_TOLERANCE,
                USUAL_MAX_ITERATIONS,
                Runtime.getRuntime().availableProcessors(),
                true,
                false);
    }

    /**
     * These settings with another method.
     *
     * @throws InvalidModelException if OpenCL is chosen and the method is not ADMM
     */
    public SolverSettings withMethod(Method value) {
        return new SolverSettings(value, tolerance, maxIterations, threads, vectorised, openCl);
    }

    /**
     * The duality gap, as a share of the objective, at which a plan counts as optimal.
     *
     * @throws InvalidModelException if it is not strictly between 0 and 1
     */
    public SolverSettings withTolerance(double value) {
        return new SolverSettings(method, value, maxIterations, threads, vectorised, openCl);
    }

    /**
     * The budget. A solve that spends it still returns a plan.
     *
     * @throws InvalidModelException if it is below 1
     */
    public SolverSettings withMaxIterations(int value) {
        return new SolverSettings(method, tolerance, value, threads, vectorised, openCl);
    }

    /**
     * The most threads to use. The answer is the same, bit for bit, for any number.
     *
     * @throws InvalidModelException if it is below 1
     */
    public SolverSettings withThreads(int value) {
        return new SolverSettings(method, tolerance, maxIterations, value, vectorised, openCl);
    }

    /** Whether to use the Vector API where the JVM offers it. The answers agree within rounding. */
    public SolverSettings withVectorApi(boolean value) {
        return new SolverSettings(method, tolerance, maxIterations, threads, value, openCl);
    }

    /**
     * Whether to iterate on an OpenCL device. The answers agree within rounding.
     *
     * @throws InvalidModelException if it is true and the method is not ADMM
     */
    public SolverSettings withOpenCl(boolean value) {
        return new SolverSettings(method, tolerance, maxIterations, threads, vectorised, value);
    }

    public boolean openCl() {
        return openCl;
    }

    public Method method() {
        return method;
    }

    public double tolerance() {
        return tolerance;
    }

    public int maxIterations() {
        return maxIterations;
    }

    public int threads() {
        return threads;
    }

    public boolean vectorised() {
        return vectorised;
    }
}
