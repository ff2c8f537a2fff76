package io.headgate.app.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.Kinds;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Text;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Scan;
import io.headgate.app.site.Site;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The sites on their topic, which holds a site before any instance has run it. Safe for several threads. */
public final class DefinedSites implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DefinedSites.class);
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final Cluster cluster;
    private final Map<String, Screen> sites = new HashMap<>();
    private @Nullable KafkaConsumer<byte[], byte[]> consumer;
    private Instant failedAt = Instant.MIN;

    public DefinedSites(Cluster cluster) {
        this.cluster = cluster;
    }

    /**
     * By id, with every change that was stored before the call.
     *
     * @throws KafkaException if Kafka or the registry does not answer
     */
    public Map<String, Screen> now() {
        Instant askedAt = Instant.now();
        synchronized (this) {
            // Those who waited behind a failure share it, or the last of them would wait for minutes.
            if (failedAt.isAfter(askedAt)) {
                throw new KafkaException("Kafka does not answer. Send it again later.");
            }
            try {
                catchUp();
            } catch (KafkaException e) {
                close();
                failedAt = Instant.now();
                throw new KafkaException("The sites cannot be read from Kafka: " + e.getMessage(), e);
            }
            return Map.copyOf(sites);
        }
    }

    private void catchUp() {
        if (consumer == null) {
            consumer = cluster.consumer(Map.of(
                    ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 20, ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, (int)
                            PATIENCE.toMillis()));
            sites.clear();
            Scan.assign(consumer, cluster.name(Topic.SITES), Instant.EPOCH);
        }
        KafkaConsumer<byte[], byte[]> reader = consumer;
        Map<TopicPartition, Long> ends = reader.endOffsets(reader.assignment());
        Instant heardAt = Instant.now();
        while (ends.entrySet().stream().anyMatch(end -> reader.position(end.getKey()) < end.getValue())) {
            for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofMillis(50))) {
                take(record);
                heardAt = Instant.now();
            }
            if (heardAt.plus(PATIENCE).isBefore(Instant.now())) {
                throw new KafkaException("it stopped answering.");
            }
        }
    }

    /** A file that cannot be used leaves the one before it standing, as it does at the site. */
    private void take(ConsumerRecord<byte[], byte[]> record) {
        String id = record.key() == null ? "" : Text.tidy(new String(record.key(), UTF_8));
        if (record.value() == null) {
            sites.remove(id);
            return;
        }
        try {
            SiteDefinition definition = cluster.decode(Topic.SITES, record);
            Site site = Kinds.ALL.read(definition.getSource(), definition);
            if (site.settings().id().equals(id)) {
                sites.put(id, new Screen(site, definition.getClock()));
            }
        } catch (BadInputException | SerializationException e) {
            if (Cluster.isPassing(e)) {
                throw e;
            }
            LOG.debug("Passed over {}-{}@{}", record.topic(), record.partition(), record.offset(), e);
        }
    }

    @Override
    public synchronized void close() {
        if (consumer != null) {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
            consumer = null;
        }
    }
}
