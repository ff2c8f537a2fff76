package io.headgate.app.embedded;

import io.headgate.app.Outside;
import io.headgate.app.Samples;
import io.headgate.app.cli.Launched;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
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

    private PlantSide plant;

    @BeforeEach
    void begin() {
        plant = new PlantSide(folder);
    }

    @AfterEach
    void stop() {
        plant.close();
    }

    @Test
    void aLevelFromARebirthLeadsToACommandAndAHeartbeat() throws Exception {
        int port = plant.startMosquitto();
        String url = "url=mqtt://127.0.0.1:" + port + "\n";
        plant.start("node", Outside.nodeCommand("edge-node.mjs", port));
        plant.awaitText("broker", "DBIRTH");
        Object[] run = {
            Files.writeString(folder.resolve("town.yaml"), SITE),
            "--connector",
            plant.connector("SparkplugSource", url + "tag.tank.address=Water/Hill/PLC/Tank/Level\ntag.tank.unit=m\n"),
            "--connector",
            plant.connector("SparkplugSink", url + """
                    heartbeat.address=Water/Hill/PLC/Beat
                    tag.pump.address=Water/Hill/PLC/Pump
                    tag.pump.unit=m3/h
                    tag.pump.min=0
                    tag.pump.max=200
                    """)
        };

        try (Launched headgate = Launched.run(List.of(), folder, Map.of(), run)) {
            headgate.awaitErr("Console: (\\S+)");
            plant.awaitText("node", "DCMD Pump Float 200");
            plant.awaitText("node", "DCMD Beat Boolean true");
        }
    }
}
