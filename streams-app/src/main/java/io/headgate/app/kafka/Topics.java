package io.headgate.app.kafka;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.ClusterNeeds.NeededTopic;
import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing. One that exists is left as its owner made it. */
public final class Topics {
    private static final Logger LOG = LoggerFactory.getLogger(Topics.class);
    private static final int PATIENCE_MILLIS = 10_000;

    private Topics() {}

    /** Returns the names of the topics that then exist. Only the links' reports and the attachments may be done without. */
    public static Set<String> create(Cluster cluster) {
        try (Admin admin = cluster.admin()) {
            Set<String> present = new TreeSet<>(existing(admin, cluster));
            List<NeededTopic> missing = new ClusterNeeds(cluster)
                    .topics().stream()
                            .filter(topic -> !present.contains(topic.name())
                                    && !topic.name().equals(cluster.siteState()))
                            .toList();
            Map<String, String> refused = new TopicMaker(admin, cluster.settings())
                    .make(missing, cluster.settings().partitions());
            missing.stream()
                    .map(NeededTopic::name)
                    .filter(name -> !refused.containsKey(name))
                    .forEach(present::add);
            // A cluster whose topics were made for an earlier release lacks these, and must still start.
            Map<String, String> losses = Map.of(
                    cluster.name(Topic.LINK_REPORTS),
                    "no site knows whether its connectors work",
                    cluster.name(Topic.ATTACHMENTS),
                    "a site that names a file, such as a hydraulic model, is refused");
            if (!losses.keySet().containsAll(refused.keySet())) {
                throw new KafkaException(describe(refused));
            }
            refused.forEach((name, cause) ->
                    LOG.warn("{} Until it is made, {}.", describe(Map.of(name, cause)), losses.get(name)));
            return present;
        }
    }

    /**
     * Makes the changelog, which only processors use. Kafka Streams would make it too, but tries for ever if the cluster
     * refuses a setting or the partitions do not match.
     */
    public static void prepareForState(Cluster cluster) {
        List<NeededTopic> needed = new ClusterNeeds(cluster).topics();
        try (Admin admin = cluster.admin()) {
            int partitions = partitionsOf(admin, cluster.siteEvents());
            if (!existing(admin, cluster).contains(cluster.siteState())) {
                Map<String, String> refused = new TopicMaker(admin, cluster.settings())
                        .make(
                                needed.stream()
                                        .filter(topic -> topic.name().equals(cluster.siteState()))
                                        .toList(),
                                partitions);
                if (!refused.isEmpty()) {
                    throw new KafkaException(describe(refused));
                }
            } else if (partitionsOf(admin, cluster.siteState()) != partitions) {
                throw new BadInputException(
                        cluster.siteState(),
                        "its partitions are not the " + partitions + " of " + cluster.siteEvents() + ".",
                        "A site's state stays with its partition, so give both topics the number that they first had.");
            }
            needed.stream().filter(topic -> !topic.required().isEmpty()).forEach(topic -> warnOfLoss(admin, topic));
        }
    }

    /** A topic that was created a moment ago may not be known to every broker yet. */
    public static int partitionsOf(Admin admin, String topic) {
        for (Instant end = Instant.now().plusMillis(PATIENCE_MILLIS); ; ) {
            try {
                return await(admin.describeTopics(List.of(topic)).allTopicNames(), "describe the topic " + topic)
                        .map(found -> found.get(topic))
                        .orElseThrow()
                        .partitions()
                        .size();
            } catch (KafkaException e) {
                if (end.isBefore(Instant.now()) || Thread.currentThread().isInterrupted()) {
                    throw e;
                }
                LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
            }
        }
    }

    private static void warnOfLoss(Admin admin, NeededTopic topic) {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
        try {
            await(admin.describeConfigs(List.of(resource)).all(), "read the settings of " + topic.name())
                    .map(found -> found.get(resource))
                    .ifPresent(config -> topic.required().forEach((key, value) -> {
                        if (config.get(key) != null
                                && !value.equals(config.get(key).value())) {
                            LOG.warn(
                                    "The topic {} has {}={}, so Kafka will in time delete what sites need from it. Set it to {}.",
                                    topic.name(),
                                    key,
                                    config.get(key).value(),
                                    value);
                        }
                    }));
        } catch (KafkaException e) {
            LOG.debug("The settings were not checked", e);
        }
    }

    private static String describe(Map<String, String> refused) {
        return "Cannot create " + String.join(", ", refused.keySet()) + ": "
                + refused.values().iterator().next().replaceFirst("\\.?$", ".")
                + "\n\"headgate topics\" prints the topics and the rights to ask the cluster's owner for.";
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

    static String inWords(Throwable refusal) {
        return refusal instanceof RetriableException
                ? "no answer. Check that it is running, its address and its security settings."
                : requireNonNullElse(refusal.getMessage(), refusal.toString());
    }

    /** Waits for a request to Kafka. A topic that another instance has just created counts as created. */
    public static <T> Optional<T> await(Future<T> request, String purpose) {
        try {
            return Optional.ofNullable(request.get());
        } catch (ExecutionException e) {
            if (e.getCause() instanceof TopicExistsException) {
                return Optional.empty();
            }
            throw new KafkaException("Cannot " + purpose + ": " + inWords(requireNonNullElse(e.getCause(), e)));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KafkaException("Interrupted while waiting to " + purpose + ".", e);
        }
    }
}
