package io.headgate.app.kafka;

import static java.util.Objects.requireNonNull;

import io.headgate.app.kafka.ClusterNeeds.NeededTopic;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates topics with as many of their advised settings as the cluster's policy allows. */
final class TopicMaker {
    private static final Logger LOG = LoggerFactory.getLogger(TopicMaker.class);

    private final Admin admin;
    private final ClusterSettings settings;

    TopicMaker(Admin admin, ClusterSettings settings) {
        this.admin = admin;
        this.settings = settings;
    }

    /** Returns, by name, why each topic that could not be made was refused. */
    Map<String, String> make(List<NeededTopic> topics, int partitions) {
        Map<String, KafkaFuture<Void>> creations = admin.createTopics(topics.stream()
                        .map(topic -> describe(topic.name(), partitions, topic.settings()))
                        .toList())
                .values();
        Map<String, String> refused = new TreeMap<>();
        for (NeededTopic topic : topics) {
            refusalOf(requireNonNull(creations.get(topic.name())))
                    .flatMap(refusal ->
                            isAboutSettings(refusal) ? makeWithLess(topic, partitions) : Optional.of(refusal))
                    .ifPresent(refusal -> refused.put(topic.name(), Topics.inWords(refusal)));
        }
        return refused;
    }

    /** Clusters word their refusals differently, so each setting is put to the broker on its own. */
    private Optional<Throwable> makeWithLess(NeededTopic topic, int partitions) {
        Map<String, String> allowed = new TreeMap<>(topic.required());
        List<String> dropped = new ArrayList<>();
        new TreeMap<>(topic.advised()).forEach((key, value) -> {
            allowed.put(key, value);
            if (create(describe(topic.name(), partitions, allowed), true).isPresent()) {
                allowed.remove(key);
                dropped.add(key + "=" + value);
            }
        });
        Optional<Throwable> refusal = create(describe(topic.name(), partitions, allowed), false);
        if (refusal.isEmpty()) {
            LOG.warn(
                    "The cluster does not allow {} on {}, which has the cluster's default instead.",
                    dropped,
                    topic.name());
        }
        return refusal;
    }

    private NewTopic describe(String name, int partitions, Map<String, String> config) {
        return new NewTopic(name, Optional.of(partitions), settings.replication()).configs(Map.copyOf(config));
    }

    private Optional<Throwable> create(NewTopic topic, boolean asTrial) {
        return refusalOf(admin.createTopics(List.of(topic), new CreateTopicsOptions().validateOnly(asTrial))
                .all());
    }

    /** A topic that another instance has just created counts as created. */
    private static Optional<Throwable> refusalOf(KafkaFuture<Void> creation) {
        try {
            creation.toCompletionStage().toCompletableFuture().join();
            return Optional.empty();
        } catch (CompletionException e) {
            return Optional.ofNullable(e.getCause()).filter(cause -> !(cause instanceof TopicExistsException));
        }
    }

    private static boolean isAboutSettings(Throwable refusal) {
        return !(refusal instanceof AuthorizationException)
                && (refusal instanceof PolicyViolationException
                        || refusal instanceof InvalidConfigurationException
                        || refusal instanceof InvalidRequestException);
    }
}
