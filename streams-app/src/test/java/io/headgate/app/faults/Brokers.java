package io.headgate.app.faults;

import static org.awaitility.Awaitility.await;

import io.headgate.app.embedded.Ports;
import io.headgate.app.kafka.Cluster;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.metadata.storage.Formatter;

/** Kafka nodes as processes of their own on loopback, each both broker and controller. */
final class Brokers implements AutoCloseable {
    private final Path folder;
    private final int[] ports;
    private final Process[] processes;

    Brokers(Path folder, int count, String protocol, String more) throws Exception {
        this.folder = folder;
        ports = IntStream.generate(() -> Ports.require(0, ""))
                .distinct()
                .limit(2L * count)
                .toArray();
        processes = new Process[count];
        String cluster = Uuid.randomUuid().toString();
        String voters = IntStream.range(0, count)
                .mapToObj(node -> node + "@127.0.0.1:" + ports[count + node])
                .collect(Collectors.joining(","));
        for (int node = 0; node < count; node++) {
            String logs = folder.resolve("broker-" + node).toString();
            Files.writeString(
                    Path.of(logs + ".properties"),
                    """
                    process.roles=broker,controller
                    node.id=%d
                    listeners=%s://127.0.0.1:%d,CONTROLLER://127.0.0.1:%d
                    listener.security.protocol.map=%2$s:%2$s,CONTROLLER:PLAINTEXT
                    inter.broker.listener.name=%2$s
                    controller.listener.names=CONTROLLER
                    controller.quorum.voters=%s
                    log.dirs=%s
                    default.replication.factor=%d
                    offsets.topic.replication.factor=%7$d
                    transaction.state.log.replication.factor=%7$d
                    min.insync.replicas=%d
                    transaction.state.log.min.isr=%8$d
                    offsets.topic.num.partitions=3
                    transaction.state.log.num.partitions=3
                    group.initial.rebalance.delay.ms=0
                    log.cleaner.dedupe.buffer.size=16777216
                    """.formatted(node, protocol, ports[node], ports[count + node], voters, logs, count, count / 2 + 1)
                            + more);
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
                    .setNodeId(node)
                    .setClusterId(cluster)
                    .addDirectory(logs)
                    .setMetadataLogDirectory(logs)
                    .setControllerListenerName("CONTROLLER")
                    .run();
            start(node);
        }
    }

    String bootstrap() {
        return Arrays.stream(ports, 0, processes.length)
                .mapToObj(port -> "127.0.0.1:" + port)
                .collect(Collectors.joining(","));
    }

    void start(int node) throws IOException {
        processes[node] = new ProcessBuilder(
                        System.getProperty("java.home") + "/bin/java",
                        "-Xmx400m",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "kafka.Kafka",
                        folder + "/broker-" + node + ".properties")
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        folder.resolve("broker-" + node + ".log").toFile()))
                .start();
    }

    void kill(int node) {
        processes[node].destroyForcibly().onExit().join();
    }

    /** Until every node is up, and every partition has all its replicas. */
    void awaitWhole(Cluster cluster) {
        try (Admin admin = cluster.admin()) {
            await().atMost(Duration.ofSeconds(120))
                    .ignoreExceptions()
                    .until(() -> admin.describeCluster().nodes().get().size() == processes.length
                            && admin
                                    .describeTopics(admin.listTopics(new ListTopicsOptions().listInternal(true))
                                            .names()
                                            .get())
                                    .allTopicNames()
                                    .get()
                                    .values()
                                    .stream()
                                    .flatMap(topic -> topic.partitions().stream())
                                    .allMatch(partition -> partition.isr().size() == processes.length));
        }
    }

    @Override
    public void close() {
        IntStream.range(0, processes.length).forEach(this::kill);
    }
}
