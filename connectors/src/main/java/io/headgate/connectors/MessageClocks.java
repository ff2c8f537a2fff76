package io.headgate.connectors;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Compares the times in messages with the times at which they come. Senders are those that the settings name. */
final class MessageClocks {
    private static final Duration TOLERATED = Duration.ofMinutes(1);

    private final Map<String, Stamp> latest = new TreeMap<>();

    private record Stamp(Instant time, Duration lead) {}

    /** A time that comes again is that of a value's last change, and says nothing new of the clock. */
    void note(String sender, Instant time, Instant received) {
        Stamp before = latest.get(sender);
        if (before == null || !before.time.equals(time)) {
            latest.put(sender, new Stamp(time, Duration.between(received, time)));
        }
    }

    Optional<String> warning() {
        return latest.entrySet().stream()
                .filter(one -> one.getValue().lead.abs().compareTo(TOLERATED) > 0)
                .findFirst()
                .map(one -> "The clock of " + one.getKey() + " is "
                        + one.getValue().lead.abs().plusSeconds(30).toMinutes() + " min "
                        + (one.getValue().lead.isNegative() ? "behind" : "ahead")
                        + ", going by its latest message. Set the device's clock and time zone, or give "
                        + "time.clock=receipt.");
    }
}
