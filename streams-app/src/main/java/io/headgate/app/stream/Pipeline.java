package io.headgate.app.stream;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Topics;
import io.headgate.app.site.SiteKinds;
import io.headgate.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.processor.TimestampExtractor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This instance's share of the work: the two Streams applications, a solve worker, or both.
 *
 * <p>The intake and the site processor are separate applications because the intake must wait whenever the registry is
 * away. The sites' clocks run on meanwhile, so they fall back and raise their alarms.
 */
public final class Pipeline implements AutoCloseable {
    /** How long a dead instance keeps its partitions. One that restarts sooner takes them back with no rebalance. */
    static final int SESSION_MILLIS = 10_000;

    private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);
    private static final Duration CLOSING = Duration.ofSeconds(15);

    public enum Role {
        PROCESSOR,
        WORKER
    }

    /** {@code instance} must be the same after a restart and differ from every other instance's. */
    public record Options(Set<Role> roles, String instance, Path stateFolder, int solveSlots) {}

    public record Lag(String group, String topic, long records) {}

    public record Application(String name, boolean running, int tasks, double busy) {}

    /** {@code faults} need someone to act, and {@code waitingFor} should pass. Both are in words. */
    public record Health(
            List<String> faults, List<String> waitingFor, List<Lag> lags, List<Application> applications) {}

    private final Map<String, KafkaStreams> applications = new LinkedHashMap<>();
    private final LagWatch lagWatch;
    private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
    private @Nullable Worker worker;
    private @Nullable HandBacks handBacks;

    public Pipeline(Cluster cluster, SiteKinds kinds, Options options, OutputListener listener) {
        Set<String> present = Topics.create(cluster);
        List<Topic<?>> inputs = Intake.INPUTS.stream()
                .filter(topic -> present.contains(cluster.name(topic)))
                .toList();
        cluster.registerSchemas();
        if (options.roles().contains(Role.PROCESSOR)) {
            Topics.prepareForState(cluster);
            SeenInputs.Start start = SeenInputs.startOf(cluster);
            handBacks = new HandBacks(cluster);
            start(cluster, options, "intake", Intake.topology(cluster, inputs, eventPartitions(cluster), listener));
            start(
                    cluster,
                    options,
                    "processor",
                    SiteProcessor.topology(
                            cluster,
                            kinds,
                            listener,
                            start,
                            handBacks.latest(),
                            present.contains(cluster.name(Topic.ATTACHMENTS))));
        }
        lagWatch = new LagWatch(cluster, inputs, cluster.settings().stallPatience());
        if (options.roles().contains(Role.WORKER)) {
            worker = new Worker(cluster, kinds, options.solveSlots(), options.instance(), listener, failure::complete);
        }
    }

    /** Zero if the user has chosen a partitioner, since only that knows which sites share a partition. */
    private static int eventPartitions(Cluster cluster) {
        if (cluster.settings().forStreams().keySet().stream()
                .anyMatch(key -> key.endsWith(ProducerConfig.PARTITIONER_CLASS_CONFIG))) {
            return 0;
        }
        try (Admin admin = cluster.admin()) {
            return Topics.partitionsOf(admin, cluster.siteEvents());
        }
    }

    static Map<String, Object> properties(ClusterSettings settings, Options options, String name) {
        Map<String, Object> properties = settings.forStreams();
        properties.put(StreamsConfig.APPLICATION_ID_CONFIG, settings.prefix() + name);
        properties.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
        properties.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        properties.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        properties.put(StreamsConfig.DEFAULT_TIMESTAMP_EXTRACTOR_CLASS_CONFIG, ArrivalTime.class);
        properties.putIfAbsent(
                StreamsConfig.STATE_DIR_CONFIG, options.stateFolder().toString());
        properties.putIfAbsent(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, options.instance());
        properties.putIfAbsent(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, SESSION_MILLIS);
        // A decision crosses four transactions, and an idle thread commits only when its poll returns.
        properties.putIfAbsent(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 30);
        properties.putIfAbsent(StreamsConfig.POLL_MS_CONFIG, 30);
        // No order between topics is promised, and waiting for one formats a message for each idle topic at each
        // record.
        properties.putIfAbsent(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
        properties.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
        properties.putIfAbsent(ProducerConfig.RETRY_BACKOFF_MS_CONFIG, 20);
        settings.replication()
                .ifPresent(factor -> properties.putIfAbsent(StreamsConfig.REPLICATION_FACTOR_CONFIG, (int) factor));
        return properties;
    }

    /** A record's own timestamp, or the present if it has none. */
    public static final class ArrivalTime implements TimestampExtractor {
        @Override
        public long extract(ConsumerRecord<Object, Object> record, long partitionTime) {
            return record.timestamp() >= 0 ? record.timestamp() : System.currentTimeMillis();
        }
    }

    private void start(Cluster cluster, Options options, String name, Topology topology) {
        KafkaStreams streams =
                new KafkaStreams(topology, new StreamsConfig(properties(cluster.settings(), options, name)));
        streams.setUncaughtExceptionHandler(thrown -> recover(name, thrown));
        streams.setStateListener((state, before) -> {
            if (state == KafkaStreams.State.ERROR) {
                failure.complete(new IllegalStateException("The " + name + " has stopped."));
            }
        });
        applications.put(name, streams);
        streams.start();
    }

    private StreamThreadExceptionResponse recover(String name, Throwable thrown) {
        List<Throwable> causes = Cluster.causesOf(thrown).toList();
        Optional<Throwable> lasting = causes.stream()
                .filter(cause -> cause instanceof StoredFormat.NewerFormatException
                        || cause instanceof AuthenticationException
                        || cause instanceof AuthorizationException
                        || cause instanceof FencedInstanceIdException
                        || cause instanceof PolicyViolationException
                        || cause instanceof Error)
                .findFirst();
        if (lasting.isPresent()) {
            failure.complete(lasting.get());
            return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        }
        LOG.warn(
                "The {} will resume from its last commit: {}",
                name,
                causes.get(causes.size() - 1).toString());
        // Streams throws it again to end this thread, and the JVM would print its trace.
        Thread.currentThread().setUncaughtExceptionHandler((thread, again) -> LOG.debug("In full", again));
        LockSupport.parkNanos(Duration.ofSeconds(1).toNanos());
        return StreamThreadExceptionResponse.REPLACE_THREAD;
    }

    public Health health() {
        LagWatch.View view = lagWatch.view();
        List<String> faults = new ArrayList<>();
        List<String> waitingFor = new ArrayList<>();
        if (failure.isDone()) {
            faults.add("A part has stopped. The log has the cause.");
        }
        faults.addAll(view.faults());
        if (!view.reachable()) {
            waitingFor.add("Kafka does not answer.");
        }
        List<Application> states = applications.entrySet().stream()
                .map(named -> describe(named.getKey(), named.getValue()))
                .toList();
        states.stream()
                .filter(state -> !state.running())
                .forEach(state -> waitingFor.add("The " + state.name() + " is starting or rebalancing."));
        return new Health(faults, waitingFor, view.lags(), states);
    }

    private static Application describe(String name, KafkaStreams streams) {
        DoubleSummaryStatistics busy = streams.metrics().entrySet().stream()
                .filter(metric -> metric.getKey().group().equals("stream-thread-metrics")
                        && metric.getKey().name().equals("process-ratio"))
                .mapToDouble(metric -> ((Number) metric.getValue().metricValue()).doubleValue())
                .filter(Double::isFinite)
                .summaryStatistics();
        return new Application(
                name,
                streams.state() == KafkaStreams.State.RUNNING,
                streams.metadataForLocalThreads().stream()
                        .mapToInt(thread -> thread.activeTasks().size())
                        .sum(),
                busy.getAverage());
    }

    /** Throws if a part has stopped for good. */
    public void requireAlive() {
        if (failure.isDone()) {
            Throwable cause = failure.join();
            throw new KafkaException(requireNonNullElse(cause.getMessage(), cause.toString()), cause);
        }
    }

    @Override
    public void close() {
        lagWatch.close();
        Optional.ofNullable(handBacks).ifPresent(HandBacks::close);
        applications.values().forEach(streams -> streams.close(Duration.ZERO));
        try {
            if (worker != null) {
                worker.close();
            }
        } finally {
            applications.values().forEach(streams -> streams.close(CLOSING));
        }
    }
}
