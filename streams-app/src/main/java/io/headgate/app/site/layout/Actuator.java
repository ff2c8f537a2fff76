package io.headgate.app.site.layout;

import io.headgate.app.input.Node;
import io.headgate.app.input.Units;
import io.headgate.solvers.Wording;
import java.util.Optional;

/**
 * Something that takes set-points, with its hard limits.
 *
 * @param resting the declared safe value, or else the value that is advised, and never written, when nothing is known
 * @param safeDeclared whether the site file declares a safe value. Without one, the plant is handed back to its PLC.
 * @param feedback empty if no meter shows what it really does
 */
public record Actuator(
        String id,
        Units units,
        double min,
        double max,
        double resting,
        boolean safeDeclared,
        Optional<Feedback> feedback) {
    /** An upper limit of this size or more stands for none. */
    private static final double UNLIMITED = 1e6;

    /**
     * The meter of an actuator. It follows its set-point if it shows between these multiples of it.
     *
     * @param tag of a sensor in the actuator's own unit
     */
    public record Feedback(String tag, double leastShare, double mostShare) {
        /** For a flow that a local control loop holds at its set-point, and that demand may push about. */
        public static Feedback ofControlled(String tag) {
            return new Feedback(tag, 0.7, 1.3);
        }

        /** For a link that may carry anything while it is on: a valve, or a pump whose flow a hydraulic model judges. */
        public static Feedback ofOpened(String tag) {
            return new Feedback(tag, -4, 4);
        }

        /** For a pump that is on or off, whose rating may be rough. Only running or not is judged. */
        public static Feedback ofSwitched(String tag) {
            return new Feedback(tag, 0.2, 4);
        }
    }

    /** An actuator with no meter. {@code declared} is the site file's key for its safe value, which may be absent. */
    public static Actuator of(String id, Units units, double min, double max, double resting, Optional<Node> declared) {
        return new Actuator(id, units, min, max, resting, declared.isPresent(), Optional.empty());
    }

    public Actuator with(Feedback meter) {
        return new Actuator(id, units, min, max, resting, safeDeclared, Optional.of(meter));
    }

    public boolean allows(double value) {
        return value >= min && value <= max;
    }

    public boolean hasUpperLimit() {
        return max < UNLIMITED;
    }

    public String range() {
        return Wording.number(min) + " to " + Wording.number(max) + " " + units.unit();
    }
}
