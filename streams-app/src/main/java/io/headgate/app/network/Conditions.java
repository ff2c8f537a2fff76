package io.headgate.app.network;

import java.time.Instant;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;

/** The world around a simulated network: what is really drawn, and what its feeds say. */
interface Conditions {
    /** The true draw of each demand in m³/h, over the step that starts at this time. Asked once a step, in order. */
    double[] demand(Instant time);

    /** The demand and price forecasts that are published at this time. */
    List<SpecificRecord> forecasts(Instant time);
}
