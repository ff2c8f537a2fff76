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
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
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
    private final Map<String, List<Ledger.Span>> stored = new HashMap<>();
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
            stored.putAll(last.stored());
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
        Map<String, Ledger.Span> found = new HashMap<>();
        Scan.raw(cluster, cluster.name(checked.topic()), since, raw -> {
            Header header = raw.headers().lastHeader(HEADER);
            if (header != null && Arrays.equals(header.value(), id)) {
                SpecificRecord record = cluster.decode(checked.topic(), raw);
                found.merge(Series.nameOf(record), spanOf(record), Ledger.Span::joinedWith);
            }
        });
        found.forEach((series, span) -> stored.merge(
                series,
                List.of(span),
                (before, added) ->
                        Stream.concat(before.stream(), added.stream()).toList()));
    }

    private void sendWhatIsNew(String id) {
        Map<String, Ledger.Span> whole = new HashMap<>();
        try (Sender sender = new Sender(cluster)) {
            Sender.Batch batch = sender.batch();
            checked.records().accept(record -> {
                Ledger.Span time = spanOf(record);
                whole.merge(Series.nameOf(record), time, Ledger.Span::joinedWith);
                if (stored.getOrDefault(Series.nameOf(record), List.of()).stream()
                        .noneMatch(span -> span.covers(time))) {
                    ProducerRecord<byte[], byte[]> encoded = cluster.toRecord(record);
                    encoded.headers().add(HEADER, id.getBytes(UTF_8));
                    batch.add(encoded);
                    sent++;
                }
            });
            batch.awaitStored();
        }
        whole.forEach((series, span) -> stored.put(series, List.of(span)));
    }

    private static Ledger.Span spanOf(SpecificRecord record) {
        long millis = Series.timeOf(record).toEpochMilli();
        return new Ledger.Span(millis, millis);
    }

    private Ledger.Import progress(Ledger.Import of, boolean finished) {
        return new Ledger.Import(
                of.id(), of.startedMillis(), of.target(), of.size(), of.digest(), finished, Map.copyOf(stored));
    }
}
