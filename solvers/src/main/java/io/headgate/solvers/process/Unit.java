package io.headgate.solvers.process;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import java.util.List;
import java.util.Map;

/**
 * One unit of a process, as its engineer writes it. Its formulas may use its own set-points, inputs, parameters and
 * outputs, and names are unique across the process.
 *
 * @param inputs the output that each input is connected to
 * @param parameters the first guess of each, from which estimation starts
 * @param constraints inequalities, or equations among set-points. One among set-points alone is never broken. The
 *     default method moves only where the others are likely to hold.
 * @param crossableConstraints inequalities that may be crossed while searching, and hold once the search has ended
 */
public record Unit(
        String id,
        List<SetPoint> setPoints,
        Map<String, String> inputs,
        Map<String, Double> parameters,
        List<Output> outputs,
        String cost,
        List<String> constraints,
        List<String> crossableConstraints) {
    /** A unit none of whose constraints may be crossed. */
    public Unit(
            String id,
            List<SetPoint> setPoints,
            Map<String, String> inputs,
            Map<String, Double> parameters,
            List<Output> outputs,
            String cost,
            List<String> constraints) {
        this(id, setPoints, inputs, parameters, outputs, cost, constraints, List.of());
    }

    /** The limits and {@code maxMove}, the most that one move may change it, may be infinite. */
    public record SetPoint(String name, double initial, double min, double max, double maxMove) {
        /**
         * Checks one set-point on its own.
         *
         * @throws InvalidModelException if it starts outside its limits, or cannot move
         */
        public SetPoint {
            if (!(min <= initial && initial <= max && Double.isFinite(initial) && maxMove > 0)) {
                throw new InvalidModelException(
                        maxMove > 0 ? "initial" : "maxMove",
                        "set-point " + Wording.quote(name) + " starts at " + Wording.number(initial) + ", with limits "
                                + Wording.number(min) + " to " + Wording.number(max) + " and moves of "
                                + Wording.number(maxMove) + ".",
                        "Start it within its limits, and let it move by more than 0.");
            }
        }

        /** A sizeable change of the set-point: its range, or without one the size of its initial value. */
        public double scale() {
            return min < max && Double.isFinite(max - min) ? max - min : Math.max(1, Math.abs(initial));
        }
    }

    /**
     * A result of the unit's model.
     *
     * @param formula its value, or an equation with "=" that holds at its value
     * @param initial where the search for an equation's solution starts
     */
    public record Output(String name, String formula, double initial, boolean measured) {}
}
