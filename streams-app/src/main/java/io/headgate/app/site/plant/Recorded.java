package io.headgate.app.site.plant;

import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.measure.Measurements;
import java.time.Instant;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** What really happened at a plant in some period, for a simulation to follow or an analysis to weigh. */
public interface Recorded {
    /** How many values {@link #sortedValues} gives at most. */
    int MOST_VALUES = 200_000;

    Instant start();

    Instant end();

    /** The mean of a demand, in the units that {@link SiteLayout#unitsOf} names. Gaps are filled from earlier days. */
    double demand(String id, Instant from, Instant to);

    /** The mean of a demand by its meter or the mass balance, or NaN. */
    double knownDemand(String id, Instant from, Instant to);

    /** The mean price of a kWh, from the history and the site file's tariff in its first tier, or NaN. */
    double price(String tariff, Instant from, Instant to);

    /** The mean price of a kWh by the history alone, or NaN. */
    double market(String tariff, Instant from, Instant to);

    /** A sensor's mean in its own unit, or NaN. */
    double mean(Sensor sensor, Instant from, Instant to);

    /** A sensor's last believable value up to this time, in its own unit. */
    OptionalDouble reading(Sensor sensor, Instant time);

    Measurements cycleEnding(Instant time);

    /** Every cycle of the period, in order. */
    Stream<Measurements> cycles();

    /** Whether a flow is only known as a run status, times the site file's rating. */
    boolean isStatus(Sensor sensor);

    /** A sensor's values at even times through the period, from the least to the greatest. */
    double[] sortedValues(Sensor sensor);
}
