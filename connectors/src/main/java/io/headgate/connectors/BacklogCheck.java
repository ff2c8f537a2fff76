package io.headgate.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Looks past what Connect has delivered. A sink is not told how far behind it is, and must not act on a backlog. */
final class BacklogCheck implements AutoCloseable {
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final byte[] key;
    private long from = -1;

    BacklogCheck(PlantSettings settings) {
        Map<String, Object> properties = settings.kafkaClient("consumer");
        properties.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        properties.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        properties.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
        properties.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 250);
        consumer = new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        key = settings.getString("site").getBytes(UTF_8);
    }

    /** True only if the broker confirms that the site has no committed record after this offset. */
    boolean isLatest(TopicPartition partition, long offset) {
        try {
            if (from != offset || !consumer.assignment().contains(partition)) {
                consumer.assign(List.of(partition));
                consumer.seek(partition, offset + 1);
            }
            from = -1;
            long end =
                    consumer.endOffsets(List.of(partition), PlantLink.PATIENCE).getOrDefault(partition, Long.MAX_VALUE);
            for (Instant patience = Instant.now().plus(PlantLink.PATIENCE);
                    consumer.position(partition, PlantLink.PATIENCE) < end; ) {
                if (Instant.now().isAfter(patience)
                        || consumer.poll(Duration.ofMillis(20)).records(partition).stream()
                                .anyMatch(record -> Arrays.equals(record.key(), key))) {
                    return false;
                }
            }
            from = offset;
            return true;
        } catch (KafkaException e) {
            return false;
        }
    }

    @Override
    public void close() {
        consumer.close();
    }
}
