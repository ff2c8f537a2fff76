package io.headgate.app.stream;

import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Scan;
import io.headgate.app.stored.SiteEvent;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.Topic;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A second way for a switch to advisory to reach its site. It follows the commands' topic outside any group and waits
 * for nothing, so an operator can take a plant back while the intake is stuck or a backlog is being worked through.
 */
final class HandBacks implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HandBacks.class);

    /** After a start it looks this far back, for one that was stuck before. */
    private static final Duration LOOK_BACK = Duration.ofDays(1);

    private static final int MAX_SITES = 200_000;

    private final Cluster cluster;
    private final Map<String, SiteEvent> latestBySite = new ConcurrentHashMap<>();
    private final Thread thread = new Thread(this::run, "hand-backs");

    HandBacks(Cluster cluster) {
        this.cluster = cluster;
        thread.start();
    }

    /** Each site's latest, whether or not it has arrived by the usual way. */
    Collection<SiteEvent> latest() {
        return latestBySite.values();
    }

    private void run() {
        while (!Thread.currentThread().isInterrupted()) {
            try (KafkaConsumer<byte[], byte[]> consumer = cluster.consumer(Map.of())) {
                Scan.assign(
                        consumer,
                        cluster.name(Topic.OPERATOR_COMMANDS),
                        Instant.now().minus(LOOK_BACK));
                follow(consumer);
            } catch (InterruptException e) {
                return;
            } catch (KafkaException e) {
                LOG.debug("Cannot follow the commands", e);
                LockSupport.parkNanos(Duration.ofSeconds(1).toNanos());
            }
        }
    }

    private void follow(KafkaConsumer<byte[], byte[]> consumer) {
        while (!Thread.currentThread().isInterrupted()) {
            consumer.poll(Duration.ofSeconds(1)).forEach(this::take);
        }
    }

    private void take(ConsumerRecord<byte[], byte[]> record) {
        OperatorCommand command;
        try {
            command = cluster.decode(Topic.OPERATOR_COMMANDS, record);
        } catch (RuntimeException e) {
            // The intake waits for this one, or sets it aside.
            LOG.debug("Passed over {}-{}@{}", record.topic(), record.partition(), record.offset(), e);
            return;
        }
        String site = Text.tidy(command.getSite());
        if (command.getAction() == CommandAction.SET_MODE && command.getMode() == Mode.ADVISORY && Node.isId(site)) {
            if (latestBySite.size() >= MAX_SITES) {
                latestBySite.clear();
            }
            SiteEvent event = new SiteEvent(
                    site,
                    record.topic(),
                    record.partition(),
                    record.offset(),
                    Instant.ofEpochMilli(record.timestamp()),
                    ByteBuffer.wrap(StoredFormat.encode(command)),
                    List.of());
            latestBySite.merge(
                    site,
                    event,
                    (before, next) -> before.getReceivedAt().isAfter(next.getReceivedAt()) ? before : next);
        }
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
