package io.headgate.app.process;

import io.headgate.app.site.Answer;
import io.headgate.app.site.JsonAnswer;
import io.headgate.solvers.Status;
import io.headgate.solvers.Wording;
import io.headgate.solvers.process.Observation;
import io.headgate.solvers.process.Optimiser;
import io.headgate.solvers.process.ProcessModel;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The results of a process case. An optimum found this way is local, so its status is {@code feasible} at best. */
final class ProcessAnswer {
    /** A limit on outputs counts as met within this, plus the noise of one sample. */
    private static final double ALLOWED_BREACH = 1e-3;

    private ProcessAnswer() {}

    /** After a whole run on a simulated plant, whose true cost is the objective. */
    static Answer finished(
            ProcessModel model, Optimiser.Outcome outcome, TruePlant plant, double noise, double seconds) {
        Map<String, Object> json = new LinkedHashMap<>();
        Status status = Status.UNKNOWN;
        String reason = reasonOf(outcome);
        if (!outcome.moves().isEmpty()) {
            double[] last = outcome.moves().get(outcome.moves().size() - 1).setPoints();
            try {
                double[] state = plant.state(last);
                json.put("objective", model.cost(state));
                Optional<String> broken = model.brokenLimit(state, ALLOWED_BREACH + noise);
                boolean ended = outcome.ending() == Optimiser.Ending.CONVERGED
                        || outcome.ending() == Optimiser.Ending.EXHAUSTED;
                status = ended && broken.isEmpty() ? Status.FEASIBLE : Status.UNKNOWN;
                reason += broken.map(limit -> " The plant ends outside " + Wording.quote(limit) + ".")
                        .orElse("");
            } catch (ArithmeticException undefined) {
                reason = String.valueOf(undefined.getMessage());
            }
            json.put("setPoints", named(model, last));
        }
        if (outcome.systemIterations() > 0) {
            json.put("systemIterations", outcome.systemIterations());
            json.put("optimisations", outcome.optimisations());
        }
        json.put(
                "plantMoves",
                outcome.moves().stream()
                        .map(move -> named(model, move.setPoints()))
                        .toList());
        return of(status, outcome.ending().name(), reason, seconds, json);
    }

    /** One step for a real plant. The objective is the cost that was last measured. */
    static Answer advising(ProcessModel model, Optimiser.Advice advice, double seconds) {
        Map<String, Object> json = new LinkedHashMap<>();
        List<Observation> moves = advice.outcome().moves();
        Optional<Observation> last = moves.isEmpty() ? Optional.empty() : Optional.of(moves.get(moves.size() - 1));
        boolean usable = advice.next().isPresent() || advice.outcome().ending() != Optimiser.Ending.UNDEFINED;
        if (usable) {
            last.ifPresent(move -> json.put("objective", measuredCost(model, move.setPoints(), move.outputs())));
            json.put(
                    "setPoints",
                    named(
                            model,
                            advice.next().orElseGet(() -> last.orElseThrow().setPoints())));
        }
        return advice.next().isPresent()
                ? of(Status.FEASIBLE, "moving", "", seconds, json)
                : of(
                        usable ? Status.FEASIBLE : Status.UNKNOWN,
                        advice.outcome().ending().name(),
                        reasonOf(advice.outcome()),
                        seconds,
                        json);
    }

    private static double measuredCost(ProcessModel model, double[] setPoints, double[] outputs) {
        return model.cost(model.measuredState(model.steadyState(setPoints, model.initial()), outputs));
    }

    private static String reasonOf(Optimiser.Outcome outcome) {
        return switch (outcome.ending()) {
            case CONVERGED -> "";
            case EXHAUSTED ->
                "The method had not converged after " + outcome.moves().size() + " plant moves.";
            case DIVERGED -> "The method diverged.";
            case UNDEFINED -> outcome.reason();
        };
    }

    private static Answer of(Status status, String ending, String reason, double seconds, Map<String, Object> rest) {
        JsonAnswer answer = JsonAnswer.of(status, seconds);
        Map<String, Object> json = answer.json();
        json.put("ending", ending.toLowerCase(Locale.ROOT));
        if (!reason.isBlank()) {
            json.put("reason", reason.strip());
        }
        json.putAll(rest);
        return answer;
    }

    private static Map<String, Double> named(ProcessModel model, double[] values) {
        Map<String, Double> named = new LinkedHashMap<>();
        model.setPoints().forEach(setPoint -> named.put(setPoint.name(), values[named.size()]));
        return named;
    }
}
