package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Http;
import io.headgate.app.Outside;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.notify.Receiver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The compose file's example site, its webhook and its simulated plant, as processes outside Docker. */
@Tag("slow")
@Timeout(300)
class TrialIT {
    @TempDir
    private Path folder;

    @Test
    void aSiteWithNoDataCallsTheWebhookAndTheSimulatedPlantEndsItsFallback() throws Exception {
        Path site = Files.writeString(
                folder.resolve("network.yaml"),
                Files.readString(Outside.ROOT.resolve("examples/network.yaml")) + "operation: {graceSeconds: 1}\n");
        try (Receiver receiver = new Receiver();
                Launched headgate = Launched.run(List.of(), folder, Map.of("HEADGATE_WEBHOOK", receiver.url()), site)) {
            String metrics = headgate.awaitErr("metrics: (\\S+/metrics)");
            await().atMost(Duration.ofSeconds(90)).until(() -> receiver.alerts().contains("RAISED hillside"));

            Process plant = startPlant(headgate.cluster().settings(), site);
            try {
                await().atMost(Duration.ofSeconds(90))
                        .untilAsserted(() -> assertThat(Http.get(metrics).body())
                                .contains(
                                        "headgate_site_fallback{site=\"hillside\"} 0.0",
                                        "headgate_active_alerts{severity=\"critical\",site=\"hillside\"} 0.0",
                                        "headgate_webhook_failing 0.0")
                                .doesNotContain(Receiver.SECRET));
            } finally {
                plant.destroyForcibly().waitFor();
            }
            headgate.stop();

            assertThat(folder.resolve("plant.log")).content().contains("are simulated");
            assertThat(headgate.err() + headgate.out()).contains("Stopped.").doesNotContain(Receiver.SECRET);
        }
    }

    /** Only the addresses and the paths are changed, to ones that exist here. */
    private Process startPlant(ClusterSettings settings, Path site) throws IOException {
        Node service = Documents.parse("compose", Files.readString(Outside.ROOT.resolve("docker/compose.yaml")))
                .get("services")
                .get("simulated-plant");
        List<String> command = Stream.of("entrypoint", "command")
                .flatMap(key -> service.get(key).items().stream())
                .map(argument -> argument.text()
                        .replace("kafka:19092", settings.bootstrap())
                        .replace("http://registry:8081", settings.registryUrl())
                        .replace("/opt/headgate", Outside.ROOT + "/streams-app/target")
                        .replace("/sites/network.yaml", site.toString()))
                .map(argument -> argument.equals("java") ? System.getProperty("java.home") + "/bin/java" : argument)
                .toList();
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("plant.log").toFile())
                .start();
    }
}
