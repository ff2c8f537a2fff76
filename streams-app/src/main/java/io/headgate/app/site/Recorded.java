package io.headgate.app.site;

import java.time.Instant;
import java.util.OptionalDouble;

/** What really happened around a plant, for a simulation to follow. */
public interface Recorded {
    /** When the simulation begins. */
    Instant start();

    /** The mean of a demand, in the units that {@link Site#unitsOf} names. Gaps are filled from earlier days. */
    double demand(String id, Instant from, Instant to);

    /** A sensor's last believable value up to this time, in its own unit. */
    OptionalDouble reading(Sensor sensor, Instant time);
}
