package io.headgate.app.stream;

import org.apache.avro.specific.SpecificRecord;

/** Sees what this instance publishes, before its transaction commits. Called from several threads. */
public interface OutputListener {
    void published(SpecificRecord record);

    /** The site has been removed, or has moved to another instance. */
    void released(String site);
}
