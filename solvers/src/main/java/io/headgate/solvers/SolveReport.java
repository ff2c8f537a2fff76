package io.headgate.solvers;

import java.util.Optional;

/**
 * A solver's solution, with how it came about.
 *
 * @param <T> the solver's own type of solution
 * @param library the library that solved its linear and integer programs, {@code or-tools} or {@code ojalgo}; empty for
 *     a method that uses none
 */
public record SolveReport<T>(T solution, StopReason stopReason, Optional<String> library) {
    /** For a method that uses no library's solver. */
    public SolveReport(T solution, StopReason stopReason) {
        this(solution, stopReason, Optional.empty());
    }
}
