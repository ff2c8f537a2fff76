package io.headgate.solvers.reservoirs;

import io.headgate.solvers.Status;
import io.headgate.solvers.Wording;
import java.util.List;
import java.util.Optional;

/** The outcome of planning a cascade. */
public sealed interface CascadeSolution {
    Status status();

    /** The kinds of limit, in the order in which they are given up, except that ramps go before minimum volumes. */
    enum Limit {
        FINAL_VOLUME(0, "final volume"),
        MIN_RELEASE(1, "minimum release"),
        MIN_VOLUME(3, "minimum volume"),
        MAX_VOLUME(4, "maximum volume"),
        RAMP(2, "ramp");

        final int rank;
        private final String words;

        Limit(int rank, String words) {
            this.rank = rank;
            this.words = words;
        }

        public String words() {
            return words;
        }
    }

    /** A limit of one asset that a plan breaks, from this step on and by at most this much. */
    record Relaxed(Limit limit, String asset, int step, double amount) {}

    /**
     * Releases, and what follows from them.
     *
     * @param releases as {@code [release][step]}
     * @param volumes as {@code [reservoir][step]}, at each step's end
     * @param waterValues as {@code [reservoir][step]}: how much the objective would fall for one more unit of inflow
     * @param cause why limits had to be relaxed, if they were
     */
    record Plan(
            Status status,
            double objective,
            double[][] releases,
            double[][] volumes,
            double[] power,
            double[][] waterValues,
            List<Relaxed> relaxed,
            Optional<Impossible> cause,
            int iterations,
            int interiorIterations)
            implements CascadeSolution {}

    /**
     * No plan was found. If the status is infeasible, this is the first place at which water runs short, when it is made
     * to run short as late as possible.
     *
     * @param shortfall there; negative if there is water that cannot be released
     * @param total over all reservoirs and steps
     * @param proof as {@code [reservoir][step]}: weights under which the balances add up to a contradiction. If any
     *     release has a ramp, a row for each release follows, which weighs its change into each step.
     */
    record Impossible(Status status, String reservoir, int step, double shortfall, double total, double[][] proof)
            implements CascadeSolution {
        public String reason() {
            if (status != Status.INFEASIBLE) {
                return "The budget ended before any plan was found. Raise maxIterations.";
            }
            return "reservoir " + Wording.quote(reservoir)
                    + (shortfall > 0 ? " runs short at step " : " overflows at step ") + step + ", by "
                    + Wording.number(Math.abs(shortfall))
                    + " there and " + Wording.number(total) + " in all. "
                    + (shortfall > 0
                            ? "Lower a minimum release or a final volume, or check the inflows."
                            : "Give it a spillway, or check the inflows.");
        }
    }
}
