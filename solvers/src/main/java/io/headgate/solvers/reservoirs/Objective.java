package io.headgate.solvers.reservoirs;

import io.headgate.solvers.numerics.Dense;

/** A smooth function of all of a program's variables. */
public interface Objective {
    /** Returns the value, and sets every entry of the gradient that belongs to the program. */
    double evaluate(double[] point, double[] gradient);

    /**
     * Adds a positive semidefinite estimate of the Hessian among one stage's variables, counted from {@code first}. Only
     * the interior-point start reads it. Leaving it out is right for a linear objective, and slow for others.
     */
    default void addCurvature(double[] point, int stage, int first, double[][] block) {}

    /** The sum of each variable times its cost. The array is not copied. */
    static Objective linear(double[] costs) {
        return (point, gradient) -> {
            System.arraycopy(costs, 0, gradient, 0, costs.length);
            return Dense.dot(costs, point);
        };
    }
}
