package io.headgate.app.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Http;
import io.headgate.app.LiveCluster;
import io.headgate.app.Outside;
import io.headgate.app.Samples;
import io.headgate.app.cli.Launched;
import io.headgate.app.kafka.Cluster;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A tag changes, a set-point is computed and written back, through real servers on loopback that are then restarted. */
@Tag("slow")
@Timeout(360)
class PlantIT {
    /** With flat prices, it pumps flat out when its tank is nearly empty, and not at all when that is full. */
    private static final String SITE = Samples.SITE
                    .replace("node: tank}", "node: tank, profile: [" + "5, ".repeat(23) + "5]}")
                    .replace("safetyVolume: 200", "safetyVolume: 500")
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

    private List<String> awaitLine(String log, String start) throws IOException {
        await().atMost(Duration.ofSeconds(70))
                .untilAsserted(() ->
                        assertThat(Files.readAllLines(folder.resolve(log))).anyMatch(line -> line.startsWith(start)));
        return Files.readAllLines(folder.resolve(log));
    }

    private void makeKeys() throws Exception {
        String keytool = System.getProperty("java.home") + "/bin/keytool";
        plant.start(
                        "keys",
                        List.of(
                                keytool,
                                "-genkeypair",
                                "-keyalg",
                                "RSA",
                                "-keysize",
                                "2048",
                                "-dname",
                                "CN=test",
                                "-keystore",
                                "keys.p12",
                                "-storepass",
                                "store-secret",
                                "-ext",
                                "san=uri:urn:headgate:test,ip:127.0.0.1",
                                "-ext",
                                "ku=digitalSignature,nonRepudiation,keyEncipherment,dataEncipherment,keyCertSign"))
                .waitFor();
    }

    @Test
    void aWorkerWithThePluginArchiveControlsAnOpcUaServerAndWritesNothingStaleAfterARestart() throws Exception {
        int port = Ports.require(0, "");
        Process plc = plant.start("plc-1", Outside.nodeCommand("plc.mjs", port, folder, 1.1));
        makeKeys();
        try (LiveCluster live = new LiveCluster(folder.resolve("data"))) {
            String certificate = awaitLine("plc-1", "Certificate ").stream()
                    .filter(line -> line.startsWith("Certificate "))
                    .findFirst()
                    .orElseThrow()
                    .substring(12);
            String common =
                    "url=opc.tcp://127.0.0.1:" + port + "\nusername=headgate\npassword=plc-secret\nserver.certificate="
                            + certificate + "\nkeystore.location=keys.p12\nkeystore.password=store-secret\n";
            List<String> worker = workerOf(
                    live.cluster,
                    plant.connector("OpcUaSource", common + "tag.tank.address=ns=1;s=Level\ntag.tank.unit=m\n"),
                    plant.connector(
                            "OpcUaSink",
                            common
                                    + "topics=headgate.set-points\nconsumer.override.isolation.level=read_committed\nkafka.bootstrap.servers="
                                    + live.cluster.settings().bootstrap()
                                    + "\nvalue.converter=HeadgateConverter\nvalue.converter.schema.registry.url="
                                    + live.cluster.settings().registryUrl()
                                    + "\nheartbeat.address=ns=1;s=Beat\ntag.pump.address=ns=1;s=Pump\ntag.pump.unit=m3/h\ntag.pump.min=0\ntag.pump.max=200\n"));
            live.send(Samples.site("town", SITE, SiteClock.WALL));
            Process connect = plant.start("connect-1", worker);
            awaitLine("plc-1", "Pump 200");
            awaitLine("plc-1", "Beat 3");

            connect.destroyForcibly().waitFor();
            plc.destroyForcibly().waitFor();
            for (double value : new double[] {11, 22, 33}) {
                live.send(Samples.command("town", CommandAction.OVERRIDE)
                        .setAsset("pump")
                        .setValue(value)
                        .setUntil(Instant.now().plusSeconds(3_000))
                        .build());
                await().atMost(Duration.ofSeconds(30))
                        .until(() -> live.await(SetPoint.class, "town", 1).stream()
                                .anyMatch(setPoint -> setPoint.getValue() == value));
            }
            plant.start("connect-2", worker);
            plant.start("plc-2", Outside.nodeCommand("plc.mjs", port, folder, 1.1));

            assertThat(awaitLine("plc-2", "Beat 3"))
                    .filteredOn(line -> line.startsWith("Pump"))
                    .containsOnly("Pump 33");
            await().atMost(Duration.ofSeconds(60))
                    .until(() -> live.await(Alert.class, "town", 1).stream()
                            .anyMatch(alert -> alert.getMessage().equals("Headgate has the plant.")));
        }
    }

