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
    private final long slack;
    private final Map<String, Waiting> waiting = new TreeMap<>();

    private record Waiting(long offset, Instant since) {}

    private Stalls(Duration patience, long slack) {
        this.patience = patience;
        this.slack = slack;
    }

    /** For the offsets that a group has committed. */
    static Stalls ofCommits(Duration patience) {
        return new Stalls(patience, MARKERS);
    }

    /** For stable offsets, which stop at the first record of an open transaction. */
    static Stalls ofStableOffsets(Duration patience) {
        return new Stalls(patience, 0);
    }

    void observe(String partition, long offset, long end, Instant now) {
        if (end - offset <= slack) {
            waiting.remove(partition);
        } else {
            waiting.merge(
                    partition, new Waiting(offset, now), (before, seen) -> before.offset() == offset ? before : seen);
        }
    }

    /** Those with records waiting and an offset that has stood still for longer than the patience. */
    List<String> stuck(Instant now) {
        return waiting.entrySet().stream()
                .filter(entry -> entry.getValue().since().plus(patience).isBefore(now))
                .map(Map.Entry::getKey)
                .toList();
    }
}
