package io.headgate.app.stream;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/**
 * Tells whether a task is working through old records. Sites then take in state but decide nothing, so that neither a
 * command nor an alarm rests on data that is about to be superseded.
 */
final class Backlog {
    private static final Duration OLD = Duration.ofSeconds(10);

    /** After a start, this long without records shows that none are queued. */
    private static final Duration SETTLING = Duration.ofSeconds(5);

    private static final Duration LULL = Duration.ofSeconds(2);

    /** A task that cannot catch up, or whose records are wrongly stamped, must still decide and raise its alarms. */
    private static final Duration LONGEST = Duration.ofSeconds(60);

    private Instant since;
    private Instant until;

    Backlog(Instant wall) {
        since = wall;
        until = wall.plus(SETTLING);
    }

    /** Notes a record, and returns whether it is part of a backlog. */
    boolean includes(Instant receivedAt, Instant wall) {
        if (receivedAt.plus(OLD).isAfter(wall)) {
            return false;
        }
        if (!wall.isBefore(until)) {
            since = wall;
        }
        until = Collections.max(List.of(until, wall.plus(LULL)));
        return lasts(wall);
    }

    boolean lasts(Instant wall) {
        return wall.isBefore(until) && wall.isBefore(since.plus(LONGEST));
    }
}
