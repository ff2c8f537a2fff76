package io.headgate.app.notify;

import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Severity;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Decides which alerts are news, and holds them in order until they are delivered. It reads no clock and does no I/O. */
final class Outbox {
    /** How long a condition must stay away before its clearing is news. */
    static final Duration SETTLING = Duration.ofMinutes(5);

    static final Duration BETWEEN_REMINDERS = Duration.ofDays(1);
    static final Duration BETWEEN_NOTICES = Duration.ofHours(1);
    static final int MOST_WAITING = 5_000;
    static final int MOST_SETTLING = 5_000;

    /** A condition that is forgotten is only announced again, never lost. */
    static final int MOST_REMEMBERED = 50_000;

    /**
     * Where the next reader of a partition takes over.
     *
     * @param resumeAt the offset of the first alert that may still have to be sent
     * @param announcedBefore every raising and notice before this offset has been sent, or was no news
     */
    record Progress(long resumeAt, long announcedBefore) {}

    private record Key(int partition, String site, String code, String subject, boolean notice) {}

    private record Entry(int partition, long offset, Alert alert, Instant takenAt) {}

    private final Deque<Entry> waiting = new ArrayDeque<>();
    private final Map<Key, Entry> settling = new LinkedHashMap<>();
    private final Map<Key, Instant> announced = new LinkedHashMap<>();
    private final Map<Integer, Progress> readSoFar = new HashMap<>();

    /** Takes charge of a partition, where its last reader left it. */
    void resume(int partition, Progress progress) {
        readSoFar.put(partition, progress);
    }

    /** Forgets a partition. What is known of its conditions would be out of date if it came back. */
    void release(int partition) {
        readSoFar.remove(partition);
        waiting.removeIf(entry -> entry.partition() == partition);
        settling.keySet().removeIf(key -> key.partition() == partition);
        announced.keySet().removeIf(key -> key.partition() == partition);
    }

    /** While there is no room, further alerts must stay in Kafka. */
    boolean hasRoom() {
        return waiting.size() < MOST_WAITING;
    }

    /** Notes that a record has been read. Returns whether an earlier reader had already announced up to it. */
    boolean pass(int partition, long offset) {
        long announcedBefore =
                readSoFar.getOrDefault(partition, new Progress(0, 0)).announcedBefore();
        readSoFar.put(partition, new Progress(offset + 1, Math.max(announcedBefore, offset + 1)));
        return offset < announcedBefore;
    }

    void take(int partition, long offset, Alert alert, Instant now) {
        boolean alreadyAnnounced = pass(partition, offset);
        boolean notice = alert.getState() == AlertState.NOTICE;
        boolean critical = alert.getSeverity() == Severity.CRITICAL;
        Key key = new Key(partition, alert.getSite(), alert.getCode(), alert.getSubject(), notice);
        Entry entry = new Entry(partition, offset, alert, now);
        if (alert.getState() == AlertState.CLEARED) {
            if (critical || announced.containsKey(key)) {
                settling.putIfAbsent(key, entry);
            }
            if (settling.size() > MOST_SETTLING) {
                sendClearing(settling.keySet().iterator().next());
            }
        } else if (critical) {
            settling.remove(key);
            Instant last = announced.get(key);
            if (last == null || !now.isBefore(last.plus(notice ? BETWEEN_NOTICES : BETWEEN_REMINDERS))) {
                remember(key, now);
                if (!alreadyAnnounced) {
                    waiting.add(entry);
                }
            }
        }
    }

    private void remember(Key key, Instant now) {
        announced.remove(key);
        announced.put(key, now);
        if (announced.size() > MOST_REMEMBERED) {
            announced.remove(announced.keySet().iterator().next());
        }
    }

    /** Makes news of the clearings that have lasted. */
    void settle(Instant now) {
        while (!settling.isEmpty() && hasRoom()) {
            Map.Entry<Key, Entry> oldest = settling.entrySet().iterator().next();
            if (now.isBefore(oldest.getValue().takenAt().plus(SETTLING))) {
                return;
            }
            sendClearing(oldest.getKey());
        }
    }

    private void sendClearing(Key key) {
        announced.remove(key);
        Optional.ofNullable(settling.remove(key)).ifPresent(waiting::add);
        // The last reader may have dropped this clearing for a raising that is still to be read, and is now news.
        readSoFar.computeIfPresent(
                key.partition(), (partition, read) -> new Progress(read.resumeAt(), read.resumeAt()));
    }

    int waitingCount() {
        return waiting.size();
    }

    /** The oldest alerts, which stay until they are {@link #delivered}. */
    List<Alert> first(int most) {
        return waiting.stream().limit(most).map(Entry::alert).toList();
    }

    void delivered(int count) {
        for (int i = 0; i < count; i++) {
            waiting.remove();
        }
    }

    /** By partition. */
    Map<Integer, Progress> progress() {
        Map<Integer, Progress> progress = new TreeMap<>(readSoFar);
        waiting.forEach(entry -> holdBack(progress, entry));
        settling.values().forEach(entry -> holdBack(progress, entry));
        return progress;
    }

    private static void holdBack(Map<Integer, Progress> progress, Entry unsent) {
        progress.computeIfPresent(
                unsent.partition(),
                (partition, before) -> new Progress(
                        Math.min(before.resumeAt(), unsent.offset()),
                        unsent.alert().getState() == AlertState.CLEARED
                                ? before.announcedBefore()
                                : Math.min(before.announcedBefore(), unsent.offset())));
    }
}
