package io.headgate.app.faults;

import static io.headgate.app.Rig.START;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.LiveCluster;
import io.headgate.app.Samples;
import io.headgate.app.kafka.Tail;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.apache.avro.specific.SpecificRecord;

/** One run of busy sites on embedded Kafka, from which the data folder can be rebuilt as a power cut would have left it. */
final class LoadedRun {
    static final List<String> SITES = List.of("north", "east", "south", "west");
    static final Duration LONGEST_LIE = Duration.ofSeconds(1);

    private static final String SITE = Samples.SITE.replace(
                    "node: tank}", "node: tank, profile: [" + String.join(", ", Collections.nCopies(24, "50")) + "]}")
            + "tariffs: {grid: {'00:00': 0.07, '08:00': 0.19}}\noperation: {deadlineSeconds: 8}";
    private static final int BATCH_HEADER_BYTES = 61;
    private static final int BLOCK_BYTES = 4_096;

    private final Path data;
    private final DiskTrace trace;
    private final List<Moment> moments = new ArrayList<>();
    private final List<SpecificRecord> acknowledged = new CopyOnWriteArrayList<>();
    private final List<SetPoint> seen = new CopyOnWriteArrayList<>();
    private volatile Instant latest = START;
    private volatile boolean over;

    /** What the world outside knew just before a cut, and the folder's files other than the logs' contents. */
    record Moment(int number, List<SpecificRecord> acknowledged, List<SetPoint> seen, Map<Path, byte[]> files) {}

    LoadedRun(Path folder, int count, long seed) throws IOException {
        data = folder.resolve("data").toAbsolutePath();
        trace = new DiskTrace();
        try (trace) {
            try (LiveCluster live = new LiveCluster(data)) {
                SITES.forEach(site -> live.send(Samples.site(site, SITE, SiteClock.DATA)));
                SITES.forEach(site -> live.await(Alert.class, site, 1));
                takeMoments(live, count, seed);
            }
            trace.finish(folder.resolve("trace.jfr"));
        }
    }

    private void takeMoments(LiveCluster live, int count, long seed) throws IOException {
        Random random = new Random(seed);
        CompletableFuture<Void> load = CompletableFuture.allOf(
                CompletableFuture.runAsync(() -> feed(live, new Random(seed)), task -> new Thread(task).start()),
                CompletableFuture.runAsync(() -> watch(live), task -> new Thread(task).start()));
        try {
            SITES.forEach(site -> live.await(SetPoint.class, site, 5));
            pause(LONGEST_LIE.toMillis());
            for (int number = 0; number < count; number++) {
                int decisions = seen.size();
                await().pollInterval(Duration.ofMillis(5))
                        .atMost(Duration.ofSeconds(90))
                        .until(() -> seen.size() > decisions);
                pause(random.nextInt(200));
                Map<Path, byte[]> files = new HashMap<>();
                collect(data, files);
                moments.add(new Moment(number, List.copyOf(acknowledged), List.copyOf(seen), files));
                trace.mark(number);
            }
        } finally {
            over = true;
            load.join();
        }
    }

    /** Readings and commands flow all the time, and a site's next hour begins as soon as it has decided. */
    private void feed(LiveCluster live, Random random) {
        Map<String, Instant> times = new HashMap<>();
        while (!over) {
            for (String site : SITES) {
                Instant last = times.getOrDefault(site, START);
                Instant hour = last.truncatedTo(ChronoUnit.HOURS);
                boolean decided = seen.stream()
                        .anyMatch(setPoint -> setPoint.getSite().equals(site)
                                && !setPoint.getValidFrom().isBefore(hour));
                Instant time = decided ? hour.plus(1, ChronoUnit.HOURS) : last.plusSeconds(1);
                times.put(site, time);
                latest = time.isAfter(latest) ? time : latest;
                SpecificRecord reading = Samples.volume(site, time, 400 + random.nextDouble());
                List<SpecificRecord> inputs = random.nextInt(4) > 0
                        ? List.of(reading)
                        : List.of(reading, switchTo(site, random.nextBoolean() ? Mode.AUTOMATIC : Mode.ADVISORY));
                live.send(inputs.toArray(SpecificRecord[]::new));
                acknowledged.addAll(inputs);
                pause(random.nextInt(20));
            }
        }
    }

