package io.headgate.app.history;

import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Makes records of one sort from a file. */
interface RecordSource {
    /** Reads the whole file, so that its faults are found before anything is sent. It must come first. */
    Tally check();

    /** Throws a {@code BadInputException} if one of its own options had no effect on the file. */
    default void requireOptionsUsed() {}

    void sendTo(Consumer<SpecificRecord> sink);
}
