package io.headgate.solvers.blend;

import io.headgate.solvers.StopReason;
import io.headgate.solvers.numerics.Interruption;
import java.util.Optional;

/**
 * A linear solver, and what a search may still spend. Work is counted from the programs' sizes and iterations, so it
 * runs out at the same place on any machine. Its unit is about a second of one core. Real time may be limited as well.
 */
final class Budget {
    /** The work of building a program, propagating beforehand and checking its answer, for each unit of its size. */
    private static final double WORK_TO_BUILD = 2e-6;

    /** What is left of that work when a loaded program is solved again. */
    private static final double WORK_TO_SOLVE_AGAIN = 7e-7;

    private final LinearProgram.Solver solver;
    private final Meter meter;
    private final long startNanos = System.nanoTime();
    private final double seconds;
    private final double lastWork;

    /** The work done so far, under a budget and all its shares. */
    private static final class Meter {
        double work;
    }

    private Budget(LinearProgram.Solver solver, Meter meter, double work, double seconds) {
        this.solver = solver;
        this.meter = meter;
        this.seconds = seconds;
        lastWork = meter.work + work;
    }

    /** The settings' budget, which also ends after {@code cutoffSeconds} of real time. */
    static Budget of(LinearProgram.Solver solver, Gces.Settings settings, double cutoffSeconds) {
        return settings.countsWork()
                ? new Budget(solver, new Meter(), settings.seconds(), cutoffSeconds)
                : new Budget(
                        solver, new Meter(), Double.POSITIVE_INFINITY, Math.min(settings.seconds(), cutoffSeconds));
    }

    /** A share of what is left, which spending under either budget uses up. Where work is counted, time is not shared out. */
    Budget share(double fraction) {
        return new Budget(
                solver, meter, fraction * workLeft(), secondsLeft() * (Double.isFinite(lastWork) ? 1 : fraction));
    }

    double workDone() {
        return meter.work;
    }

    double workLeft() {
        return lastWork - meter.work;
    }

    double secondsLeft() {
        Interruption.check();
        return Math.max(0, seconds - (System.nanoTime() - startNanos) / 1e9);
    }

    /** As a library takes it: never zero, and never so long that its clock overflows. */
    long millisecondsLeft() {
        return 1 + (long) (1000 * Math.min(secondsLeft(), Integer.MAX_VALUE));
    }

    void spend(double done) {
        meter.work += done;
    }

    /** The limit that has been reached, if one has. */
    Optional<StopReason> limit() {
        if (secondsLeft() <= 0) {
            return Optional.of(StopReason.TIME_LIMIT);
        }
        return workLeft() <= 0 ? Optional.of(StopReason.ITERATION_LIMIT) : Optional.empty();
    }

    boolean isSpent() {
        return limit().isPresent();
    }

    Optional<LinearProgram.Solution> solve(LinearProgram program) {
        if (isSpent()) {
            return Optional.empty();
        }
        Optional<LinearProgram.Solution> solution = solver.solve(program, this);
        spend(WORK_TO_BUILD * program.size());
        return solution;
    }

    /** Loads a program to be solved several times, by {@link #solveAgain}. */
    LinearProgram.Loaded load(LinearProgram program) {
        spend(WORK_TO_BUILD * program.size());
        return solver.load(program, this);
    }

    Optional<LinearProgram.Solution> solveAgain(LinearProgram program, LinearProgram.Loaded loaded) {
        spend(WORK_TO_SOLVE_AGAIN * program.activeSize());
        return loaded.solve();
    }
}
