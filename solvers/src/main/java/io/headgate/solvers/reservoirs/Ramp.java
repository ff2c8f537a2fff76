package io.headgate.solvers.reservoirs;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;

/** The most by which a release may rise and fall from one step to the next, in the release's unit. Either may be infinite. */
public record Ramp(double up, double down) {
    /** No limit either way. */
    public static final Ramp FREE = new Ramp(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);

    /**
     * Checks the limits.
     *
     * @throws InvalidModelException if either is not positive
     */
    public Ramp {
        if (!(up > 0 && down > 0)) {
            String key = up > 0 ? "maxRampDown" : "maxRampUp";
            throw new InvalidModelException(
                    key,
                    key + " is " + Wording.number(up > 0 ? down : up) + ".",
                    "Give the largest change from one step to the next, above 0, or leave it out for no limit.");
        }
    }

    public boolean isLimited() {
        return Double.isFinite(up) || Double.isFinite(down);
    }
}
