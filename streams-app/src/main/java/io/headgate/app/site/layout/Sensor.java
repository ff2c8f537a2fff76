package io.headgate.app.site.layout;

import io.headgate.app.input.Dimension;
import io.headgate.app.signal.Sort;
import io.headgate.app.signal.Totaliser;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A tag that a site listens to.
 *
 * @param units the units that it accepts, for messages
 * @param min the least believable value, after conversion
 * @param required whether a cycle waits for it even if it has never reported
 * @param parts sensors of volume whose sum stands for a reading of this one
 */
public record Sensor(
        String tag,
        Conversion conversion,
        String units,
        double min,
        double max,
        boolean required,
        List<Sensor> parts,
        Metering metering) {
    /** The unit of a run status, which is 1 or 0. A status may also come with no unit. */
    public static final String STATUS_UNIT = "status";

    /** A sensor whose tag is its asset's name, and of whose readings the site file says nothing. */
    public Sensor(String tag, Conversion conversion, String units, double min, double max, boolean required) {
        this(tag, conversion, units, min, max, required, List.of(), Metering.of(tag));
    }

    @FunctionalInterface
    public interface Conversion {
        /** The value in the site's own unit, or NaN if this unit does not suit the sensor. */
        double apply(double value, String unit);
    }

    /**
     * What the site file says of a sensor's readings.
     *
     * @param asset the id of what it measures
     * @param sort empty where it is to be inferred
     * @param rollOver where a totaliser starts again from zero, in the unit of its readings, or NaN to infer that
     * @param whenRunning the value for which a run status of 1 stands, or NaN if the sensor takes no status
     */
    public record Metering(String asset, Optional<Sort> sort, double rollOver, double whenRunning) {
        public static Metering of(String asset) {
            return new Metering(asset, Optional.empty(), Double.NaN, Double.NaN);
        }
    }

    /** How a reading in some unit gives the sensor's value. */
    public enum Form {
        /** It is the value. */
        DIRECT,
        /** It is a volume or an energy, and the value is its rate. */
        AMOUNT,
        /** It says whether the asset runs. */
        STATUS,
        /** The unit does not suit the sensor. */
        UNSUITABLE
    }

    /** Those whose readings a plant must send for this one to have a value. */
    public List<Sensor> instruments() {
        return parts.isEmpty() ? List.of(this) : parts;
    }

    public Sensor withParts(List<Sensor> others) {
        return new Sensor(tag, conversion, units, min, max, required, others, metering);
    }

    public Sensor optional() {
        return new Sensor(tag, conversion, units, min, max, false, parts, metering);
    }

    /** The sensor, which then also takes a run status, as this value or zero. */
    public Sensor runningAt(double value) {
        Metering withStatus = new Metering(metering.asset, metering.sort, metering.rollOver, value);
        return new Sensor(tag, conversion, units, min, max, required, parts, withStatus);
    }

    public boolean accepts(String unit) {
        return !Double.isNaN(conversion.apply(1, unit));
    }

    /** Whether it measures a flow or a power, whose integral matters more than its latest value. */
    public boolean measuresRate() {
        return (accepts(Dimension.FLOW.unit()) || accepts(Dimension.POWER.unit())) && !accepts(Dimension.VOLUME.unit());
    }

    /** Whether it measures what a tank or a reservoir holds. */
    public boolean measuresStorage() {
        return accepts(Dimension.VOLUME.unit()) && accepts("%") && !accepts(Dimension.FLOW.unit());
    }

    public boolean believes(double value) {
        return value >= min && value <= max;
    }

    public Form formOf(String unit) {
        if (accepts(unit)) {
            return Form.DIRECT;
        }
        if (unit.isBlank() || unit.strip().equalsIgnoreCase(STATUS_UNIT)) {
            return Double.isNaN(metering.whenRunning) ? Form.UNSUITABLE : Form.STATUS;
        }
        return accepts(Totaliser.rateUnit(unit)) ? Form.AMOUNT : Form.UNSUITABLE;
    }

    /** The value for a run status, or NaN unless that is 0 or 1. */
    public double valueOfStatus(double status) {
        return status == 0 || status == 1 ? status * metering.whenRunning : Double.NaN;
    }

    /** The readings by which a simulated instrument tells a site of a steady value between two times. */
    public List<SensorReading> readingsOf(String site, Instant from, Instant to, double value, String unit) {
        boolean standsForTheTimeBefore = metering.sort
                .filter(sort -> sort != Sort.MEAN_ENDING && sort != Sort.TOTAL)
                .isEmpty();
        return (standsForTheTimeBefore ? Stream.of(to) : Stream.of(from.plusMillis(1), to))
                .map(time -> new SensorReading(site, tag, time, value, unit, Quality.GOOD))
                .toList();
    }
}
