package io.headgate.app.embedded;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import kafka.server.BrokerServer;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.Server;
import kafka.server.SharedServer;
import kafka.server.StandardFaultHandlerFactory;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.KRaftMetadataCache;
import org.apache.kafka.metadata.bootstrap.BootstrapMetadata;
import org.apache.kafka.metadata.properties.MetaPropertiesEnsemble;
import org.apache.kafka.raft.QuorumConfig;
import org.apache.kafka.server.ServerSocketFactory;
import org.slf4j.LoggerFactory;
import scala.Tuple2;

/**
 * A controller and a broker, as {@link KafkaRaftServer} joins them, except that the broker waits until the controller has
 * fenced its predecessor.
 *
 * <p>A broker that starts sooner after a crash takes its predecessor's leadership for its own, and resumes the commits that
 * were under way. The fence then leaves every partition without a leader. Kafka 4.4 takes such partitions for deleted and
 * can record the commit as complete without writing its markers, which leaves a committed transaction open for good.
 */
final class KafkaNode implements AutoCloseable {
    private static final Duration LONGEST_FENCING = Duration.ofMinutes(2);
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(20);

    private final ControllerServer controller;
    private final BrokerServer broker;

    KafkaNode(KafkaConfig config) {
        Tuple2<MetaPropertiesEnsemble, BootstrapMetadata> stored =
                KafkaRaftServer.initializeLogDirs(config, LoggerFactory.getLogger(KafkaRaftServer.class), "");
        SharedServer shared = new SharedServer(
                config,
                stored._1(),
                Time.SYSTEM,
                Server.initializeMetrics(
                        config, Time.SYSTEM, stored._1().clusterId().orElseThrow()),
                CompletableFuture.completedFuture(
                        QuorumConfig.parseVoterConnections(config.quorumConfig().voters())),
                List.of(),
                new StandardFaultHandlerFactory(),
                ServerSocketFactory.INSTANCE);
        broker = new BrokerServer(shared);
        controller = new ControllerServer(shared, KafkaRaftServer.configSchema(), stored._2());
        controller.startup();
        try {
            awaitFence(config.nodeId());
            broker.startup();
        } catch (RuntimeException e) {
            controller.shutdown();
            throw e;
        }
    }

    /** After a clean stop there is nothing to wait for. Otherwise the predecessor's session must run out. */
    private void awaitFence(int node) {
        KRaftMetadataCache metadata = controller.metadataCache();
        Instant deadline = Instant.now().plus(LONGEST_FENCING);
        while (metadata.currentImage().isEmpty() || metadata.hasAliveBroker(node)) {
            if (Instant.now().isAfter(deadline)) {
                throw new KafkaException(
                        "The embedded Kafka controller did not become ready. HEADGATE_LOG=error shows Kafka's account.");
            }
            LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
        }
    }

    @Override
    public void close() {
        broker.shutdown();
        controller.shutdown();
        broker.awaitShutdown();
        controller.awaitShutdown();
    }
}
