package io.headgate.app.site;

import java.util.List;

/**
 * A tag that a site listens to.
 *
 * @param units the units that it accepts, for messages
 * @param min the least believable value, after conversion
 * @param required whether a cycle waits for it even if it has never reported
 * @param parts sensors of volume whose sum stands for a reading of this one
 */
public record Sensor(
        String tag, Conversion conversion, String units, double min, double max, boolean required, List<Sensor> parts) {
    public Sensor(String tag, Conversion conversion, String units, double min, double max, boolean required) {
        this(tag, conversion, units, min, max, required, List.of());
    }

    /** Those whose readings a plant must send for this one to have a value. */
    public List<Sensor> instruments() {
        return parts.isEmpty() ? List.of(this) : parts;
    }

    @FunctionalInterface
    public interface Conversion {
        /** The value in the site's own unit, or NaN if this unit does not suit the sensor. */
        double apply(double value, String unit);
    }
}
