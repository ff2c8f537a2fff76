package io.headgate.app.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.stored.BatchedReading;
import io.headgate.app.stored.InputHeader;
import io.headgate.app.stored.ReadingBatch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.apache.kafka.common.utils.Utils;

/**
 * The readings that an intake task has taken and not yet passed on, with a batch for each partition of the site events.
 *
 * <p>A batch mixes sites and keeps the input's order, because {@link SeenInputs} passes over any offset below the last.
 */
final class PendingReadings {
    /** A larger reading travels alone. */
    static final int LARGEST_READING_BYTES = 32_000;

    private static final int MAX_BYTES = 300_000;

    /** The most that a reading's numbers and lengths take, with its quality. */
    private static final int FIXED_BYTES = 64;

    private static final long MINUTE_MILLIS = 60_000;

    private final String topic;
    private final int inputPartition;
    private final int partitions;
    private final BiConsumer<byte[], ReadingBatch> sender;
    private final Map<Integer, Batch> batches = new TreeMap<>();
    private final Map<String, Member> members = new HashMap<>();
    private long bytes;

    /** Its key is its first site, so the producer gives it the partition that all of its sites have. */
    private record Batch(String firstSite, List<BatchedReading> readings) {}

    private record Member(Batch batch, long minute) {}

    /** The {@code sender} takes a key and its batch. */
    PendingReadings(String topic, int inputPartition, int partitions, BiConsumer<byte[], ReadingBatch> sender) {
        this.topic = topic;
        this.inputPartition = inputPartition;
        this.partitions = partitions;
        this.sender = sender;
    }

    /** No less than it takes when encoded. */
    static long bytesOf(BatchedReading reading) {
        long size = FIXED_BYTES
                + 3L
                        * (reading.getSite().length()
                                + reading.getTag().length()
                                + reading.getUnit().length());
        for (InputHeader header : reading.getHeaders()) {
            size += Long.BYTES + 3L * header.getName().length();
            size += header.getValue() == null ? 0 : header.getValue().remaining();
        }
        return size;
    }

    void add(String site, BatchedReading reading) {
        long minute = Math.floorDiv(reading.getTimeMillis(), MINUTE_MILLIS);
        Member member = members.get(site);
        // The processor cannot commit within a batch. With one minute of each site, it closes no more cycles in one
        // than in a tick, whereas a replayed month would outlast the transaction.
        if (bytes >= MAX_BYTES || (member != null && member.minute() != minute)) {
            send();
            member = null;
        }
        if (member == null) {
            int partition = Utils.toPositive(Utils.murmur2(site.getBytes(UTF_8))) % partitions;
            member = new Member(batches.computeIfAbsent(partition, any -> new Batch(site, new ArrayList<>())), minute);
            members.put(site, member);
        }
        member.batch().readings().add(reading);
        bytes += bytesOf(reading);
    }

    void send() {
        for (Batch batch : batches.values()) {
            sender.accept(batch.firstSite().getBytes(UTF_8), new ReadingBatch(topic, inputPartition, batch.readings()));
        }
        batches.clear();
        members.clear();
        bytes = 0;
    }
}
