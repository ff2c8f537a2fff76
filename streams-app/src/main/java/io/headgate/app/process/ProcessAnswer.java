package io.headgate.app.process;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.ById;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.Wording;
import io.headgate.solvers.process.Observation;
import io.headgate.solvers.process.Optimiser;
import io.headgate.solvers.process.ProcessModel;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A solved process case, key for key as {@code headgate solve} prints it and as a site is sent it. An optimum found by
 * experiment is local, so its status is {@code feasible} at best.
 */
sealed interface ProcessAnswer extends Answer {
    /** A limit on outputs counts as met within this, plus the noise of one sample. */
    double ALLOWED_BREACH = 1e-3;

    enum Ending {
        MOVING,
        CONVERGED,
        EXHAUSTED,
        DIVERGED,
        UNDEFINED;

        static Ending of(Optimiser.Ending ending) {
            return switch (ending) {
                case CONVERGED -> CONVERGED;
                case EXHAUSTED -> EXHAUSTED;
                case DIVERGED -> DIVERGED;
                case UNDEFINED -> UNDEFINED;
            };
        }
    }

    /** A whole run on a simulated plant, whose true cost is the objective. The regression method has no counts. */
    record Run(
            @JsonUnwrapped Summary summary,
            Ending ending,
            @Nullable Double objective,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) Map<String, Double> setPoints,
            @Nullable Integer systemIterations,
            @Nullable Integer optimisations,
            List<Map<String, Double>> plantMoves)
            implements ProcessAnswer {}

    /** One step for a real plant. The objective is the cost that was last measured. */
    record Advice(
            @JsonUnwrapped Summary summary,
            Ending ending,
            @Nullable Double objective,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) Map<String, Double> setPoints)
            implements ProcessAnswer {
        public Advice {
            requireNonNull(ending, "the ending is absent or unknown");
        }
    }

    static Run finished(ProcessModel model, Optimiser.Outcome outcome, TruePlant plant, double noise, double seconds) {
        Status status = Status.UNKNOWN;
        String reason = reasonOf(outcome).strip();
        Double objective = null;
        Optional<double[]> last = lastMove(outcome).map(Observation::setPoints);
        if (last.isPresent()) {
            try {
                double[] state = plant.state(last.get());
                objective = model.cost(state);
                Optional<String> broken = model.brokenLimit(state, ALLOWED_BREACH + noise);
                boolean ended = outcome.ending() == Optimiser.Ending.CONVERGED
                        || outcome.ending() == Optimiser.Ending.EXHAUSTED;
                boolean kept =
                        model.limitsNotKept(lastMove(outcome).orElseThrow()).isEmpty();
                status = ended && kept && broken.isEmpty() ? Status.FEASIBLE : Status.UNKNOWN;
                reason += broken.map(limit -> " The plant ends outside " + Wording.quote(limit) + ".")
                        .orElse("");
            } catch (ArithmeticException undefined) {
                reason = String.valueOf(undefined.getMessage());
            }
        }
        boolean counted = outcome.systemIterations() > 0;
        return new Run(
                Summary.of(status, new SolveReport<>(outcome, outcome.stopReason()), seconds, reason.strip()),
                Ending.of(outcome.ending()),
                objective,
                last.map(values -> named(model, values)).orElse(Map.of()),
                counted ? outcome.systemIterations() : null,
                counted ? outcome.optimisations() : null,
                outcome.moves().stream()
                        .map(move -> named(model, move.setPoints()))
                        .toList());
    }

    static Advice advising(ProcessModel model, Optimiser.Advice advice, double seconds) {
        SolveReport<Optimiser.Advice> report = new SolveReport<>(advice, advice.stopReason());
        boolean moving = advice.next().isPresent();
        Ending ending = moving ? Ending.MOVING : Ending.of(advice.outcome().ending());
        String reason = moving ? "" : reasonOf(advice.outcome()).strip();
        if (ending == Ending.UNDEFINED) {
            return new Advice(Summary.of(Status.UNKNOWN, report, seconds, reason), ending, null, Map.of());
        }
        Optional<Observation> last = lastMove(advice.outcome());
        return new Advice(
                Summary.of(Status.FEASIBLE, report, seconds, reason),
                ending,
                last.map(move -> measuredCost(model, move)).orElse(null),
                named(model, advice.next().orElseGet(() -> last.orElseThrow().setPoints())));
    }

    private static Optional<Observation> lastMove(Optimiser.Outcome outcome) {
        return outcome.moves().stream().reduce((earlier, later) -> later);
    }

    private static double measuredCost(ProcessModel model, Observation move) {
        return model.cost(model.measuredState(model.steadyState(move.setPoints(), model.initial()), move.outputs()));
    }

    private static String reasonOf(Optimiser.Outcome outcome) {
        return switch (outcome.ending()) {
            case CONVERGED -> "";
            case EXHAUSTED ->
                "The method had not converged after " + outcome.moves().size() + " plant moves. " + outcome.reason();
            case DIVERGED -> outcome.reason().isEmpty() ? "The method diverged." : outcome.reason();
            case UNDEFINED -> outcome.reason();
        };
    }

    private static Map<String, Double> named(ProcessModel model, double[] values) {
        return ById.of(ProcessCase.setPointNames(model), index -> values[index]);
    }
}
