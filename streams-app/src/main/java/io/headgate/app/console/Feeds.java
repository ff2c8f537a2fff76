package io.headgate.app.console;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.feed.DefinedSites;
import io.headgate.app.feed.Screen;
import io.headgate.app.feed.Sender;
import io.headgate.app.feed.Series;
import io.headgate.app.kafka.Cluster;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Takes batches of readings, demand and prices. All of a batch is checked before any of it is stored. */
final class Feeds implements AutoCloseable {
    static final int MOST_AT_ONCE = 32;

    private static final int SMALL_BYTES = 32_768;
    private static final int MOST_WARNINGS = 10;
    private static final int SECONDS_IN_LINE = 5;
    private static final byte GZIP_START = 0x1f;

    /** Room for what the intake adds to a record. */
    private static final int LARGEST_VALUE = Cluster.MAX_VALUE_BYTES - 10_000;

    /** A forecast counts as one record, and one more for each of this many bytes. */
    private static final int BYTES_A_RECORD = 800;

    /** A client that is still sending may miss the answer, so this much of a refused body is read and dropped. */
    private static final int MOST_DROPPED_BYTES = 64 << 20;

    private final Cluster cluster;
    private final BooleanSupplier starting;
    private final DefinedSites sites;
    private final Sender sender;
    private final Semaphore requests = new Semaphore(MOST_AT_ONCE);
    private final Semaphore largeBodies = new Semaphore(2, true);

    /** A command reaches its site behind the records that came before it, so those must not pile up. The largest batch fits a burst. */
    private final Allowance rate = new Allowance(1_000, 15_000, "records");

    Feeds(Cluster cluster, DefinedSites sites, BooleanSupplier starting) {
        this.cluster = cluster;
        this.starting = starting;
        this.sites = sites;
        sender = new Sender(cluster);
    }

    Api.Reply take(Topic<?> topic, String site, InputStream body) throws IOException, InterruptedException {
        if (!requests.tryAcquire()) {
            throw new Refusal(429, MOST_AT_ONCE + " batches are being taken already. Wait, and send it again.");
        }
        try {
            byte[] start = body.readNBytes(SMALL_BYTES);
            if (start.length < SMALL_BYTES && (start.length == 0 || start[0] != GZIP_START)) {
                return store(topic, screenOf(site), new ByteArrayInputStream(start));
            }
            if (!largeBodies.tryAcquire(SECONDS_IN_LINE, TimeUnit.SECONDS)) {
                throw new Refusal(429, "Other large batches are being taken. Wait, and send it again.");
            }
            try {
                InputStream whole = start.length < SMALL_BYTES
                        ? new ByteArrayInputStream(start)
                        : new SequenceInputStream(new ByteArrayInputStream(start), keptOpen(body));
                return store(topic, screenOf(site), whole);
            } finally {
                largeBodies.release();
            }
        } catch (Refusal e) {
            drop(body);
            throw e;
        } finally {
            requests.release();
        }
    }

    /** A sequence closes each stream at its end, and the body may still be read after that. */
    private static InputStream keptOpen(InputStream body) {
        return new FilterInputStream(body) {
            @Override
            public void close() {}
        };
    }

    private static void drop(InputStream body) throws IOException {
        byte[] buffer = new byte[8_192];
        for (int dropped = 0, count = 0; count >= 0 && dropped < MOST_DROPPED_BYTES; dropped += count) {
            count = body.read(buffer);
        }
    }

    private Screen screenOf(String site) {
        if (starting.getAsBoolean()) {
            throw Refusal.starting();
        }
        Map<String, Screen> known = sites.now();
        Screen screen = known.get(site);
        if (screen == null) {
            throw new Refusal(
                    404,
                    "There is no site " + quote(site) + ". "
                            + (known.isEmpty()
                                    ? "Add it with \"headgate site put\"."
                                    : Wording.suggest(site, new TreeSet<>(known.keySet()))));
        }
        return screen;
    }

    private Api.Reply store(Topic<?> topic, Screen screen, InputStream body) throws IOException {
        List<SpecificRecord> records = BatchBody.read(body, topic, screen.id(), Instant.now());
        List<String> warnings = check(records, screen, Instant.now());
        List<ProducerRecord<byte[], byte[]>> encoded = new ArrayList<>();
        int weight = 0;
        for (SpecificRecord record : inOrder(records)) {
            ProducerRecord<byte[], byte[]> next = cluster.toRecord(record);
            if (next.value().length > LARGEST_VALUE) {
                throw new Refusal(
                        413, BatchBody.place(encoded.size()) + "The forecast is too large. Send fewer \"members\".");
            }
            weight += 1 + next.value().length / BYTES_A_RECORD;
            encoded.add(next);
        }
        rate.take(weight);
        Sender.Batch batch = sender.batch();
        encoded.forEach(batch::add);
        batch.awaitStored();
        return Api.Reply.of(
                202,
                Map.of(
                        "stored",
                        records.size(),
                        "warnings",
                        warnings,
                        "message",
                        "Stored on " + cluster.name(topic) + "."));
    }

    /** A site ignores a reading that is older than its tag's latest. Of forecasts, the last in the batch counts. */
    private static List<SpecificRecord> inOrder(List<SpecificRecord> records) {
        return records.get(0) instanceof SensorReading
                ? records.stream().sorted(Comparator.comparing(Series::timeOf)).toList()
                : records;
    }

    /** Returns the warnings, at most one for each series. */
    private static List<String> check(List<SpecificRecord> records, Screen screen, Instant now) {
        List<String> warnings = new ArrayList<>();
        Set<String> named = new HashSet<>();
        int unknown = 0;
        for (int index = 0; index < records.size(); index++) {
            Screen.Finding finding = screen.check(records.get(index), now).orElse(null);
            if (finding == null) {
                continue;
            }
            if (finding.sort() == Screen.Sort.MISTAKE) {
                throw new Refusal(422, BatchBody.place(index) + finding.words().get());
            }
            unknown += finding.sort() == Screen.Sort.UNKNOWN_TAG ? 1 : 0;
            if (named.add(Series.nameOf(records.get(index))) && warnings.size() < MOST_WARNINGS) {
                warnings.add(BatchBody.place(index) + finding.words().get());
            }
        }
        if (unknown == records.size()) {
            throw new Refusal(422, warnings.get(0));
        }
        if (named.size() > MOST_WARNINGS) {
            warnings.add("There are warnings for " + (named.size() - MOST_WARNINGS) + " more series.");
        }
        if (records.stream()
                .allMatch(record -> record instanceof SensorReading one && screen.isStale(one.getTime(), now))) {
            warnings.add("Every reading is too old to stand for the present. Unless this is history, check the field"
                    + " \"time\". A site ignores a reading that is older than its tag's latest.");
        }
        return warnings;
    }

    @Override
    public void close() {
        sender.close();
    }
}
