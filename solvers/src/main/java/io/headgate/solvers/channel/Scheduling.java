package io.headgate.solvers.channel;

import io.headgate.solvers.Status;
import java.util.Map;
import java.util.Optional;

/**
 * The outcome of scheduling.
 *
 * @param shifts by load, certified over continuous time, if the status is optimal or feasible; otherwise the nearest miss
 * @param bound a lower bound on the cost of any schedule
 * @param obstacle where the nearest miss leaves its limits, if there is no schedule
 * @param figures what the method has to report of its work, by name
 */
public record Scheduling(
        Status status,
        double[] shifts,
        double objective,
        double bound,
        Optional<Certificate.Extreme> obstacle,
        Map<String, Double> figures) {
    /** Whether the shifts are a certified schedule. */
    public boolean hasPlan() {
        return status == Status.OPTIMAL || status == Status.FEASIBLE;
    }

    /** The most that another schedule could save, as a share of this one's cost. It is zero if this one costs nothing. */
    public double gap() {
        return objective > 0 ? (objective - bound) / objective : 0;
    }
}
