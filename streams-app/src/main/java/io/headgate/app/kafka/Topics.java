package io.headgate.app.kafka;

import io.headgate.schemas.Topic;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing. One that exists is left as its owner made it. */
public final class Topics {
    private static final Logger LOG = LoggerFactory.getLogger(Topics.class);
    private static final int PATIENCE_MILLIS = 10_000;

    private Topics() {}

    /** Returns the names of the topics that then exist. Only the links' reports may be done without. */
    public static Set<String> create(Cluster cluster) {
        Map<String, Map<String, String>> wanted = new TreeMap<>();
        Topic.ALL.forEach(topic -> wanted.put(cluster.name(topic), configOf(topic)));
        wanted.put(cluster.siteEvents(), retained(Duration.ofDays(7)));
        Set<String> present = new TreeSet<>(wanted.keySet());
        try (Admin admin = cluster.admin()) {
            wanted.keySet().removeAll(existing(admin, cluster));
            List<NewTopic> topics = wanted.entrySet().stream()
                    .map(topic -> new NewTopic(
                                    topic.getKey(),
                                    Optional.of(cluster.settings().partitions()),
                                    cluster.settings().replication())
                            .configs(topic.getValue()))
                    .toList();
            admin.createTopics(topics).values().forEach((name, creation) -> {
                try {
                    await(creation, "create the topic " + name);
                } catch (KafkaException e) {
                    // A cluster whose topics were made for release 0.1.0 lacks this one, and must still start.
                    if (!name.equals(cluster.name(Topic.LINK_REPORTS))) {
                        throw e;
                    }
                    LOG.warn("{} Until it is made, no site knows whether its connectors work.", e.getMessage());
                    present.remove(name);
                }
            });
        }
        return present;
    }

    /** Fails within seconds, and clearly, if the cluster is not there or Headgate has not run on it. */
    public static void require(Cluster cluster, Topic<?> topic) {
        try (Admin admin = cluster.admin()) {
            if (!existing(admin, cluster).contains(cluster.name(topic))) {
                throw new KafkaException("There is no topic " + cluster.name(topic)
                        + ". Start headgate run first, or check the prefix.");
            }
        }
    }

    private static Set<String> existing(Admin admin, Cluster cluster) {
        KafkaFuture<Set<String>> names = admin.listTopics(new ListTopicsOptions().timeoutMs(PATIENCE_MILLIS))
                .names();
        return await(names, "reach Kafka at " + cluster.settings().bootstrap()).orElseThrow();
    }

    private static Map<String, String> configOf(Topic<?> topic) {
        if (topic.equals(Topic.SITES)) {
            return Map.of(
                    TopicConfig.CLEANUP_POLICY_CONFIG,
                    TopicConfig.CLEANUP_POLICY_COMPACT,
                    TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG,
                    "LogAppendTime");
        }
        if (topic.equals(Topic.SOLVE_REQUESTS)) {
            // Kept as long as the decisions, so that any can be exported, unless large sites would fill the disk.
            Map<String, String> config = new TreeMap<>(retained(Duration.ofDays(400)));
            config.put(TopicConfig.RETENTION_BYTES_CONFIG, Long.toString(4L << 30));
            return config;
        }
        if (topic.equals(Topic.STATUS) || topic.equals(Topic.LINK_REPORTS)) {
            return retained(Duration.ofDays(2));
        }
        boolean history = !List.of(Topic.SOLVE_RESULTS, Topic.DEAD_LETTERS).contains(topic);
        return retained(Duration.ofDays(history ? 400 : 30));
    }

    /** The broker stamps each record, so that neither retention nor the sense of backlog rests on a producer's clock. */
    private static Map<String, String> retained(Duration retention) {
        return Map.of(
                TopicConfig.RETENTION_MS_CONFIG,
                Long.toString(retention.toMillis()),
                TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG,
                "LogAppendTime");
    }

    /** Waits for a request to Kafka. A topic that another instance has just created counts as created. */
    public static <T> Optional<T> await(Future<T> request, String purpose) {
        try {
            return Optional.ofNullable(request.get());
        } catch (ExecutionException e) {
            if (e.getCause() instanceof TopicExistsException) {
                return Optional.empty();
            }
            String cause = e.getCause() instanceof RetriableException
                    ? "no answer. Check that it is running, its address and its security settings."
                    : e.getMessage();
            throw new KafkaException("Cannot " + purpose + ": " + cause);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KafkaException("Interrupted while waiting to " + purpose + ".", e);
        }
    }
}
