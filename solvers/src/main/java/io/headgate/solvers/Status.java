package io.headgate.solvers;

/** What a solver can say about its answer. */
public enum Status {
    /** Meets every limit, and converged or proved within tolerance. */
    OPTIMAL,
    /** Meets every limit; the budget ended first, or the optimum is only local. */
    FEASIBLE,
    /** Proved to have no solution. */
    INFEASIBLE,
    /** Neither a solution nor a proof. */
    UNKNOWN
}
