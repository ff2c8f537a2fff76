package io.headgate.app.stream;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Text;
import io.headgate.app.stored.BatchedReading;
import io.headgate.app.stored.InputHeader;
import io.headgate.app.stored.ReadingBatch;
import io.headgate.app.stored.SiteEvent;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/** The two forms of a record between the intake and the site processor: one event, or a batch of readings. */
public final class SiteEvents {
    private SiteEvents() {}

    /** The inputs for one site that such a record holds, in their order. */
    public static List<SpecificRecord> inputsFor(String site, byte @Nullable [] value) {
        SpecificRecord stored;
        try {
            stored = StoredFormat.decode(requireNonNullElse(value, new byte[0]));
        } catch (SerializationException e) {
            // The processor has set it aside, so no site saw it.
            return List.of();
        }
        if (stored instanceof ReadingBatch batch) {
            return batch.getReadings().stream()
                    .filter(entry -> Text.tidy(entry.getSite()).equals(site))
                    .<SpecificRecord>map(SiteEvents::readingOf)
                    .toList();
        }
        return stored instanceof SiteEvent event && event.getSite().equals(site) && event.getPayload() != null
                ? List.of(StoredFormat.decode(event.getPayload()))
                : List.of();
    }

    static BatchedReading batched(SensorReading reading, ConsumerRecord<?, ?> input, List<InputHeader> headers) {
        return new BatchedReading(
                input.offset(),
                input.timestamp(),
                reading.getSite(),
                reading.getTag(),
                reading.getTime().toEpochMilli(),
                reading.getValue(),
                reading.getUnit(),
                reading.getQuality().name(),
                headers);
    }

    static SensorReading readingOf(BatchedReading entry) {
        return new SensorReading(
                entry.getSite(),
                entry.getTag(),
                Instant.ofEpochMilli(entry.getTimeMillis()),
                entry.getValue(),
                entry.getUnit(),
                Quality.valueOf(entry.getQuality()));
    }

    /** The event in which a reading would have travelled alone. */
    static SiteEvent eventOf(ReadingBatch batch, BatchedReading entry) {
        return eventOf(batch, entry, ByteBuffer.wrap(StoredFormat.encode(readingOf(entry))));
    }

    /** Where a reading came from, without the cost of encoding it. It must not be delivered. */
    static SiteEvent placeOf(ReadingBatch batch, BatchedReading entry) {
        return eventOf(batch, entry, null);
    }

    private static SiteEvent eventOf(ReadingBatch batch, BatchedReading entry, @Nullable ByteBuffer payload) {
        return new SiteEvent(
                Text.tidy(entry.getSite()),
                batch.getTopic(),
                batch.getPartition(),
                entry.getOffset(),
                Instant.ofEpochMilli(entry.getReceivedMillis()),
                payload,
                entry.getHeaders());
    }
}
