package io.headgate.connectors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** The node-opcua server of plc.mjs on loopback, with the nodes of plc-faults.mjs. */
final class AwkwardPlc implements AutoCloseable {
    private static final Path SCRIPTS = Path.of("../streams-app/src/test/node").toAbsolutePath();

    private final Path folder;
    private final int port;
    private Process process;

    AwkwardPlc(Path folder) throws Exception {
        need(
                Files.exists(SCRIPTS.resolve("node_modules")) && hasNode(),
                "node is absent, or npm ci has not been run in " + SCRIPTS);
        this.folder = folder;
        port = freePort();
        process = launch();
        ClientCertificate.make(settings(false, "tag.level.address=ns=1;s=Level"));
    }

    private static void need(boolean present, String reason) {
        if (System.getenv("HEADGATE_NO_SKIPS") != null) {
            assertThat(present).as(reason).isTrue();
        }
        assumeTrue(present, reason);
    }

    private static boolean hasNode() throws InterruptedException {
        try {
            return new ProcessBuilder("node", "--version").start().waitFor() == 0;
        } catch (IOException e) {
            return false;
        }
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private Process launch() throws Exception {
        Process started = new ProcessBuilder(
                        "node", SCRIPTS.resolve("plc.mjs").toString(), "" + port, folder.toString(), "1.5", "awkward")
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        try {
            until(() -> !started.isAlive() || !printed("Certificate ").isEmpty());
            assertThat(started.isAlive())
                    .as(Files.readString(folder.resolve("log")))
                    .isTrue();
        } catch (AssertionError e) {
            started.destroyForcibly();
            throw e;
        }
        return started;
    }

    void startAgain() throws Exception {
        process = launch();
    }

    /** The rest of each line that the server has printed with this start. */
    List<String> printed(String start) throws IOException {
        return Files.readAllLines(folder.resolve("log")).stream()
                .filter(line -> line.startsWith(start))
                .map(line -> line.substring(start.length()))
                .toList();
    }

    static String node(String name) {
        return "nsu=urn:plant;s=" + name;
    }

    /** Takes lines of {@code key=value}, and gives each tag the unit m3/h and the range 0 to 200 if it has none. */
    Map<String, String> given(boolean sink, String... lines) throws IOException {
        Map<String, String> given = new HashMap<>(Map.of(
                "name", "plc",
                "site", "town",
                "url", "opc.tcp://127.0.0.1:" + port,
                "username", "headgate",
                "password", "plc-secret",
                "server.certificate", printed("Certificate ").get(0),
                "keystore.location", folder.resolve("keys.p12").toString(),
                "keystore.password", "store-secret",
                "interval.ms", "100"));
        if (sink) {
            given.put("heartbeat.address", "ns=1;s=Beat");
            given.put("kafka.bootstrap.servers", "");
            given.put("consumer.override.isolation.level", "read_committed");
        }
        for (String line : lines) {
            String[] keyAndValue = line.split("=", 2);
            given.put(keyAndValue[0], keyAndValue[1]);
            if (line.matches("tag\\.\\w+\\.address=.*")) {
                Map.of("unit", "m3/h", "min", "0", "max", "200")
                        .forEach((key, value) -> given.putIfAbsent(keyAndValue[0].replace("address", key), value));
            }
        }
        return PlantSettings.forTask(given, Protocol.OPC_UA);
    }

    PlantSettings settings(boolean sink, String... lines) throws IOException {
        return new PlantSettings(given(sink, lines), sink);
    }

    static void until(Callable<Boolean> holds) throws Exception {
        for (Instant end = Instant.now().plusSeconds(90); !holds.call(); Thread.sleep(20)) {
            assertThat(Instant.now()).as("the end of the wait").isBefore(end);
        }
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
    }
}
