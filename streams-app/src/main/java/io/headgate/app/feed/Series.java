package io.headgate.app.feed;

import io.headgate.schemas.SensorReading;
import java.time.Instant;
import org.apache.avro.specific.SpecificRecord;

/** Where a reading, a demand forecast or a price forecast stands: in which series, and at what time. */
public final class Series {
    /** Each of the three has its tag, demand or tariff as its second field. */
    private static final int NAME = 1;

    private Series() {}

    public static String nameOf(SpecificRecord record) {
        return record.get(NAME).toString();
    }

    public static void rename(SpecificRecord record, String name) {
        record.put(NAME, name);
    }

    /** A reading's time, or a forecast's start. */
    public static Instant timeOf(SpecificRecord record) {
        return record instanceof SensorReading reading
                ? reading.getTime()
                : (Instant) record.get(record.getSchema().getField("start").pos());
    }
}
