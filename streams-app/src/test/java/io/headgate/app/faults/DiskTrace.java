package io.headgate.app.faults;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import jdk.jfr.Event;
import jdk.jfr.Name;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;

/**
 * Every write and sync that this JVM made, as its flight recorder saw them. Of a file that only grows, it tells how much
 * was on the disk at any moment.
 */
final class DiskTrace implements AutoCloseable {
    private static final String WRITE = "jdk.FileWrite";
    private static final String SYNC = "jdk.FileForce";
    private static final String MARK = "headgate.Mark";

    private final Recording recording = new Recording();
    private final Map<String, List<RecordedEvent>> writes = new HashMap<>();
    private final Map<String, List<RecordedEvent>> syncs = new HashMap<>();
    private final Map<Integer, Instant> marks = new HashMap<>();

    @Name(MARK)
    static final class Mark extends Event {
        int number;
    }

    DiskTrace() {
        List.of(WRITE, SYNC, MARK)
                .forEach(name -> recording.enable(name).withoutThreshold().withoutStackTrace());
        recording.start();
    }

    /** Notes the present on the recorder's own clock. */
    void mark(int number) {
        Mark mark = new Mark();
        mark.number = number;
        mark.commit();
    }

    /** Ends the recording, after which it can be asked about. */
    void finish(Path scratchFile) throws IOException {
        recording.stop();
        recording.dump(scratchFile);
        for (RecordedEvent event : RecordingFile.readAllEvents(scratchFile)) {
            String type = event.getEventType().getName();
            if (type.equals(MARK)) {
                marks.put(event.getInt("number"), event.getStartTime());
            } else if (type.equals(WRITE) || type.equals(SYNC)) {
                (type.equals(WRITE) ? writes : syncs)
                        .computeIfAbsent(event.getString("path"), path -> new ArrayList<>())
                        .add(event);
            }
        }
    }

    Instant timeOf(int mark) {
        return requireNonNull(marks.get(mark));
    }

    long written(Path file, Instant time) {
        return writes.getOrDefault(file.toString(), List.of()).stream()
                .filter(write -> !write.getEndTime().isAfter(time))
                .mapToLong(write -> write.getLong("bytesWritten"))
                .sum();
    }

    /** A sync counts once it has returned, and covers only what was written before it began. */
    long synced(Path file, Instant time) {
        return syncs.getOrDefault(file.toString(), List.of()).stream()
                .filter(sync -> !sync.getEndTime().isAfter(time))
                .map(RecordedEvent::getStartTime)
                .max(Instant::compareTo)
                .map(began -> written(file, began))
                .orElse(0L);
    }

    @Override
    public void close() {
        recording.close();
    }
}
