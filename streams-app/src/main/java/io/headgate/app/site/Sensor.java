package io.headgate.app.site;

/**
 * A tag that a site listens to.
 *
 * @param units the units that it accepts, for messages
 * @param min the least believable value, after conversion
 * @param required whether a cycle waits for it even if it has never reported
 */
public record Sensor(String tag, Conversion conversion, String units, double min, double max, boolean required) {
    @FunctionalInterface
    public interface Conversion {
        /** The value in the site's own unit, or NaN if this unit does not suit the sensor. */
        double apply(double value, String unit);
    }
}
