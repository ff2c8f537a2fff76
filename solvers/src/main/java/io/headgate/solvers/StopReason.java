package io.headgate.solvers;

/** Why a solve stopped. {@link Status} says what its answer is worth; this says whether more effort could improve it. */
public enum StopReason {
    /** The plan is within the tolerance of the global optimum. */
    CONVERGED,
    /** It was proved that no plan meets the limits. */
    PROVED_INFEASIBLE,
    /** The method converged, on a problem where a better plan may lie elsewhere. A larger budget changes nothing. */
    LOCAL_OPTIMUM,
    /** A method that seeks no optimum ran to its end, such as admitting orders one at a time. */
    COMPLETED,
    /** The method has chosen a move, and needs the plant's response before it can go on. */
    AWAITING_MEASUREMENT,
    /** The budget of iterations, search rounds, integer programs or plant moves ran out. */
    ITERATION_LIMIT,
    /** The budget of branch-and-bound nodes ran out. */
    NODE_LIMIT,
    /** The budget of time ran out, so another run may give another answer. */
    TIME_LIMIT,
    /** The search would have outgrown the memory that it is allowed. */
    MEMORY_LIMIT,
    /** The iteration ran away, or could not settle. */
    DIVERGED,
    /** Rounding, or a value that is not a number, kept the method from going on. */
    NUMERICAL_TROUBLE
}
