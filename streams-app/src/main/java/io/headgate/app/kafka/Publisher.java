package io.headgate.app.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.schemas.Topic;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Writes records to their topics from outside the topology: a command, an import, a simulated plant. */
public final class Publisher implements AutoCloseable {
    private final Cluster cluster;
    private final KafkaProducer<byte[], byte[]> producer;
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

    public Publisher(Cluster cluster) {
        this.cluster = cluster;
        producer = cluster.producer(Map.of());
    }

    /** It gives up on a record after this long, so that a command cannot turn up minutes after it was reported lost. */
    public Publisher(Cluster cluster, Duration patience) {
        this.cluster = cluster;
        int millis = (int) patience.toMillis();
        producer = cluster.producer(Map.of(
                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                millis,
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                millis,
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                millis / 2,
                ProducerConfig.LINGER_MS_CONFIG,
                0));
    }

    /** Safe for several threads. */
    public void sendAndWait(SpecificRecord record) {
        Topics.await(producer.send(cluster.toRecord(record)), "write to Kafka");
        cluster.jsonCopies().of(record).ifPresent(copy -> Topics.await(producer.send(copy), "write to Kafka"));
    }

    /** Queues a record. A failure is thrown by the next {@link #flush}. */
    public void send(SpecificRecord record) {
        send(cluster.toRecord(record));
        cluster.jsonCopies().of(record).ifPresent(this::send);
    }

    public void removeSite(String site) {
        send(new ProducerRecord<>(cluster.name(Topic.SITES), site.getBytes(UTF_8), null));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback has the outcome.
    public void send(ProducerRecord<byte[], byte[]> record) {
        producer.send(record, (metadata, exception) -> failure.compareAndSet(null, exception));
    }

    /** Returns once everything sent so far is stored. */
    public void flush() {
        producer.flush();
        Exception failed = failure.getAndSet(null);
        if (failed != null) {
            throw new KafkaException("Kafka did not take a record: " + failed.getMessage(), failed);
        }
    }

    @Override
    public void close() {
        try {
            flush();
        } finally {
            producer.close(Duration.ofSeconds(5));
        }
    }
}
