package io.headgate.solvers.process;

import io.headgate.solvers.StopReason;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;

/** Runs a method against a plant, which it knows only through measurements. */
public final class Optimiser {
    public enum Ending {
        CONVERGED,
        /** The budget of moves ran out. */
        EXHAUSTED,
        /** The iteration ran away, or could not settle. */
        DIVERGED,
        /** A formula or a measurement was not a number, or the limits on the set-points left no room. */
        UNDEFINED
    }

    /**
     * How a run ended. The plant is left at the last move.
     *
     * @param moves every set-point vector applied, probes included, with what was measured
     * @param systemIterations the iterations on the plant, without probes (the thesis's IS); zero for the default method
     * @param optimisations the solves of the model (the thesis's IT); zero for the default method
     */
    public record Outcome(
            Ending ending, String reason, List<Observation> moves, int systemIterations, int optimisations) {
        /** The ending in the terms that all solvers share. Experiments on a plant can show only a local optimum. */
        public StopReason stopReason() {
            return switch (ending) {
                case CONVERGED -> StopReason.LOCAL_OPTIMUM;
                case EXHAUSTED -> StopReason.ITERATION_LIMIT;
                case DIVERGED -> StopReason.DIVERGED;
                case UNDEFINED -> StopReason.NUMERICAL_TROUBLE;
            };
        }
    }

    /** What to do after the moves so far: apply {@code next}, or if there is none, stay as the outcome says. */
    public record Advice(Optional<double[]> next, Outcome outcome) {
        /** Why the replay stopped: it awaits the plant's response to {@code next}, or the run has ended. */
        public StopReason stopReason() {
            return next.isPresent() ? StopReason.AWAITING_MEASUREMENT : outcome.stopReason();
        }
    }

    private Optimiser() {}

    /**
     * Moves the plant until the method ends. No move breaks a limit on the set-points alone; limits on outputs may be
     * broken on the way. An {@link ArithmeticException} from a formula or the plant ends the run as {@code UNDEFINED},
     * and any other exception from the plant is passed on.
     *
     * @param maxMoves the budget of plant moves, probes included
     * @param plant is given set-points, and answers once it is steady
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Outcome run(ProcessModel model, Method method, int maxMoves, Function<double[], Observation> plant) {
        Experiment experiment = new Experiment(model, plant, maxMoves);
        Counts counts = new Counts();
        Ending ending;
        String reason = "";
        try {
            ending = converges(experiment, method, counts)
                    ? Ending.CONVERGED
                    : experiment.movesLeft() < 2 ? Ending.EXHAUSTED : Ending.DIVERGED;
        } catch (Experiment.Stop stop) {
            ending = Ending.EXHAUSTED;
        } catch (ArithmeticException undefined) {
            ending = Ending.UNDEFINED;
            reason = String.valueOf(undefined.getMessage());
        }
        return new Outcome(ending, reason, experiment.history(), counts.systemIterations, counts.optimisations);
    }

    /**
     * The next move, for a plant that takes hours to answer. The method is replayed over the history until it asks for
     * a move that is not there, so the history is all the state that it has.
     *
     * @param history what was measured after each earlier advice for the same model and method, in order
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Advice advise(ProcessModel model, Method method, int maxMoves, List<Observation> history) {
        Iterator<Observation> past = history.iterator();
        List<double[]> asked = new ArrayList<>();
        Outcome outcome = run(model, method, maxMoves, setPoints -> {
            if (past.hasNext()) {
                return past.next();
            }
            asked.add(setPoints);
            throw new Experiment.Stop();
        });
        return new Advice(asked.stream().findFirst(), outcome);
    }

    private static boolean converges(Experiment experiment, Method method, Counts counts) {
        if (method instanceof Method.Regression regression) {
            return new TrustRegion(experiment, regression.tolerance()).run();
        } else if (method instanceof Method.TwoStep twoStep) {
            return new TwoStep(experiment, twoStep.iteration(), counts).plain();
        } else if (method instanceof Method.ModifiedTwoStep modified) {
            return new TwoStep(experiment, modified.iteration(), counts).modified();
        } else if (method instanceof Method.TwoLevel twoLevel) {
            return new TwoStep(experiment, twoLevel.iteration(), counts).twoLevel();
        }
        return new Isope(experiment, (Method.Isope) method, counts).run();
    }
}
