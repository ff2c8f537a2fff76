package io.headgate.app.kafka;

import io.headgate.schemas.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourceType;

/** All that Headgate needs of a cluster. It makes the topics from this list, and prints it for those who must make them. */
public final class ClusterNeeds {
    private static final String LOG_APPEND_TIME = "LogAppendTime";

    /** The least that Confluent Cloud allows. A small segment lets the changelog be compacted, and so be read quickly. */
    private static final long CHANGELOG_SEGMENT_BYTES = 50L << 20;

    private static final Duration CHANGELOG_SEGMENT = Duration.ofHours(4);

    /**
     * A topic with its settings.
     *
     * @param required settings without which data would be lost
     * @param advised settings that a cluster may refuse
     */
    public record NeededTopic(String name, Map<String, String> required, Map<String, String> advised) {
        public SortedMap<String, String> settings() {
            SortedMap<String, String> all = new TreeMap<>(advised);
            all.putAll(required);
            return all;
        }
    }

    public record Access(ResourceType resource, PatternType pattern, String name, List<AclOperation> operations) {}

    private final Cluster cluster;

    public ClusterNeeds(Cluster cluster) {
        this.cluster = cluster;
    }

    public List<NeededTopic> topics() {
        List<NeededTopic> topics = new ArrayList<>();
        Topic.ALL.forEach(topic -> topics.add(topic(cluster.name(topic), topic)));
        cluster.jsonCopies()
                .copied()
                .forEach(topic -> topics.add(topic(cluster.jsonCopies().name(topic), topic)));
        topics.add(retained(cluster.siteEvents(), 7, Map.of()));
        topics.add(compacted(
                cluster.siteState(),
                Map.of(
                        TopicConfig.SEGMENT_BYTES_CONFIG,
                        Long.toString(CHANGELOG_SEGMENT_BYTES),
                        TopicConfig.SEGMENT_MS_CONFIG,
                        Long.toString(CHANGELOG_SEGMENT.toMillis()))));
        return topics;
    }

    private static NeededTopic topic(String name, Topic<?> topic) {
        if (topic.equals(Topic.SITES) || topic.equals(Topic.ATTACHMENTS)) {
            return compacted(name, Map.of(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, LOG_APPEND_TIME));
        }
        if (topic.equals(Topic.SOLVE_REQUESTS)) {
            // Kept as long as the decisions, so that any can be exported, unless large sites would fill the disk.
            return retained(name, 400, Map.of(TopicConfig.RETENTION_BYTES_CONFIG, Long.toString(4L << 30)));
        }
        if (topic.equals(Topic.STATUS) || topic.equals(Topic.LINK_REPORTS)) {
            return retained(name, 2, Map.of());
        }
        return retained(
                name, topic.equals(Topic.SOLVE_RESULTS) || topic.equals(Topic.DEAD_LETTERS) ? 30 : 400, Map.of());
    }

    private static NeededTopic compacted(String name, Map<String, String> advised) {
        return new NeededTopic(
                name, Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT), advised);
    }

    /** The broker stamps each record, so that neither retention nor the sense of backlog rests on a producer's clock. */
    private static NeededTopic retained(String name, int days, Map<String, String> more) {
        Map<String, String> advised = new TreeMap<>(more);
        advised.put(
                TopicConfig.RETENTION_MS_CONFIG,
                Long.toString(Duration.ofDays(days).toMillis()));
        advised.put(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, LOG_APPEND_TIME);
        return new NeededTopic(name, Map.of(), advised);
    }

    /** With topics that were made beforehand. Reading or writing a resource includes the right to describe it. */
    public List<Access> access() {
        String prefix = cluster.settings().prefix();
        List<Access> access = new ArrayList<>();
        for (NeededTopic topic : topics()) {
            access.add(new Access(
                    ResourceType.TOPIC,
                    PatternType.LITERAL,
                    topic.name(),
                    List.of(AclOperation.READ, AclOperation.WRITE, AclOperation.DESCRIBE_CONFIGS)));
        }
        for (String group : List.of("intake", "processor", "workers", "webhook")) {
            access.add(new Access(ResourceType.GROUP, PatternType.LITERAL, prefix + group, List.of(AclOperation.READ)));
        }
        access.add(
                new Access(ResourceType.GROUP, PatternType.PREFIXED, prefix + "connect-", List.of(AclOperation.READ)));
        for (String application : List.of("intake-", "processor-")) {
            access.add(new Access(
                    ResourceType.TRANSACTIONAL_ID,
                    PatternType.PREFIXED,
                    prefix + application,
                    List.of(AclOperation.WRITE)));
        }
        return access;
    }

    /** Each subject of the registry, with the name of its record. */
    public Map<String, String> subjects() {
        Map<String, String> subjects = new LinkedHashMap<>();
        Topic.ALL.forEach(topic ->
                subjects.put(cluster.name(topic) + "-value", topic.type().getSimpleName()));
        return subjects;
    }
}