    /** Kafka's own standalone worker, which sees nothing of Headgate but the archive. One record a poll makes a backlog last. */
    private List<String> workerOf(Cluster cluster, Path... connectors) throws IOException {
        Path plugins = Files.createDirectories(folder.resolve("plugins/headgate"));
        try (ZipFile archive = new ZipFile(Outside.ROOT
                .resolve("connectors/target/headgate-connectors.zip")
                .toFile())) {
            for (ZipEntry entry : archive.stream()
                    .filter(one -> one.getName().endsWith(".jar"))
                    .toList()) {
                Files.copy(
                        archive.getInputStream(entry),
                        plugins.resolve(Path.of(entry.getName()).getFileName()));
            }
        }
        Path settings = Files.writeString(folder.resolve("worker.properties"), """
                bootstrap.servers=%s
                listeners=http://127.0.0.1:0
                plugin.path=plugins
                plugin.discovery=service_load
                offset.storage.file.filename=offsets
                consumer.max.poll.records=1
                consumer.group.instance.id=worker
                key.converter=StringConverter
                value.converter=HeadgateConverter
                value.converter.schema.registry.url=%s
                """.formatted(
                        cluster.settings().bootstrap(), cluster.settings().registryUrl()));
        try (Stream<Path> jars = Files.list(Path.of("target/lib").toAbsolutePath())) {
            String classPath = jars.filter(
                            jar -> !jar.getFileName().toString().matches("(headgate|milo|hivemq|avro|netty).*"))
                    .map(Path::toString)
                    .collect(Collectors.joining(File.pathSeparator));
            return Stream.concat(
                            Stream.of(
                                    System.getProperty("java.home") + "/bin/java",
                                    "-Xmx400m",
                                    "-XX:TieredStopAtLevel=1",
                                    "-cp",
                                    classPath,
                                    "org.apache.kafka.connect.cli.ConnectStandalone",
                                    settings),
                            Stream.of(connectors))
                    .map(Object::toString)
                    .toList();
        }
    }

    /** Returns its port. */
    private String configureMosquitto() throws Exception {
        Outside.need(
                Outside.output("sh", "-c", "command -v mosquitto mosquitto_pub").contains("mosquitto")
                        && Outside.succeeds("openssl", "version"),
                "mosquitto or openssl is absent");
        String port = "" + Ports.require(0, "");
        plant.start(
                        "keys",
                        List.of(
                                "openssl",
                                "req",
                                "-x509",
                                "-newkey",
                                "rsa:2048",
                                "-nodes",
                                "-subj",
                                "/CN=test",
                                "-addext",
                                "subjectAltName=IP:127.0.0.1",
                                "-keyout",
                                "key.pem",
                                "-out",
                                "ca.pem"))
                .waitFor();
        plant.start("users", List.of("mosquitto_passwd", "-c", "-b", "passwords", "headgate", "mqtt-secret"))
                .waitFor();
        Files.writeString(
                folder.resolve("mosquitto.conf"),
                "user " + System.getProperty("user.name") + "\nlistener " + port
                        + " 127.0.0.1\ncertfile ca.pem\nkeyfile key.pem\npassword_file passwords\nlog_dest stderr\nlog_timestamp false\nlog_type all\n");
        return port;
    }

