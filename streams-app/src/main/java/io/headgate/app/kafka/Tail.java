package io.headgate.app.kafka;

import static java.util.Objects.requireNonNull;

import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.SerializationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows some topics' committed records, outside any consumer group. */
public final class Tail implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Tail.class);

    private final Cluster cluster;
    private final Map<String, Topic<?>> topics = new HashMap<>();
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Map<TopicPartition, Long> ends;

    /** From the first records that the broker took at or after a time. */
    public Tail(Cluster cluster, List<Topic<?>> followed, Instant since) {
        this(cluster, followed, false);
        Scan.seek(consumer, ends.keySet(), since);
    }

    public Tail(Cluster cluster, List<Topic<?>> followed, boolean fromStart) {
        this.cluster = cluster;
        followed.forEach(topic -> topics.put(cluster.name(topic), topic));
        consumer = cluster.consumer(Map.of(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100));
        List<TopicPartition> partitions = topics.keySet().stream()
                .flatMap(name -> Scan.partitions(consumer, name).stream())
                .toList();
        consumer.assign(partitions);
        ends = new HashMap<>(consumer.endOffsets(partitions));
        if (fromStart) {
            consumer.seekToBeginning(partitions);
        } else {
            ends.forEach(consumer::seek);
        }
    }

    /** The records that arrive within this time. One that cannot be read is logged and passed over. */
    public List<SpecificRecord> poll(Duration wait) {
        List<SpecificRecord> records = new ArrayList<>();
        poll(wait, (arrival, record) -> records.add(record));
        return records;
    }

    /** The next records, each with the time at which the broker took it. */
    public void poll(Duration wait, BiConsumer<Instant, SpecificRecord> action) {
        for (ConsumerRecord<byte[], byte[]> raw : consumer.poll(wait)) {
            decode(cluster, requireNonNull(topics.get(raw.topic())), raw)
                    .ifPresent(record -> action.accept(Instant.ofEpochMilli(raw.timestamp()), record));
        }
    }

    static <T extends SpecificRecord> Optional<T> decode(
            Cluster cluster, Topic<T> topic, ConsumerRecord<byte[], byte[]> record) {
        try {
            return record.value() == null ? Optional.empty() : Optional.of(cluster.decode(topic, record));
        } catch (SerializationException e) {
            LOG.warn("Passed over {}-{}@{}: {}", record.topic(), record.partition(), record.offset(), e.getMessage());
            return Optional.empty();
        }
    }

    /** Makes the present end of the topics the one to catch up with. */
    public void extendToEnd() {
        ends.putAll(consumer.endOffsets(ends.keySet()));
    }

    /** Whether it has read all that was there when it opened. */
    public boolean hasCaughtUp() {
        return ends.entrySet().stream().allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
    }

    @Override
    public void close() {
        consumer.close();
    }
}
