package io.headgate.app.embedded;

import static io.headgate.app.embedded.Requests.await;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.internals.Topic;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts the broker, and makes its logs agree with each other before Headgate uses them. They disagree after a power cut
 * under release 0.1.0, which synced each log on a timer, or on a disk that only claims to sync.
 *
 * <p>Kafka mends each log's torn end by itself. What the cut took is not brought back.
 */
final class LogRepair {
    private static final Logger LOG = LoggerFactory.getLogger(LogRepair.class);

    private LogRepair() {}

    /** Every start checks, since an instance that hung may well have been stopped cleanly. */
    static EmbeddedBroker start(DataFolder folder, int port) {
        EmbeddedBroker broker = new EmbeddedBroker(folder, port);
        if (coordinatorIsBehind(folder, broker)) {
            broker.close();
            EmbeddedBroker.forgetTransactions(folder);
            report(folder, "Started the log of transactions anew");
            broker = new EmbeddedBroker(folder, port);
        }
        try (Admin admin = adminOf(broker)) {
            List<TopicPartition> partitions = partitions(admin);
            if (includes(partitions, Topic.TRANSACTION_STATE_TOPIC_NAME)) {
                List<TopicPartition> freed = new Transactions(admin, partitions).abortHanging();
                if (!freed.isEmpty()) {
                    report(folder, "Aborted the transactions that hung on " + freed);
                }
            }
            if (includes(partitions, Topic.GROUP_METADATA_TOPIC_NAME)) {
                List<String> groups = GroupOffsets.pullBack(admin, partitions);
                if (!groups.isEmpty()) {
                    report(folder, "Moved the offsets of " + groups + " back to the ends of their logs");
                }
            }
        } catch (KafkaException e) {
            reportFailure(folder, e);
        }
        return broker;
    }

    private static boolean coordinatorIsBehind(DataFolder folder, EmbeddedBroker broker) {
        try (Admin admin = adminOf(broker)) {
            List<TopicPartition> partitions = partitions(admin);
            return includes(partitions, Topic.TRANSACTION_STATE_TOPIC_NAME)
                    && new Transactions(admin, partitions).coordinatorIsBehind();
        } catch (KafkaException e) {
            reportFailure(folder, e);
            return false;
        }
    }

    private static Admin adminOf(EmbeddedBroker broker) {
        return Admin.create(Map.of("bootstrap.servers", broker.address()));
    }

    private static List<TopicPartition> partitions(Admin admin) {
        Set<String> topics = await(
                admin.listTopics(new ListTopicsOptions().listInternal(true)).names());
        return await(admin.describeTopics(topics).allTopicNames()).values().stream()
                .flatMap(topic -> topic.partitions().stream()
                        .map(partition -> new TopicPartition(topic.name(), partition.partition())))
                .toList();
    }

    private static boolean includes(List<TopicPartition> partitions, String topic) {
        return partitions.contains(new TopicPartition(topic, 0));
    }

    private static void report(DataFolder folder, String repair) {
        LOG.warn(
                "{}: a power cut took writes that had been acknowledged. {}. Check each site's mode and overrides.",
                folder.kafka(),
                repair);
    }

    /** The logs are most likely sound, and the health check names a partition that is not, so the start goes on. */
    private static void reportFailure(DataFolder folder, KafkaException failure) {
        LOG.warn(
                "{}: the check for damage from a power cut did not finish ({}). If /health fails, stop the broker's other"
                        + " clients and start again.",
                folder.kafka(),
                failure.getMessage());
    }
}
