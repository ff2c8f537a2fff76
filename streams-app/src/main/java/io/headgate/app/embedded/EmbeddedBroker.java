package io.headgate.app.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import kafka.server.KafkaConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.internals.Topic;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.common.utils.internals.Exit;
import org.apache.kafka.metadata.storage.Formatter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One Kafka node, both broker and controller. */
final class EmbeddedBroker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedBroker.class);

    /** With less free, a fault is put down to the disk. */
    private static final long FULL_MB = 2;

    private final KafkaNode node;
    private final String address;

    EmbeddedBroker(DataFolder folder, int port) {
        address = Ports.LOOPBACK + ":" + port;
        String controller = Ports.LOOPBACK + ":" + Ports.require(0, "the controller's port");
        Map<String, String> properties = new HashMap<>();
        properties.put("process.roles", "broker,controller");
        properties.put("node.id", "1");
        properties.put("listeners", "PLAINTEXT://" + address + ",CONTROLLER://" + controller);
        properties.put("controller.listener.names", "CONTROLLER");
        properties.put("controller.quorum.voters", "1@" + controller);
        properties.put("log.dirs", folder.kafka().toString());
        properties.put("auto.create.topics.enable", "false");
        // One node can hold one replica, and one partition of each internal log halves the time to start.
        for (String key : List.of(
                "offsets.topic.replication.factor",
                "offsets.topic.num.partitions",
                "transaction.state.log.replication.factor",
                "transaction.state.log.min.isr",
                "transaction.state.log.num.partitions",
                "share.coordinator.state.topic.replication.factor",
                "share.coordinator.state.topic.min.isr")) {
            properties.put(key, "1");
        }
        properties.put("group.initial.rebalance.delay.ms", "0");
        properties.put("broker.heartbeat.interval.ms", "500");
        properties.put("log.cleaner.dedupe.buffer.size", "16777216");
        // With no replica, only a sync protects against a power cut. A transaction spans several logs, so each write
        // must be on the disk before it is answered or read. Syncing on a timer would keep half of a transaction.
        properties.put("log.flush.interval.messages", "1");
        // Kafka's own log is off, so it would end the process without a word.
        Exit.setHaltProcedure((status, message) -> halt(folder));
        Exit.setExitProcedure((status, message) -> halt(folder));
        format(folder);
        node = new KafkaNode(new KafkaConfig(properties, false));
        // Kafka has removed its mark of a clean stop. If a cut brought that back, torn logs would go unchecked.
        folder.syncNames();
    }

    /** A broker that cannot write must not go on, nor wait for the rest to close. Its next start repairs its logs. */
    private static void halt(DataFolder folder) {
        boolean full = folder.freeMegabytes() < FULL_MB;
        LOG.error(
                "{}: {}",
                folder.kafka(),
                full
                        ? "the disk is full, so the embedded broker has stopped. All that it had acknowledged is kept.\nMake room and start again."
                        : "the embedded broker has stopped on a fault.\nCheck that it can write there. HEADGATE_LOG=error shows Kafka's account.");
        Runtime.getRuntime().halt(full ? 2 : 1);
    }

    private static void format(DataFolder folder) {
        if (Files.exists(folder.kafka().resolve("meta.properties"))) {
            return;
        }
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                    .setNodeId(1)
                    .setClusterId(Uuid.randomUuid().toString())
                    .addDirectory(folder.kafka().toString())
                    .setMetadataLogDirectory(folder.kafka().toString())
                    .setControllerListenerName("CONTROLLER")
                    .run();
        } catch (Exception e) {
            throw new KafkaException("Cannot prepare " + folder.kafka() + " for Kafka: " + e.getMessage(), e);
        }
    }

    /** Drops all that the coordinator knows of transactions, so that every producer gets a new id. No broker may run. */
    static void forgetTransactions(DataFolder folder) {
        Path discarded = folder.kafka().resolveSibling("discarded-transactions");
        try {
            Utils.delete(discarded.toFile());
            // Moved first, so that another cut cannot leave half of the log.
            Files.move(folder.kafka().resolve(Topic.TRANSACTION_STATE_TOPIC_NAME + "-0"), discarded);
            folder.syncNames();
            Utils.delete(discarded.toFile());
        } catch (IOException e) {
            throw new KafkaException("Cannot repair " + folder.kafka() + " (" + e + "). Check that it is writable.", e);
        }
    }

    String address() {
        return address;
    }

    @Override
    public void close() {
        node.close();
    }
}