    private void watch(LiveCluster live) {
        try (Tail tail = new Tail(live.cluster, List.of(Topic.SET_POINTS), true)) {
            while (!over) {
                tail.poll(Duration.ofMillis(50)).forEach(setPoint -> seen.add((SetPoint) setPoint));
            }
        }
    }

    static OperatorCommand switchTo(String site, Mode mode) {
        return Samples.command(site, CommandAction.SET_MODE).setMode(mode).build();
    }

    private static void pause(long millis) {
        LockSupport.parkNanos(Duration.ofMillis(millis).toNanos());
    }

    /** Logs are filled in later. Indexes are written through memory, where no sync can be seen, so they count as lost. */
    private static void collect(Path path, Map<Path, byte[]> files) throws IOException {
        if (Files.isDirectory(path)) {
            try (DirectoryStream<Path> children = Files.newDirectoryStream(path)) {
                for (Path child : children) {
                    collect(child, files);
                }
            }
            return;
        }
        try {
            // Closing a lock file would give up its lock.
            files.put(path, path.toString().matches(".*(log|index|lock)") ? new byte[0] : Files.readAllBytes(path));
        } catch (NoSuchFileException e) {
            // It was a draft, and has been renamed since the listing.
            files.remove(path);
        }
    }

    List<Moment> moments() {
        return moments;
    }

    /** The start of an hour that is over an hour after every reading that was sent. */
    Instant afterwards() {
        return latest.truncatedTo(ChronoUnit.HOURS).plus(2, ChronoUnit.HOURS);
    }

    /** {@code lie} gives, by a partition's name, how long its disk held writes that it had claimed to sync. */
    void cut(Moment moment, Function<String, Duration> lie, Random random, Path target) throws IOException {
        Instant time = trace.timeOf(moment.number());
        for (Map.Entry<Path, byte[]> entry : new TreeMap<>(moment.files()).entrySet()) {
            Path file = entry.getKey();
            byte[] left;
            if (file.toString().endsWith(".log")) {
                String partition = file.getName(file.getNameCount() - 2).toString();
                left = cutLog(file, time.minus(lie.apply(partition)), random);
            } else if (file.startsWith(data.resolve("kafka"))) {
                // Kafka syncs its small files before it renames them, by a call that the recorder does not see.
                left = entry.getValue();
            } else {
                long synced = Math.max(trace.synced(file, time), trace.synced(Path.of(file + ".new"), time));
                left = Arrays.copyOf(entry.getValue(), (int) synced);
            }
            Path copy = target.resolve(data.relativize(file));
            Files.createDirectories(requireNonNull(copy.getParent()));
            Files.write(copy, left);
        }
    }

    /** What was synced, and then perhaps what else was written, a torn batch, zeros to the end of the block, or all three. */
    private byte[] cutLog(Path file, Instant time, Random random) throws IOException {
        byte[] whole = Files.readAllBytes(file);
        assertThat(trace.written(file, Instant.MAX))
                .as("bytes traced of %s", file)
                .isEqualTo(whole.length);
        int kept = (int) (random.nextInt(4) == 0 ? trace.written(file, time) : trace.synced(file, time));
        int torn = Math.min(whole.length, kept + (random.nextBoolean() ? random.nextInt(BATCH_HEADER_BYTES) : 0));
        int zeros = random.nextInt(4) == 0 ? BLOCK_BYTES - torn % BLOCK_BYTES : 0;
        return Arrays.copyOf(Arrays.copyOf(whole, torn), torn + zeros);
    }
}
