package io.headgate.solvers;

/** What a solver can say about its answer. */
public enum Status {
    /** Meets every hard limit that the result does not list as relaxed, and converged or proved within tolerance. */
    OPTIMAL,
    /** Meets the same limits; the budget ended first, or the optimum is only local. */
    FEASIBLE,
    /** Proved to have no solution. */
    INFEASIBLE,
    /** Neither a solution nor a proof. */
    UNKNOWN
}
