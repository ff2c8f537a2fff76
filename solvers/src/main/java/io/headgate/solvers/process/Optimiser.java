package io.headgate.solvers.process;

import io.headgate.solvers.StopReason;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;

/** Runs a method against a plant, which it knows only through measurements. */
public final class Optimiser {
    public enum Ending {
        /** The plant rests at a point that was measured to keep every limit. */
        CONVERGED,
        /** The budget of moves ran out. */
        EXHAUSTED,
        /** The iteration ran away, or could not settle within the limits. */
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

    /** Ends a replay that has reached the present, with the move that it wants. */
    private static final class Awaited extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final double[] setPoints;

        Awaited(double[] setPoints) {
            super(null, null, false, false);
            this.setPoints = setPoints;
        }
    }

    private Optimiser() {}

    /**
     * Moves the plant until the method ends. No move breaks a limit on the set-points alone. The default method moves
     * only where the limits on outputs are likely to hold, and the others may cross them. A method that ends outside a
     * limit goes back to the best point that kept them all, even if the budget is spent.
     *
     * <p>An {@link ArithmeticException} from a formula or the plant ends the run as {@code UNDEFINED},
     * and any other exception from the plant is passed on.
     *
     * @param maxMoves the budget of plant moves, probes included
     * @param plant is given set-points, and answers once it is steady
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Outcome run(ProcessModel model, Method method, int maxMoves, Function<double[], Observation> plant) {
        return run(new Experiment(model, plant, maxMoves), method, new Counts(), Collections.emptyIterator());
    }

    private static Outcome run(Experiment experiment, Method method, Counts counts, Iterator<Observation> unread) {
        Ending ending;
        String reason = "";
        try {
            ending = search(experiment, method, counts);
        } catch (ArithmeticException undefined) {
            ending = Ending.UNDEFINED;
            reason = String.valueOf(undefined.getMessage());
        }
        try {
            unread.forEachRemaining(experiment::adopt);
            Optional<String> trouble = experiment.history().isEmpty() ? Optional.empty() : Landing.retreat(experiment);
            reason = (reason + " " + trouble.orElse("")).strip();
            ending = trouble.isPresent() && ending == Ending.CONVERGED ? Ending.DIVERGED : ending;
        } catch (ArithmeticException undefined) {
            reason = ending == Ending.UNDEFINED ? reason : String.valueOf(undefined.getMessage());
            ending = Ending.UNDEFINED;
        }
        return new Outcome(ending, reason, experiment.history(), counts.systemIterations, counts.optimisations);
    }

    private static Ending search(Experiment experiment, Method method, Counts counts) {
        try {
            if (method instanceof Method.Regression regression) {
                return new Search(experiment, regression.tolerance()).run() ? Ending.CONVERGED : Ending.EXHAUSTED;
            }
            if (converges(experiment, method, counts)) {
                Landing.nudgeInside(experiment);
                return Ending.CONVERGED;
            }
            return experiment.movesLeft() < 2 ? Ending.EXHAUSTED : Ending.DIVERGED;
        } catch (Experiment.Stop stop) {
            return Ending.EXHAUSTED;
        }
    }

    /**
     * The next move, for a plant that takes hours to answer. The history is all the state that a method has. The
     * default method takes any history, and the others are replayed over it until they ask for a move that is not there.
     *
     * @param history what was measured after each earlier advice for the same model and method, in order
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Advice advise(ProcessModel model, Method method, int maxMoves, List<Observation> history) {
        Iterator<Observation> past = history.iterator();
        Experiment experiment = new Experiment(
                model,
                setPoints -> {
                    if (past.hasNext()) {
                        return past.next();
                    }
                    throw new Awaited(setPoints);
                },
                maxMoves);
        if (method instanceof Method.Regression) {
            past.forEachRemaining(experiment::adopt);
        }
        Counts counts = new Counts();
        try {
            return new Advice(Optional.empty(), run(experiment, method, counts, past));
        } catch (Awaited awaited) {
            return new Advice(
                    Optional.of(awaited.setPoints),
                    new Outcome(
                            Ending.EXHAUSTED, "", experiment.history(), counts.systemIterations, counts.optimisations));
        }
    }

    /**
     * The cheapest of these moves that was measured to keep every limit, unless the plant has since shown otherwise.
     *
     * @throws ArithmeticException if a formula is undefined at one of them
     */
    public static Optional<Observation> refuge(ProcessModel model, List<Observation> history) {
        return Search.refuge(Search.current(history.stream()
                        .map(past -> Measurement.of(model, past))
                        .toList()))
                .map(Measurement::observation);
    }

    private static boolean converges(Experiment experiment, Method method, Counts counts) {
        if (method instanceof Method.TwoStep twoStep) {
            return new TwoStep(experiment, twoStep.iteration(), counts).plain();
        } else if (method instanceof Method.ModifiedTwoStep modified) {
            return new TwoStep(experiment, modified.iteration(), counts).modified();
        } else if (method instanceof Method.TwoLevel twoLevel) {
            return new TwoStep(experiment, twoLevel.iteration(), counts).twoLevel();
        }
        return new Isope(experiment, (Method.Isope) method, counts).run();
    }
}
