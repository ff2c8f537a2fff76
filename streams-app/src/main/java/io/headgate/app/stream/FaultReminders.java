package io.headgate.app.stream;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/** Spaces out the reports of each site's faults, since a fault may recur every second. */
final class FaultReminders {
    private static final Duration BETWEEN = Duration.ofMinutes(10);

    private final Map<String, Instant> lastTold = new HashMap<>();

    /** Whether a site's fault should be told again, which then counts as done. */
    boolean isDue(String site, Instant wall) {
        boolean due = lastTold.getOrDefault(site, Instant.MIN).isBefore(wall.minus(BETWEEN));
        if (due) {
            lastTold.put(site, wall);
        }
        return due;
    }
}
