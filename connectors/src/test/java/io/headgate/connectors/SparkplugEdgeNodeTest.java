package io.headgate.connectors;

import static io.headgate.connectors.Mosquitto.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.connectors.PlantLink.WriteRefusedException;
import io.headgate.schemas.Quality;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against Eclipse Tahu's JavaScript edge node, which is born before the link opens and so must be asked again. */
@Tag("slow")
class SparkplugEdgeNodeTest {
    private static final Path SCRIPTS = Path.of("../streams-app/src/test/node");
    private static final String PLC = "Water/Hill/PLC/";
    private static final Instant UNTIL = Instant.MAX;

    @TempDir
    private Path folder;

    private Mosquitto broker;
    private Process node;
    private SparkplugLink link;

    @BeforeEach
    void start() throws Exception {
        Mosquitto.need(
                Files.exists(SCRIPTS.resolve("node_modules/sparkplug-client")) && Mosquitto.starts("node", "--version"),
                "node is absent, or npm ci has not been run in " + SCRIPTS);
        broker = new Mosquitto(folder, "readwrite #");
        startNode();
        eventually(() -> broker.log().contains("DBIRTH"));
    }

    private void startNode() throws IOException {
        node = new ProcessBuilder("node", SCRIPTS.resolve("edge-node.mjs").toString(), "" + broker.port)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("node.log").toFile())
                .start();
    }

    @AfterEach
    void stop() {
        if (link != null) {
            link.close();
        }
        if (node != null) {
            node.destroyForcibly().onExit().join();
        }
        if (broker != null) {
            broker.close();
        }
    }

    private MqttSamples open(boolean reads, String... lines) throws Exception {
        String[] all = Stream.concat(Stream.of(MqttKeys.TASK_CLASS + "=task"), Stream.of(lines))
                .toArray(String[]::new);
        link = new SparkplugLink(MqttSamples.settings(Protocol.SPARKPLUG, broker.port, all), reads);
        return new MqttSamples(link);
    }

    private void tell(String line) throws IOException {
        node.getOutputStream().write((line + "\n").getBytes(UTF_8));
        node.getOutputStream().flush();
    }

    private List<String> commands() throws IOException {
        return Files.readAllLines(folder.resolve("node.log")).stream()
                .filter(line -> line.contains("CMD "))
                .toList();
    }

    private void assertRefused(String metric, double value, String words) {
        assertThatThrownBy(() -> link.write(PLC + metric, value, UNTIL))
                .isInstanceOf(WriteRefusedException.class)
                .hasMessageContaining(words);
    }

    @Test
    void aLevelStaysFreshWhileItsNodeAndDeviceLive() throws Exception {
        MqttSamples site = open(true, "tag.tank.address=" + PLC + "Tank/Level");
        site.nextGood(3.5);
        site.nextGood(3.5);
        tell("level 3.25");
        site.nextGood(3.25);
        tell("level 3.25 0");
        assertThat(site.nextFault("quality 0").quality()).isEqualTo(Quality.BAD);
        tell("level 3.25 500");
        assertThat(site.nextFault("stale").quality()).isEqualTo(Quality.UNCERTAIN);
        tell("compressed 3");
        site.nextGood(3);
        tell("device-death");
        site.nextFault("The device Water/Hill/PLC is offline");
        tell("device-birth");
        site.nextGood(3);

        node.destroyForcibly();

        site.nextFault("The edge node Water/Hill is offline");
        assertThat(site.following()).noneMatch(sample -> sample.quality() == Quality.GOOD);
        startNode();
        site.nextGood(3.5);
        assertThat(site.ignored).isEmpty();
    }

    @Test
    void eachTypeIsReadAndAMisspeltAddressIsExplained() throws Exception {
        MqttSamples site = open(
                true,
                "tag.a.address=" + PLC + "Trim",
                "tag.b.address=" + PLC + "Total",
                "tag.c.address=" + PLC + "Motor/Speed",
                "tag.d.address=" + PLC + "Note",
                "tag.e.address=" + PLC + "tank/level",
                "tag.f.address=Water/Hill/PCL/Trim");
        site.nextFault("Water/Hill/PCL has had no birth");

        assertThat(site.following().stream()
                        .map(sample -> sample.quality() == Quality.GOOD ? "" + sample.value() : sample.problem()))
                .contains("-5.0", "4.0E9", "1450.0")
                .anyMatch(text -> text.contains("has the type String"))
                .anyMatch(text -> text.contains("no metric named tank/level"));
        assertThat(link.browse(100)).contains(PLC + "Tank/Level  Float", "Water/Hill//Valve  Double");
        assertThat(link.writeObstacle(PLC + "Motor/Speed").orElseThrow()).contains("template");
        assertThat(link.writeObstacle(PLC + "Trim")).isEmpty();
    }

    @Test
    void commandsHaveTheMetricsOwnTypeAndABooleanHeartbeatToggles() throws Exception {
        open(
                false,
                "heartbeat.address=" + PLC + "Beat",
                "tag.pump.address=" + PLC + "Pump",
                "tag.trim.address=" + PLC + "Trim",
                "tag.total.address=" + PLC + "Total",
                "tag.valve.address=Water/Hill//Valve");
        link.read();
        assertThat(link.writeObstacle(PLC + "Pump")).isEmpty();
        assertThat(broker.log()).doesNotContain("PUBLISH from headgate");

        link.write(PLC + "Pump", 120.5, UNTIL);
        link.write(PLC + "Trim", -70.4, UNTIL);
        link.write(PLC + "Total", 12, UNTIL);
        link.write("Water/Hill//Valve", 40.1, UNTIL);
        for (int count : new int[] {1, 3, 4}) {
            link.beat(PLC + "Beat", count, UNTIL);
        }

        assertThat(commands())
                .containsExactly(
                        "DCMD Pump Float 120.5",
                        "DCMD Trim Int8 -70",
                        "DCMD Total UInt32 12",
                        "NCMD Valve Double 40.1",
                        "DCMD Beat Boolean true",
                        "DCMD Beat Boolean false",
                        "DCMD Beat Boolean true");
        assertRefused("Trim", 128, "does not fit");
        assertThat(broker.log().lines().filter(line -> line.contains("PUBLISH from headgate")))
                .allMatch(line -> line.contains("q0, r0"));
    }

    @Test
    void aTagCanBeReadBackFromAnotherMetricOrNotAtAll() throws Exception {
        open(
                false,
                "confirm.timeout.ms=2000",
                "heartbeat.address=" + PLC + "Beat",
                "tag.pump.address=" + PLC + "Pump",
                "tag.pump.readback=" + PLC + "Tank/Level",
                "tag.pump.tolerance=0.5",
                "tag.locked.address=" + PLC + "Locked",
                "tag.locked.readback=none");

        link.write(PLC + "Locked", 50, UNTIL);
        link.write(PLC + "Pump", 4, UNTIL);
        assertRefused("Pump", 5, "Tank/Level shows 3.5");
    }

    @Test
    void aCommandThatTheDeviceDoesNotReportIsRefused() throws Exception {
        open(
                false,
                "confirm.timeout.ms=2000",
                "heartbeat.address=" + PLC + "Trim",
                "tag.pump.address=" + PLC + "Pump",
                "tag.locked.address=" + PLC + "Locked");
        link.beat(PLC + "Trim", 130, UNTIL);
        assertThat(commands()).containsExactly("DCMD Trim Int8 3");
        assertRefused("Locked", 50, "the device shows 0.0");
        link.write(PLC + "Pump", 120, UNTIL);
        link.write(PLC + "Pump", 120, UNTIL);

        broker.allow("read #");
        assertRefused("Pump", 60, "ACL");

        node.destroyForcibly();
        eventually(() -> link.writeObstacle(PLC + "Pump").isPresent());
        assertRefused("Pump", 120, "offline");
    }
}
