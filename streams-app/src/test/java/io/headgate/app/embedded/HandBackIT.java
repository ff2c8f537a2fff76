package io.headgate.app.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Http;
import io.headgate.app.cli.Launched;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** One station behind a real Mosquitto, from before its first reading until its level is lost. */
@Tag("slow")
@Timeout(480)
class HandBackIT {
    private static final String SITE = """
            id: town
            kind: network
            mode: automatic
            stepMinutes: 1
            operation: {graceSeconds: 3, staleAfterMinutes: 1, bridgeMinutes: 2}
            tariffs: {grid: {"00:00": 0.1}}
            weights: {smoothness: 0}
            sources: [well]
            tanks:
              - {id: tank, maxVolume: 1000, safetyVolume: 500}
            links:
              - {id: duty, from: well, to: tank, maxFlow: 200, kwhPerM3: 0.4, faultTag: fault}
              - {id: standby, from: well, to: tank, maxFlow: 120, kwhPerM3: 0.5}
            demands:
              - {id: homes, node: tank, profile: [%s5]}
            """.formatted("5, ".repeat(23));

    @TempDir
    private Path folder;

    @Test
    void thePlcHasThePlantUntilThereIsAPlanAndAgainWhenNoneIsLeft() throws Exception {
        try (PlantSide plant = new PlantSide(folder)) {
            String port = "" + plant.startMosquitto();
            String url = "url=mqtt://127.0.0.1:" + port + "\n";
            plant.start("heard", List.of("mosquitto_sub", "-v", "-h", "127.0.0.1", "-p", port, "-t", "out/#"));
            Object[] run = {
                Files.writeString(folder.resolve("town.yaml"), SITE),
                "--connector",
                plant.connector(
                        "MqttSource",
                        url + sourceTag("tank", "m3") + sourceTag("fault", "status") + sourceTag("standby", "m3/h")),
                "--connector",
                plant.connector("MqttSink", url + "heartbeat.address=out/beat\n" + sinkTag("duty") + sinkTag("standby"))
            };
            try (Launched headgate = Launched.run(List.of(), folder, Map.of(), run)) {
                String site = headgate.awaitErr("Console: (\\S+)") + "api/sites/town";
                awaitStatus(site, "Handed back to the PLC", "MqttSink", "MqttSource");
                assertThat(folder.resolve("heard")).isEmptyFile();

                publish(plant, port, "tank", "100", 1);
                publish(plant, port, "standby", "0", 1_000);
                plant.awaitText("heard", "out/duty {\"value\": 200.0");
                awaitStatus(site, "Headgate has the plant.");

                publish(plant, port, "fault", "1", 1);
                plant.awaitText("heard", "out/duty {\"value\": 0.0");
                awaitStatus(site, "has tripped", "is told 120 m3/h, and its meter shows 0");

                // The tank is far below its reserve, so the last plan is not followed blind.
                await().atMost(Duration.ofSeconds(200))
                        .pollInterval(Duration.ofSeconds(1))
                        .untilAsserted(
                                () -> assertThat(Http.get(site).body()).containsPattern("\"control\": ?\"HANDED_BACK"));
                await().atMost(Duration.ofSeconds(20)).untilAsserted(() -> {
                    long heard = Files.size(folder.resolve("heard"));
                    Thread.sleep(3_000);
                    assertThat(folder.resolve("heard")).hasSize(heard);
                });
                assertThat(folder.resolve("heard"))
                        .content()
                        .contains("out/beat")
                        .doesNotContain("out/standby {\"value\": 0.0");
            }
        }
    }

    private static String sourceTag(String name, String unit) {
        return "tag.NAME.address=in/NAME\ntag.NAME.unit=%s\n".formatted(unit).replace("NAME", name);
    }

    private static String sinkTag(String name) {
        return "tag.NAME.address=out/NAME\ntag.NAME.unit=m3/h\ntag.NAME.min=0\ntag.NAME.max=200\n"
                .replace("NAME", name);
    }

    /** Publishes a value once a second. */
    private static void publish(PlantSide plant, String port, String tag, String value, int times) throws IOException {
        plant.start(
                "sent-" + tag,
                List.of(
                        "mosquitto_pub",
                        "-h",
                        "127.0.0.1",
                        "-p",
                        port,
                        "-t",
                        "in/" + tag,
                        "-m",
                        value,
                        "--repeat",
                        "" + times,
                        "--repeat-delay",
                        "1"));
    }

    private static void awaitStatus(String site, String... texts) {
        await().atMost(Duration.ofSeconds(120))
                .pollInterval(Duration.ofSeconds(1))
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(Http.get(site).body()).contains(texts));
    }
}
