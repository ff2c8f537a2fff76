package io.headgate.app.site.plant;

import io.headgate.schemas.RuleStatus;
import java.time.Instant;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;

/** A simulated plant, with its instruments and its forecast feeds. */
public interface Plant {
    /** Runs on to this time, and returns what it then sends: readings, and any forecasts and orders. */
    List<SpecificRecord> advanceTo(Instant time);

    /** Moves an actuator at this time, and forgets any later moves that it was told of before. */
    void set(String asset, Instant time, double value);

    /** Leaves an actuator to the plant's own controls, until it is next set. A plant that has none keeps its set-points. */
    default void handBack(String asset) {}

    /** Takes the outages among a site's rules, in place of those that it knew. */
    default void takeOutOfService(List<RuleStatus> rules) {}
}