    @Test
    void runHostsTheConnectorsForAnMqttBrokerWithTlsAndWritesNoAdvice() throws Exception {
        String port = configureMosquitto();
        List<String> client =
                List.of("-h", "127.0.0.1", "-p", port, "--cafile", "ca.pem", "-u", "headgate", "-P", "mqtt-secret");
        List<String> listen = Stream.concat(Stream.of("mosquitto_sub", "-v", "-t", "out/#"), client.stream())
                .toList();
        Process broker = plant.start("broker-1", List.of("mosquitto", "-c", "mosquitto.conf"));
        String common = "url=mqtts://127.0.0.1:" + port
                + "\nusername=headgate\npassword=${env:MQTT_PASSWORD}\nserver.certificate=ca.pem\n";
        Object[] run = {
            Files.writeString(folder.resolve("town.yaml"), SITE),
            "--connector",
            plant.connector("MqttSource", common + "tag.tank.address=in/tank\ntag.tank.unit=m\n"),
            "--connector",
            plant.connector(
                    "MqttSink",
                    common
                            + "heartbeat.address=out/beat\ntag.pump.address=out/pump\ntag.pump.unit=m3/h\ntag.pump.min=0\ntag.pump.max=200\n")
        };
        try (Launched headgate = Launched.run(List.of(), folder, Map.of("MQTT_PASSWORD", "mqtt-secret"), run)) {
            String console = headgate.awaitErr("Console: (\\S+)");
            String commands = console + "api/sites/town/commands";
            awaitLine("broker-1", "Sending SUBACK to headgate");
            plant.start("heard-1", listen);
            plant.start(
                    "sent",
                    Stream.concat(
                                    Stream.of("mosquitto_pub", "-t", "in/tank", "-m", "{\"value\": 1.1}"),
                                    client.stream())
                            .toList());
            awaitLine("heard-1", "out/pump {\"value\": 200.0");

            awaitControl(console, "IN_CONTROL");
            assertThat(Http.get(console + "health").status()).isEqualTo(200);

            broker.destroyForcibly().waitFor();
            awaitControl(console, "LINK_DOWN");
            assertThat(Http.get(console + "health").body()).contains("MqttSink");
            assertThat(Http.get(console + "health").status()).isEqualTo(503);
            assertThat(Http.get(console + "live").status()).isEqualTo(200);
            assertThat(Http.call(commands, "{\"action\": \"set_mode\", \"mode\": \"advisory\"}")
                            .status())
                    .isEqualTo(200);
            plant.start("broker-2", List.of("mosquitto", "-c", "mosquitto.conf"));
            await().atMost(Duration.ofSeconds(60)).until(() -> headgate.err().contains("answers again"));
            plant.start("heard-2", listen);
            assertThat(Http.call(
                                    commands,
                                    "{\"action\": \"override\", \"asset\": \"pump\", \"value\": 33, \"until\": \""
                                            + Instant.now().plusSeconds(3_000) + "\"}")
                            .status())
                    .isEqualTo(200);
            Thread.sleep(1_500);
            assertThat(Files.readString(folder.resolve("broker-2"))).doesNotContain("Received PUBLISH");
            assertThat(Http.call(commands, "{\"action\": \"set_mode\", \"mode\": \"automatic\"}")
                            .status())
                    .isEqualTo(200);

            assertThat(awaitLine("heard-2", "out/beat"))
                    .filteredOn(line -> line.startsWith("out/pump"))
                    .isNotEmpty()
                    .allMatch(line -> line.contains(": 33.0,"));
            assertThat(headgate.err()).doesNotContain("mqtt-secret");
            awaitControl(console, "IN_CONTROL");
        }
        assertThatARestartWithoutTheConnectorsIsUnhealthy();
    }

    private void assertThatARestartWithoutTheConnectorsIsUnhealthy() throws IOException {
        try (Launched withoutConnectors = Launched.run(List.of(), folder, Map.of())) {
            String console = withoutConnectors.awaitErr("Console: (\\S+)");
            await().atMost(Duration.ofSeconds(90))
                    .ignoreExceptions()
                    .untilAsserted(() ->
                            assertThat(Http.get(console + "health").body()).contains("MqttSink", "has not reported"));
        }
    }

    private static void awaitControl(String console, String control) {
        await().atMost(Duration.ofSeconds(60))
                .pollInterval(Duration.ofMillis(500))
                .ignoreExceptions()
                .untilAsserted(
                        () -> assertThat(Http.get(console + "api/sites/town").body())
                                .containsPattern("\"control\": ?\"" + control));
    }
}
