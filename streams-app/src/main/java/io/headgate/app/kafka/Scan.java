package io.headgate.app.kafka;

import io.headgate.app.input.Text;
import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads a topic's committed records from its start to its present end. It joins no group, and so moves no offset. */
public final class Scan {

    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private Scan() {}

    /** One site's records, or all, each with the time at which the broker took it. One that cannot be read is logged and passed over. */
    public static <T extends SpecificRecord> void records(
            Cluster cluster, Topic<T> topic, @Nullable String site, BiConsumer<Instant, T> action) {
        records(cluster, topic, site, Instant.EPOCH, action);
    }

    public static <T extends SpecificRecord> void records(
            Cluster cluster, Topic<T> topic, @Nullable String site, Instant since, BiConsumer<Instant, T> action) {
        raw(
                cluster,
                cluster.name(topic),
                since,
                raw -> Tail.decode(cluster, topic, raw)
                        .filter(record -> site == null
                                || Text.tidy(Cluster.siteOf(record)).equals(site))
                        .ifPresent(record -> action.accept(Instant.ofEpochMilli(raw.timestamp()), record)));
    }

    public static void raw(
            Cluster cluster, String topic, Instant since, Consumer<ConsumerRecord<byte[], byte[]>> action) {
        try (KafkaConsumer<byte[], byte[]> consumer =
                cluster.consumer(Map.of(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 20))) {
            assign(consumer, topic, since);
            Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
            Instant heard = Instant.now();
            while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
                ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(50));
                records.forEach(action);
                heard = records.isEmpty() ? heard : Instant.now();
                if (heard.plus(PATIENCE).isBefore(Instant.now())) {
                    throw new KafkaException(
                            "Kafka stopped answering while " + topic + " was read. Check that it is running.");
                }
            }
        }
    }

    /** Whether retention has taken nothing from a topic yet. */
    public static boolean isWhole(Cluster cluster, String topic) {
        try (KafkaConsumer<byte[], byte[]> consumer = cluster.consumer(Map.of())) {
            return consumer.beginningOffsets(partitions(consumer, topic)).values().stream()
                    .allMatch(offset -> offset == 0);
        }
    }

    /** The offset after the last committed record, in each partition of these topics. */
    public static Map<TopicPartition, Long> ends(Cluster cluster, List<Topic<?>> topics) {
        try (KafkaConsumer<byte[], byte[]> consumer = cluster.consumer(Map.of())) {
            return consumer.endOffsets(topics.stream()
                    .flatMap(topic -> partitions(consumer, cluster.name(topic)).stream())
                    .toList());
        }
    }

    /** Gives a consumer all of a topic, from the first records that the broker took at or after a time. */
    public static void assign(KafkaConsumer<byte[], byte[]> consumer, String topic, Instant since) {
        List<TopicPartition> partitions = partitions(consumer, topic);
        if (partitions.isEmpty()) {
            throw new KafkaException("There is no topic " + topic + ". Start headgate run first, or check the prefix.");
        }
        consumer.assign(partitions);
        seek(consumer, partitions, since);
    }

    static void seek(KafkaConsumer<byte[], byte[]> consumer, Collection<TopicPartition> partitions, Instant since) {
        Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
        consumer.offsetsForTimes(partitions.stream()
                        .collect(Collectors.toMap(partition -> partition, partition -> since.toEpochMilli())))
                .forEach((partition, found) ->
                        consumer.seek(partition, found == null ? ends.getOrDefault(partition, 0L) : found.offset()));
    }

    static List<TopicPartition> partitions(KafkaConsumer<byte[], byte[]> consumer, String topic) {
        return consumer.partitionsFor(topic).stream()
                .map(partition -> new TopicPartition(topic, partition.partition()))
                .toList();
    }
}
