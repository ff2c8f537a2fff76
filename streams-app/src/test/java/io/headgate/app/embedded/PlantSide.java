package io.headgate.app.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The plant's side of a test: outside programs that run in one folder, each with a log, and the connectors' files. */
final class PlantSide implements AutoCloseable {
    private final Path folder;
    private final List<Process> processes = new ArrayList<>();

    PlantSide(Path folder) {
        this.folder = folder;
    }

    Process start(String log, List<String> command) throws IOException {
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(log).toFile())
                .start();
        processes.add(process);
        return process;
    }

    /** Starts an open Mosquitto on loopback, with the log "broker". Returns its port. */
    int startMosquitto() throws IOException, InterruptedException {
        Outside.need(Outside.succeeds("sh", "-c", "command -v mosquitto"), "mosquitto is absent");
        int port = Ports.require(0, "");
        Files.writeString(
                folder.resolve("mosquitto.conf"),
                "user " + System.getProperty("user.name") + "\nlistener " + port
                        + " 127.0.0.1\nallow_anonymous true\nlog_dest stderr\nlog_type all\n");
        start("broker", List.of("mosquitto", "-c", "mosquitto.conf"));
        awaitText("broker", " running");
        return port;
    }

    void awaitText(String log, String text) {
        await().atMost(Duration.ofSeconds(90))
                .untilAsserted(() -> assertThat(folder.resolve(log)).content().contains(text));
    }

    /** The file of a connector for the site "town", named after its class. */
    Path connector(String name, String more) throws IOException {
        return Files.writeString(
                folder.resolve(name + ".properties"),
                "name=" + name + "\nconnector.class=io.headgate.connectors." + name + "\nsite=town\ninterval.ms=300\n"
                        + more);
    }

    @Override
    public void close() {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
    }
}
