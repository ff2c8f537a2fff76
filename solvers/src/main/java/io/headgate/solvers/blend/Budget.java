package io.headgate.solvers.blend;

import java.util.Optional;
import java.util.concurrent.CancellationException;

/** A linear solver with a deadline. */
record Budget(LinearProgram.Solver solver, long endNanos) {
    static Budget of(LinearProgram.Solver solver, double seconds) {
        return new Budget(solver, System.nanoTime() + (long) (seconds * 1e9));
    }

    double secondsLeft() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("The solve was interrupted.");
        }
        return Math.max(0, (endNanos - System.nanoTime()) / 1e9);
    }

    Optional<LinearProgram.Solution> solve(LinearProgram program) {
        return secondsLeft() > 0 ? solver.solve(program, secondsLeft()) : Optional.empty();
    }
}
