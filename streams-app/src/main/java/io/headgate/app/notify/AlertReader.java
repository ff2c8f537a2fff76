package io.headgate.app.notify;

import io.headgate.app.kafka.Cluster;
import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fills the outbox with committed alerts, and keeps its progress in Kafka. The instances share the partitions as one
 * consumer group, so each alert has one sender.
 */
final class AlertReader implements ConsumerRebalanceListener, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(AlertReader.class);
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final int SESSION_MILLIS = 10_000;

    private final Cluster cluster;
    private final Outbox outbox;
    private final InstantSource clock;
    private final String topic;
    private final KafkaConsumer<byte[], byte[]> consumer;

    /** At most one poll's records, which wait for room in the outbox or for the registry. */
    private final Deque<ConsumerRecord<byte[], byte[]>> unread = new ArrayDeque<>();

    private Map<Integer, Outbox.Progress> saved = Map.of();

    AlertReader(Cluster cluster, Outbox outbox, InstantSource clock) {
        this.cluster = cluster;
        this.outbox = outbox;
        this.clock = clock;
        topic = cluster.name(Topic.ALERTS);
        consumer = cluster.consumer(Map.of(
                ConsumerConfig.GROUP_ID_CONFIG,
                cluster.settings().prefix() + "webhook",
                ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
                SESSION_MILLIS));
        try {
            skipHistoryAtFirstStart();
            consumer.subscribe(List.of(topic), this);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Done before joining the group, which takes a while, so that an alert raised meanwhile is not taken for history. */
    private void skipHistoryAtFirstStart() {
        Set<TopicPartition> partitions = consumer.partitionsFor(topic).stream()
                .map(partition -> new TopicPartition(topic, partition.partition()))
                .collect(Collectors.toSet());
        if (consumer.committed(partitions).values().stream().allMatch(offset -> offset == null)) {
            Map<TopicPartition, OffsetAndMetadata> ends = new HashMap<>();
            consumer.endOffsets(partitions)
                    .forEach((partition, end) -> ends.put(partition, new OffsetAndMetadata(end)));
            try {
                consumer.commitSync(ends);
            } catch (CommitFailedException | RebalanceInProgressException e) {
                LOG.debug("Another instance has just started the group, and has set its offsets.", e);
            }
        }
    }

    /** Throws if Kafka or the registry fails. No record is lost by that, and the next call tries again. */
    void read(Duration wait) {
        if (unread.isEmpty()) {
            consumer.resume(consumer.assignment());
        } else {
            consumer.pause(consumer.assignment());
        }
        consumer.poll(wait).forEach(unread::add);
        while (!unread.isEmpty() && outbox.hasRoom()) {
            take(unread.element());
            unread.remove();
        }
    }

    private void take(ConsumerRecord<byte[], byte[]> record) {
        try {
            outbox.take(record.partition(), record.offset(), cluster.decode(Topic.ALERTS, record), clock.instant());
        } catch (RuntimeException e) {
            if (Cluster.isPassing(e)) {
                throw e;
            }
            LOG.warn("Passed over {}-{}@{}: {}", topic, record.partition(), record.offset(), e.getMessage());
            outbox.pass(record.partition(), record.offset());
        }
    }

    void saveProgress() {
        Map<Integer, Outbox.Progress> progress = outbox.progress();
        if (!progress.equals(saved)) {
            Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
            progress.forEach((partition, reached) -> offsets.put(
                    new TopicPartition(topic, partition),
                    new OffsetAndMetadata(reached.resumeAt(), Long.toString(reached.announcedBefore()))));
            try {
                consumer.commitSync(offsets, PATIENCE);
                saved = progress;
            } catch (CommitFailedException | RebalanceInProgressException e) {
                LOG.debug("The partitions are moving, and the next poll settles who has them.", e);
            }
        }
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        consumer.committed(Set.copyOf(partitions)).forEach((partition, committed) -> {
            if (committed != null) {
                long announcedBefore = committed.metadata().matches("\\d{1,18}")
                        ? Long.parseLong(committed.metadata())
                        : committed.offset();
                outbox.resume(partition.partition(), new Outbox.Progress(committed.offset(), announcedBefore));
            }
        });
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        try {
            saveProgress();
        } finally {
            onPartitionsLost(partitions);
        }
    }

    @Override
    public void onPartitionsLost(Collection<TopicPartition> partitions) {
        for (TopicPartition partition : partitions) {
            outbox.release(partition.partition());
            unread.removeIf(record -> record.partition() == partition.partition());
        }
    }

    /** Leaves the group, which saves the progress. */
    @Override
    public void close() {
        consumer.close();
    }
}
