package io.headgate.app.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.feed.Sender;
import io.headgate.app.feed.Series;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Scan;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;

/**
 * Sends a checked file's records once. Each carries its import's id, so an import that was cut off reads back from the
 * topic how far it came. A transaction would do that too, but would hold up live readings for as long as it was open.
 */
final class Delivery {
    private static final String HEADER = "headgate.import";

    /** How far the broker's clock may be behind this machine's. */
    private static final Duration CLOCK_MARGIN = Duration.ofHours(1);

    private final Cluster cluster;
    private final Ledger ledger;
    private final FileReader.Checked checked;
    private final Map<String, Long> latestMillis = new HashMap<>();
    private long sent;

    Delivery(Cluster cluster, Ledger ledger, FileReader.Checked checked) {
        this.cluster = cluster;
        this.ledger = ledger;
        this.checked = checked;
    }

    /** Returns how many records were new. The ledger then holds the import as finished. */
    long send(String name, String site, Snapshot snapshot) throws IOException {
        Ledger.Entry entry = ledger.get(name);
        long size = Files.size(snapshot.file());
        Ledger.Import fresh = new Ledger.Import(
                UUID.randomUUID().toString().substring(0, 13),
                System.currentTimeMillis(),
                site + " " + checked.topic().suffix(),
                size,
                snapshot.digest(size),
                false,
                Map.of());
        Ledger.Import last = entry.last();
        if (last != null && continues(last, fresh, snapshot)) {
            latestMillis.putAll(last.latestMillis());
            if (!last.finished()) {
                readBack(last);
            }
        }
        if (!ledger.holds(fresh)) {
            ledger.put(new Ledger.Entry(name, "", progress(fresh, false), entry.refused()));
            sendWhatIsNew(fresh.id());
        }
        ledger.put(new Ledger.Entry(name, "", progress(fresh, true), entry.refused()));
        return sent;
    }

    /** Readings that were appended to a file continue it. A forecast that has grown is a new issue, and goes out whole. */
    private boolean continues(Ledger.Import last, Ledger.Import fresh, Snapshot snapshot) throws IOException {
        return last.content().equals(fresh.content())
                || (checked.topic().equals(Topic.SENSOR_READINGS)
                        && last.target().equals(fresh.target())
                        && last.size() < fresh.size()
                        && snapshot.digest(last.size()).equals(last.digest()));
    }

    private void readBack(Ledger.Import unfinished) {
        byte[] id = unfinished.id().getBytes(UTF_8);
        Instant since = Instant.ofEpochMilli(unfinished.startedMillis()).minus(CLOCK_MARGIN);
        Scan.raw(cluster, cluster.name(checked.topic()), since, raw -> {
            Header header = raw.headers().lastHeader(HEADER);
            if (header != null && Arrays.equals(header.value(), id)) {
                note(cluster.decode(checked.topic(), raw));
            }
        });
    }

    private void sendWhatIsNew(String id) {
        Map<String, Long> stored = Map.copyOf(latestMillis);
        try (Sender sender = new Sender(cluster)) {
            Sender.Batch batch = sender.batch();
            checked.records().accept(record -> {
                if (Series.timeOf(record).toEpochMilli() > stored.getOrDefault(Series.nameOf(record), Long.MIN_VALUE)) {
                    ProducerRecord<byte[], byte[]> encoded = cluster.toRecord(record);
                    encoded.headers().add(HEADER, id.getBytes(UTF_8));
                    batch.add(encoded);
                    note(record);
                    sent++;
                }
            });
            batch.awaitStored();
        }
    }

    private void note(SpecificRecord record) {
        latestMillis.merge(Series.nameOf(record), Series.timeOf(record).toEpochMilli(), Math::max);
    }

    private Ledger.Import progress(Ledger.Import of, boolean finished) {
        return new Ledger.Import(
                of.id(), of.startedMillis(), of.target(), of.size(), of.digest(), finished, Map.copyOf(latestMillis));
    }
}
