package io.headgate.app.site.loop;

import java.time.Instant;
import org.apache.avro.specific.SpecificRecord;

/** Something that happens to a site. The driver supplies the wall-clock time, since the controller reads no clock. */
public sealed interface Event {
    Instant wallTime();

    /**
     * A record from an input topic.
     *
     * @param backlog whether newer records are likely to be queued behind it, in which case the site decides nothing yet
     * @param sentAt when its topic took it, which orders choices that travel on different topics or partitions
     */
    record Received(SpecificRecord record, Instant wallTime, boolean backlog, Instant sentAt) implements Event {
        /** A record that has not waited. */
        public Received(SpecificRecord record, Instant wallTime, boolean backlog) {
            this(record, wallTime, backlog, wallTime);
        }

        /** A producer whose clock runs ahead must not outrank the choices that follow. */
        public Received {
            sentAt = sentAt.isAfter(wallTime) ? wallTime : sentAt;
        }
    }

    /** The site has been deleted from the sites topic. */
    record Removed(Instant wallTime) implements Event {}

    /** Time has passed. */
    record Tick(Instant wallTime) implements Event {}
}
