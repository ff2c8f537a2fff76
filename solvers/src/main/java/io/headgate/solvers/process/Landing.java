package io.headgate.solvers.process;

import io.headgate.solvers.Wording;
import java.util.List;
import java.util.Optional;

/** The last step of every method: a plant is left outside a limit only if no point was measured to keep them all. */
final class Landing {
    /** The thesis's methods approach a limit from either side. They get this many moves to end on the right one. */
    private static final int MOST_NUDGES = 5;

    private Landing() {}

    /** Steps just inside the limits from a point that is just outside them. */
    static void nudgeInside(Experiment experiment) {
        for (int nudge = 0; nudge < MOST_NUDGES; nudge++) {
            List<Measurement> history = Search.current(experiment.measurements());
            Measurement last = history.get(history.size() - 1);
            if (last.keepsLimits()
                    || last.breached(Measurement.ALLOWANCE).findAny().isPresent()) {
                return;
            }
            Surrogate surrogate = new Surrogate(experiment.model, history, last);
            experiment.moveTowards(
                    new StepProblem(surrogate, new Surprises(experiment.model, history)).nearestInside());
        }
    }

    /** If the plant is outside a limit, takes it to the best point that kept them all, and says what happened. */
    static Optional<String> retreat(Experiment experiment) {
        Optional<String> broken = brokenLimit(experiment);
        // Each return either ends inside the limits, or rules out the point that it returned to.
        for (int tries = experiment.history().size();
                tries > 0 && brokenLimit(experiment).isPresent();
                tries--) {
            Optional<Measurement> refuge = Search.refuge(Search.current(experiment.measurements()));
            if (refuge.isEmpty()) {
                break;
            }
            experiment.returnTo(refuge.get().setPoints());
        }
        return brokenLimit(experiment)
                .map(limit -> "No set-points were found that keep " + limit + " and the other limits.")
                .or(() -> broken.map(limit ->
                        "The search ended outside " + limit + ", and went back to set-points that keep every limit."));
    }

    private static Optional<String> brokenLimit(Experiment experiment) {
        return Measurement.of(experiment.model, experiment.last())
                .notKept()
                .mapToObj(i -> Wording.quote(experiment.model.limits.get(i).toString()))
                .findFirst();
    }
}
