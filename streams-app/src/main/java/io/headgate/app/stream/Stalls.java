package io.headgate.app.stream;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Tells a partition that is stuck from one that is idle or merely behind. */
final class Stalls {
    /** Markers of transactions count as lag, and are passed only with the next record. */
    private static final long MARKERS = 2;

    private final Duration patience;
    private final Map<String, Waiting> waiting = new TreeMap<>();

    private record Waiting(long committed, Instant since) {}

    Stalls(Duration patience) {
        this.patience = patience;
    }

    void observe(String partition, long committed, long end, Instant now) {
        if (end - committed <= MARKERS) {
            waiting.remove(partition);
        } else {
            waiting.merge(
                    partition,
                    new Waiting(committed, now),
                    (before, seen) -> before.committed() == committed ? before : seen);
        }
    }

    /** Those with records waiting and no commit for longer than the patience. */
    List<String> stuck(Instant now) {
        return waiting.entrySet().stream()
                .filter(entry -> entry.getValue().since().plus(patience).isBefore(now))
                .map(Map.Entry::getKey)
                .toList();
    }
}
