package io.headgate.app.stream;

import io.headgate.app.input.Attachments;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.site.SiteKinds;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A member of the consumer group that answers solve requests. It keeps polling while it solves, so a long solve causes
 * no rebalance. A request may be answered twice; the site takes the first answer.
 */
final class Worker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Worker.class);
    private static final Duration BETWEEN_COMMITS = Duration.ofSeconds(1);
    /** The search for a file ends this long before the deadline, so that the site learns why there is no plan. */
    private static final Duration TIME_TO_ANSWER = Duration.ofSeconds(1);

    private final Cluster cluster;
    private final OutputListener listener;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Publisher publisher;
    private final SolveQueue queue;
    private final Thread thread;
    private volatile boolean closing;

    Worker(
            Cluster cluster,
            SiteKinds kinds,
            int slots,
            String instance,
            OutputListener listener,
            Consumer<Throwable> onFailure) {
        this.cluster = cluster;
        this.listener = listener;
        consumer = cluster.consumer(Map.of(
                ConsumerConfig.GROUP_ID_CONFIG,
                cluster.settings().prefix() + "workers",
                ConsumerConfig.GROUP_INSTANCE_ID_CONFIG,
                instance,
                ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG,
                Pipeline.SESSION_MILLIS,
                ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG,
                CooperativeStickyAssignor.class.getName(),
                ConsumerConfig.MAX_POLL_RECORDS_CONFIG,
                4 * slots));
        publisher = new Publisher(cluster);
        AttachmentStore files = new AttachmentStore(cluster);
        queue = new SolveQueue(
                kinds,
                slots,
                deadline -> Attachments.byHash(hash -> files.text(hash, deadline.minus(TIME_TO_ANSWER))),
                publisher::sendAndWait);
        thread = new Thread(this::run, "worker");
        thread.setUncaughtExceptionHandler((failed, cause) -> onFailure.accept(cause));
        thread.start();
    }

    private void run() {
        try (consumer;
                queue) {
            consumer.subscribe(List.of(cluster.name(Topic.SOLVE_REQUESTS)), new ConsumerRebalanceListener() {
                @Override
                public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
                    queue.drop(partitions);
                }

                @Override
                public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
                    // Their open requests are read from the committed offsets.
                }
            });
            Map<TopicPartition, Long> read = new HashMap<>();
            Instant nextCommit = Instant.now();
            while (!closing) {
                poll(read);
                queue.advance(Instant.now());
                if (nextCommit.isBefore(Instant.now())) {
                    nextCommit = Instant.now().plus(BETWEEN_COMMITS);
                    commit(read);
                }
            }
            commit(read);
        }
    }

    private void poll(Map<TopicPartition, Long> read) {
        if (queue.isFull()) {
            consumer.pause(consumer.assignment());
        } else {
            consumer.resume(consumer.paused());
        }
        ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(queue.hasWaiting() ? 2 : 200));
        read.keySet().retainAll(consumer.assignment());
        for (TopicPartition partition : records.partitions()) {
            for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
                if (!take(record, partition)) {
                    consumer.seek(partition, record.offset());
                    break;
                }
                read.put(partition, record.offset() + 1);
            }
        }
    }

    /** Returns false if the record should be read again. */
    private boolean take(ConsumerRecord<byte[], byte[]> record, TopicPartition partition) {
        try {
            queue.add(cluster.decode(Topic.SOLVE_REQUESTS, record), partition, record.offset());
        } catch (RuntimeException e) {
            if (Cluster.isPassing(e)) {
                LOG.warn("{}", e.getMessage());
                return false;
            }
            return setAside(record, String.valueOf(e.getMessage()));
        }
        return true;
    }

    /** The letter must be stored before the record's offset is committed. */
    private boolean setAside(ConsumerRecord<byte[], byte[]> record, String cause) {
        try {
            DeadLetter letter = DeadLetters.of(record, cause);
            publisher.sendAndWait(letter);
            listener.published(letter);
            return true;
        } catch (KafkaException e) {
            LOG.warn("{}", e.getMessage());
            LockSupport.parkNanos(BETWEEN_COMMITS.toNanos());
            return false;
        }
    }

    private void commit(Map<TopicPartition, Long> read) {
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        read.forEach((partition, next) -> offsets.put(
                partition, new OffsetAndMetadata(queue.firstOpen(partition).orElse(next))));
        read.keySet().removeIf(partition -> queue.firstOpen(partition).isEmpty());
        if (!offsets.isEmpty()) {
            consumer.commitAsync(offsets, (committed, failure) -> LOG.debug("Committed {}", committed, failure));
        }
    }

    @Override
    public void close() {
        closing = true;
        try (publisher) {
            thread.join(15_000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
