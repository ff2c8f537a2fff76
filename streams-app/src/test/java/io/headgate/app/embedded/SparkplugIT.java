package io.headgate.app.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Outside;
import io.headgate.app.Samples;
import io.headgate.app.cli.Launched;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The Sparkplug connectors in Kafka Connect, on Headgate's own class path, with an edge node that was born before them. */
@Tag("slow")
@Timeout(240)
class SparkplugIT {
    /** The edge node's level is below this reserve, so the plan is to pump flat out. */
    private static final String SITE = Samples.SITE
                    .replace("node: tank}", "node: tank, profile: [" + "5, ".repeat(23) + "5]}")
                    .replace("safetyVolume: 200", "safetyVolume: 900")
            + "mode: automatic\ntariffs: {grid: {\"00:00\": 0.1}}\nweights: {smoothness: 0}\n";

    @TempDir
    private Path folder;

    private final List<Process> processes = new ArrayList<>();

    @AfterEach
    void stop() {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
    }

    private void start(String log, List<String> command) throws IOException {
        processes.add(new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(log).toFile())
                .start());
    }

    private void awaitText(String log, String text) {
        await().atMost(Duration.ofSeconds(90))
                .untilAsserted(() -> assertThat(folder.resolve(log)).content().contains(text));
    }

    private Path connector(String name, int port, String more) throws IOException {
        return Files.writeString(
                folder.resolve(name + ".properties"),
                "name=" + name + "\nconnector.class=io.headgate.connectors." + name
                        + "\nsite=town\ninterval.ms=300\nurl=mqtt://127.0.0.1:" + port + "\n" + more);
    }

    @Test
    void aLevelFromARebirthLeadsToACommandAndAHeartbeat() throws Exception {
        Outside.need(Outside.succeeds("sh", "-c", "command -v mosquitto"), "mosquitto is absent");
        int port = Ports.require(0, "");
        Files.writeString(
                folder.resolve("mosquitto.conf"),
                "user " + System.getProperty("user.name") + "\nlistener " + port
                        + " 127.0.0.1\nallow_anonymous true\nlog_dest stderr\nlog_type all\n");
        start("broker", List.of("mosquitto", "-c", "mosquitto.conf"));
        awaitText("broker", " running");
        start("node", Outside.nodeCommand("edge-node.mjs", port));
        awaitText("broker", "DBIRTH");
        Object[] run = {
            Files.writeString(folder.resolve("town.yaml"), SITE),
            "--connector",
            connector("SparkplugSource", port, "tag.tank.address=Water/Hill/PLC/Tank/Level\ntag.tank.unit=m\n"),
            "--connector",
            connector("SparkplugSink", port, """
                    heartbeat.address=Water/Hill/PLC/Beat
                    tag.pump.address=Water/Hill/PLC/Pump
                    tag.pump.unit=m3/h
                    tag.pump.min=0
                    tag.pump.max=200
                    """)
        };

        try (Launched headgate = Launched.run(List.of(), folder, Map.of(), run)) {
            headgate.awaitErr("Console: (\\S+)");
            awaitText("node", "DCMD Pump Float 200");
            awaitText("node", "DCMD Beat Boolean true");
        }
    }
}
