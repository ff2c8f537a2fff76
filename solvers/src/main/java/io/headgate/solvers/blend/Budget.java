package io.headgate.solvers.blend;

import io.headgate.solvers.numerics.Interruption;
import java.util.Optional;

/** A linear solver with a deadline. */
record Budget(LinearProgram.Solver solver, long endNanos) {
    static Budget of(LinearProgram.Solver solver, double seconds) {
        return new Budget(solver, System.nanoTime() + (long) (seconds * 1e9));
    }

    double secondsLeft() {
        Interruption.check();
        return Math.max(0, (endNanos - System.nanoTime()) / 1e9);
    }

    Optional<LinearProgram.Solution> solve(LinearProgram program) {
        return secondsLeft() > 0 ? solver.solve(program, secondsLeft()) : Optional.empty();
    }
}
