package io.headgate.app.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Kinds;
import io.headgate.app.LiveCluster;
import io.headgate.app.Outside;
import io.headgate.app.cli.Cli;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Tail;
import io.headgate.schemas.LinkReport;
import io.headgate.schemas.Mode;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Connectors' files as a user has them, against a real OPC UA server on loopback. */
@Tag("slow")
@Timeout(240)
class OpcUaConnectorsIT {
    private static final String LEVEL = "tag.tank.address=ns=1;s=Level\ntag.tank.unit=m\n";
    private static final String PUMP =
            "heartbeat.address=ns=1;s=Beat\ntag.pump.address=ns=1;s=Pump\ntag.pump.unit=m3/h\ntag.pump.min=0\ntag.pump.max=200\n";

    @TempDir
    private Path folder;

    private final List<SpecificRecord> seen = new ArrayList<>();
    private Process plc;
    private String common;

    @BeforeEach
    void startPlcAndMakeCertificate() throws Exception {
        int port = Ports.require(0, "");
        plc = new ProcessBuilder(Outside.nodeCommand("plc.mjs", port, folder, 1.5, "awkward"))
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("plc").toFile())
                .start();
        await().atMost(Duration.ofSeconds(90))
                .until(() -> !printed("Certificate ").isEmpty());
        common = """
                site=town
                url=opc.tcp://127.0.0.1:%d
                username=headgate
                password=plc-secret
                server.certificate=%s
                keystore.location=%s
                keystore.password=store-secret
                interval.ms=300
                """.formatted(port, printed("Certificate ").get(0).split(" ", 2)[1], folder.resolve("keys.p12"));
        assertThat(Cli.run("connect", file("OpcUaSource", ""), "--make-certificate")
                        .out())
                .contains("keys.der");
    }

    @AfterEach
    void stopPlc() {
        if (plc != null) {
            plc.destroyForcibly().onExit().join();
        }
    }

    private List<String> printed(String start) throws IOException {
        return Files.readAllLines(folder.resolve("plc")).stream()
                .filter(line -> line.startsWith(start))
                .toList();
    }

    private Path file(String type, String more) throws IOException {
        return Files.writeString(
                folder.resolve(type + ".properties"),
                "name=" + type + "\nconnector.class=io.headgate.connectors." + type + "\n" + common + more);
    }

    @Test
    void connectListsTagsAndAddressesAndWritesNothing() throws Exception {
        Cli source = Cli.run(
                "connect",
                file("OpcUaSource", LEVEL + "tag.tank.factor=2\ntag.typo.address=ns=1;s=Levle\ntag.typo.unit=m\n"));
        assertThat(source.status()).isEqualTo(1);
        assertThat(source.out())
                .containsPattern("tank +3 m +\\d s +good +not denied")
                .contains("typo: ns=1;s=Levle gives Bad_NodeIdUnknown");

        assertThat(Cli.run("connect", file("OpcUaSink", PUMP)).status()).isZero();
        assertThat(Cli.run("connect", file("OpcUaSink", PUMP + "heartbeat.address=nsu=urn:plant;s=ReadOnly\n"))
                        .out())
                .contains("The heartbeat: nsu=urn:plant;s=ReadOnly gives Bad_NotWritable");
        assertThat(Cli.run("connect", file("OpcUaSource", ""), "--browse").out())
                .contains("nsu=urn:plant;s=Many100  /Plant/Many100");
        assertThat(Stream.concat(printed("Pump ").stream(), printed("Beat ").stream()))
                .isEmpty();

        Cli again = Cli.run("connect", file("OpcUaSource", ""), "--make-certificate");
        assertThat(again.status()).isEqualTo(2);
        assertThat(again.err()).contains("keys.p12 exists");
        assertThat(Cli.run("connect", file("OpcUaSource", LEVEL + "secruity=none\n"))
                        .err())
                .contains("Did you mean security?");
        stopPlc();
        Cli down = Cli.run("connect", file("OpcUaSource", LEVEL));
        assertThat(down.status()).isEqualTo(1);
        assertThat(down.err()).contains("cannot be used", "Check the url");
    }

    @Test
    void hostedConnectorsReportWhileAdvisoryInControlAndCutOff() throws Exception {
        Map<String, Map<String, String>> files = Map.of(
                "in",
                        ClusterSettings.read(
                                file("OpcUaSource", LEVEL + "tag.typo.address=ns=1;s=Levle\ntag.typo.unit=m\n")),
                "out", ClusterSettings.read(file("OpcUaSink", PUMP)));
        try (LiveCluster live =
                        new LiveCluster(folder.resolve("data"), Kinds.ALL, Map.of(ClusterSettings.PREFIX, "works."));
                Tail tail = new Tail(live.cluster, List.of(Topic.LINK_REPORTS), true);
                EmbeddedConnect connect = new EmbeddedConnect(live.cluster, files)) {
            awaitReport(
                    tail,
                    "OpcUaSource",
                    report -> report.getConnected()
                            && report.getTags().get(1).getProblem().contains("Bad_NodeIdUnknown"));
            awaitReport(tail, "OpcUaSink", report -> report.getConnected() && !report.getHolding());

            live.send(setPoint(1, Mode.AUTOMATIC));
            LinkReport holding = awaitReport(tail, "OpcUaSink", LinkReport::getHolding);
            assertThat(awaitReport(tail, "OpcUaSink", report -> report.getTime().isAfter(holding.getTime()))
                            .getTime())
                    .isBefore(holding.getTime().plusSeconds(holding.getPeriodSeconds()));
            assertThat(printed("Pump ")).containsOnly("Pump 42");
            live.send(setPoint(2, Mode.ADVISORY));
            awaitReport(tail, "OpcUaSink", report -> report.getConnected() && !report.getHolding());

            stopPlc();
            for (String link : List.of("OpcUaSource", "OpcUaSink")) {
                assertThat(awaitReport(tail, link, report -> !report.getConnected())
                                .getProblem())
                        .contains("cannot be used");
            }
            connect.requireAlive();
        }
    }

    private static SetPoint setPoint(long decision, Mode mode) {
        Instant now = Instant.now();
        return new SetPoint("town", decision, "pump", 42.0, "m3/h", now, now.plusSeconds(600), Origin.SOLVER, mode, "");
    }

    /** Passes over the reports that came before the call. */
    private LinkReport awaitReport(Tail tail, String link, Predicate<LinkReport> wanted) {
        int from = seen.size();
        for (Instant end = Instant.now().plusSeconds(60); ; seen.addAll(tail.poll(Duration.ofMillis(50)))) {
            Optional<LinkReport> found = seen.stream()
                    .skip(from)
                    .map(LinkReport.class::cast)
                    .filter(report -> report.getLink().equals(link) && wanted.test(report))
                    .findFirst();
            if (found.isPresent()) {
                return found.get();
            }
            assertThat(Instant.now()).as("waiting for %s among %s", link, seen).isBefore(end);
        }
    }
}
