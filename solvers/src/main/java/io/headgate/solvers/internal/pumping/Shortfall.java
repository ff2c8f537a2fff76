package io.headgate.solvers.internal.pumping;

import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import java.util.Locale;

/**
 * A limit that a schedule does not keep.
 *
 * @param node the junction or the tank; it means nothing for a step that did not converge
 * @param seconds from the start of the schedule
 */
public record Shortfall(Cause cause, int node, int seconds, double metres) {
    public enum Cause {
        LOW_PRESSURE,
        CUT_OFF,
        LOW_LEVEL,
        HIGH_LEVEL,
        LOW_END_LEVEL,
        UNBALANCED
    }

    /** Whether its metres mean anything. */
    public boolean isMeasured() {
        return cause != Cause.CUT_OFF && cause != Cause.UNBALANCED;
    }

    /** A sentence without its full stop, with the time as the reader knows it. */
    public String words(HydraulicModel model, String time) {
        String id = quote(model.nodes().get(node).id());
        String by = String.format(Locale.ROOT, metres < 0.1 ? " %.3f m " : " %.2f m ", metres);
        return switch (cause) {
            case LOW_PRESSURE -> "Node " + id + " is" + by + "below its least pressure at " + time;
            case CUT_OFF -> "No water reaches node " + id + " at " + time;
            case LOW_LEVEL -> "Tank " + id + " is" + by + "below its least level at " + time;
            case HIGH_LEVEL -> "Tank " + id + " is" + by + "above its greatest level at " + time;
            case LOW_END_LEVEL -> "Tank " + id + " ends" + by + "too low at " + time;
            case UNBALANCED -> "The hydraulics do not converge in the hour from " + time;
        };
    }
}
