package io.headgate.app.process;

import io.headgate.app.site.state.Alerts;
import io.headgate.app.stored.PlantMove;
import io.headgate.schemas.Severity;
import io.headgate.solvers.Wording;
import io.headgate.solvers.process.Observation;
import io.headgate.solvers.process.Optimiser;
import io.headgate.solvers.process.ProcessModel;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The site's own check of its measurements against the limits on outputs, and the alert that a breach raises. */
record LimitWatch(ProcessModel model, Alerts alerts) {
    private static final String ALERT = "limit-breached";

    /** Judges a settled move. The alert stands until a move keeps every limit. */
    void whileSearching(PlantMove move) {
        List<String> breached = orNone(() -> model.limitsBreached(observation(move), true));
        if (!breached.isEmpty()) {
            raise(breached, "The search is under way.");
        } else if (notKept(move).isEmpty()) {
            alerts.clear(ALERT, "");
        }
    }

    /** Returns whether a resting plant has crossed a limit. */
    boolean atRest(PlantMove lately) {
        List<String> breached = orNone(() -> model.limitsBreached(observation(lately), false));
        if (!breached.isEmpty()) {
            raise(breached, "It has drifted there, so the search starts again.");
        }
        return !breached.isEmpty();
    }

    /** Reports a search that has ended outside these limits. */
    void stranded(List<String> broken) {
        raise(broken, "The search ended there.");
    }

    List<String> notKept(PlantMove move) {
        return orNone(() -> model.limitsNotKept(observation(move)));
    }

    /** Whether there is a point to go back to. */
    boolean hasRefuge(List<PlantMove> history) {
        List<Observation> moves = history.stream().map(LimitWatch::observation).toList();
        return !orNone(() -> Optimiser.refuge(model, moves).stream().toList()).isEmpty();
    }

    private void raise(List<String> limits, String sequel) {
        alerts.raise(
                ALERT,
                "",
                Severity.CRITICAL,
                "The plant is measured outside "
                        + limits.stream().map(Wording::quote).collect(Collectors.joining(" and ")) + ". " + sequel
                        + " Check the product.");
    }

    /** A formula without a value has its own alert, and makes the site fall back. */
    private static <T> List<T> orNone(Supplier<List<T>> judgement) {
        try {
            return judgement.get();
        } catch (ArithmeticException undefined) {
            return List.of();
        }
    }

    private static Observation observation(PlantMove move) {
        return new Observation(unboxed(move.getSetPoints()), unboxed(move.getOutputs()), unboxed(move.getErrors()));
    }

    private static double[] unboxed(List<Double> values) {
        return values.stream().mapToDouble(Double::doubleValue).toArray();
    }
}
