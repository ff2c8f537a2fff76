package io.headgate.app.feed;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Topics;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** Writes many records in little memory. Several threads may share it, each with a batch that has its own outcome. */
public final class Sender implements AutoCloseable {
    private static final int PATIENCE_MILLIS = 10_000;
    private static final long BUFFER_BYTES = 8 << 20;
    private static final int MOST_UNCONFIRMED = 2_000;

    private final KafkaProducer<byte[], byte[]> producer;

    /** Records in order. Both methods throw a {@code KafkaException} at the first that Kafka does not take. */
    public final class Batch {
        private final Deque<Future<RecordMetadata>> unconfirmed = new ArrayDeque<>();

        private Batch() {}

        public void add(ProducerRecord<byte[], byte[]> record) {
            unconfirmed.add(producer.send(record));
            while (!unconfirmed.isEmpty()
                    && (unconfirmed.size() > MOST_UNCONFIRMED
                            || unconfirmed.element().isDone())) {
                confirmOldest();
            }
        }

        public void awaitStored() {
            while (!unconfirmed.isEmpty()) {
                confirmOldest();
            }
        }

        private void confirmOldest() {
            Topics.await(unconfirmed.remove(), "write to Kafka");
        }
    }

    public Sender(Cluster cluster) {
        producer = cluster.producer(Map.of(
                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                PATIENCE_MILLIS,
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                PATIENCE_MILLIS,
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                PATIENCE_MILLIS / 2,
                ProducerConfig.LINGER_MS_CONFIG,
                2,
                ProducerConfig.BUFFER_MEMORY_CONFIG,
                BUFFER_BYTES));
    }

    public Batch batch() {
        return new Batch();
    }

    /** What is not confirmed is dropped, so that nothing follows a record that was lost. */
    @Override
    public void close() {
        producer.close(Duration.ZERO);
    }
}
