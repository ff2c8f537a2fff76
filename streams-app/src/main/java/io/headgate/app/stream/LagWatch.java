package io.headgate.app.stream;

import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterNeeds;
import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * Asks the broker how far each consumer group has got. A stream that says it runs is believed only if its offsets move.
 * A group held up by an open transaction shows no lag, so each partition's stable offset must move too.
 */
final class LagWatch implements AutoCloseable {
    private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(3);
    private static final int PATIENCE_MILLIS = 5_000;

    private final Admin admin;
    private final String prefix;
    private final Map<String, List<String>> topicsByGroup;
    private final Set<String> ownTopics = new HashSet<>();
    private final Stalls commits;
    private final Stalls stableOffsets;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "lag-watch"));
    private volatile View view = new View(false, List.of(), List.of());

    /** {@code faults} are in words, each with its remedy. */
    record View(boolean reachable, List<Pipeline.Lag> lags, List<String> faults) {}

    @SuppressWarnings("FutureReturnValueIgnored") // Each look handles its own failure.
    LagWatch(Cluster cluster, List<Topic<?>> inputs, Duration patience) {
        admin = cluster.admin();
        prefix = cluster.settings().prefix();
        commits = Stalls.ofCommits(patience);
        stableOffsets = Stalls.ofStableOffsets(patience);
        new ClusterNeeds(cluster).topics().forEach(topic -> ownTopics.add(topic.name()));

        topicsByGroup = new TreeMap<>(Map.of(
                "intake",
                inputs.stream().map(cluster::name).toList(),
                "processor",
                List.of(cluster.siteEvents()),
                "workers",
                List.of(cluster.name(Topic.SOLVE_REQUESTS))));
        timer.scheduleWithFixedDelay(this::look, 0, BETWEEN_LOOKS.toMillis(), TimeUnit.MILLISECONDS);
    }

    View view() {
        return view;
    }

    private void look() {
        try {
            List<TopicPartition> partitions = partitions();
            Map<TopicPartition, Long> starts = offsets(partitions, OffsetSpec.earliest(), READ_COMMITTED);
            // Asked first, so that a record written between the two questions does not seem to be held.
            Map<TopicPartition, Long> written = offsets(partitions, OffsetSpec.latest(), READ_UNCOMMITTED);
            Map<TopicPartition, Long> ends = offsets(partitions, OffsetSpec.latest(), READ_COMMITTED);
            ends.forEach((partition, stable) -> stableOffsets.observe(
                    partition.toString(), stable, written.getOrDefault(partition, stable), Instant.now()));
            List<Pipeline.Lag> lags = new ArrayList<>();
            for (Map.Entry<String, List<String>> group : topicsByGroup.entrySet()) {
                Map<TopicPartition, OffsetAndMetadata> committed = await(
                        admin.listConsumerGroupOffsets(prefix + group.getKey()).partitionsToOffsetAndMetadata());
                Map<String, Long> behind = new TreeMap<>();
                partitions.stream()
                        .filter(partition -> group.getValue().contains(partition.topic()))
                        .forEach(partition -> {
                            long at = Math.max(
                                    starts.getOrDefault(partition, 0L),
                                    Optional.ofNullable(committed.get(partition))
                                            .map(OffsetAndMetadata::offset)
                                            .orElse(0L));
                            long end = ends.getOrDefault(partition, at);
                            behind.merge(partition.topic(), Math.max(0, end - at), Long::sum);
                            // A worker holds its offset for as long as a solve takes, and sites have their own deadline
                            // for that.
                            if (!group.getKey().equals("workers")) {
                                commits.observe(partition.toString(), at, end, Instant.now());
                            }
                        });
                behind.forEach((topic, records) -> lags.add(new Pipeline.Lag(group.getKey(), topic, records)));
            }
            view = new View(true, lags, faults());
        } catch (ExecutionException | TimeoutException | KafkaException e) {
            view = new View(false, List.of(), List.of());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Of the topics that exist. The changelog is made only when a processor first runs. */
    private List<TopicPartition> partitions() throws InterruptedException, ExecutionException, TimeoutException {
        Set<String> topics = new HashSet<>(ownTopics);
        topics.retainAll(await(admin.listTopics().names()));
        topicsByGroup.values().forEach(topics::addAll);
        return await(admin.describeTopics(topics).allTopicNames()).values().stream()
                .flatMap(topic -> topic.partitions().stream()
                        .map(partition -> new TopicPartition(topic.name(), partition.partition())))
                .toList();
    }

    private List<String> faults() {
        Stream<String> held = stableOffsets.stuck(Instant.now()).stream()
                .map(partition -> "An open transaction holds back the records on " + partition
                        + ", whose stable offset has stopped. With embedded Kafka, restart Headgate. On your own cluster,"
                        + " end the producer's transaction, or use find-hanging and abort of kafka-transactions.sh.");
        Stream<String> waiting = commits.stuck(Instant.now()).stream()
                .map(partition -> "Records wait on " + partition
                        + ", and none is being committed. Check the registry and the log.");
        return Stream.concat(held, waiting).limit(10).toList();
    }

    private Map<TopicPartition, Long> offsets(List<TopicPartition> partitions, OffsetSpec which, IsolationLevel level)
            throws InterruptedException, ExecutionException, TimeoutException {
        Map<TopicPartition, Long> offsets = new HashMap<>();
        await(admin.listOffsets(
                                partitions.stream()
                                        .collect(Collectors.toMap(partition -> partition, partition -> which)),
                                new ListOffsetsOptions(level).timeoutMs(PATIENCE_MILLIS))
                        .all())
                .forEach((partition, found) -> offsets.put(partition, found.offset()));
        return offsets;
    }

    private static <T> T await(Future<T> request) throws InterruptedException, ExecutionException, TimeoutException {
        return request.get(PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        timer.shutdownNow();
        admin.close(Duration.ZERO);
    }
}
