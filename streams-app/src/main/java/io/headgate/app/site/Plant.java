package io.headgate.app.site;

import java.time.Instant;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;

/** A simulated plant, with its instruments and its forecast feeds. */
public interface Plant {
    /** Runs on to this time, and returns what it then sends: forecasts first, readings last. */
    List<SpecificRecord> advanceTo(Instant time);

    /** Moves an actuator, which stays there until it is moved again. */
    void set(String asset, double value);
}
