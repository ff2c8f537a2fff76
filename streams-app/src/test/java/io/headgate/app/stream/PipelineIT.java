package io.headgate.app.stream;

import static io.headgate.app.Rig.START;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.LiveCluster;
import io.headgate.app.Outside;
import io.headgate.app.Samples;
import io.headgate.app.cli.Cli;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.solve.CaseBytes;
import io.headgate.schemas.Alert;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** One real broker, with other sites for each test. */
@Tag("slow")
@Timeout(180)
class PipelineIT {
    private static final FaultySolver SOLVER = new FaultySolver();
    private static LiveCluster live;

    @BeforeAll
    static void start(@TempDir Path data) {
        live = new LiveCluster(data, new SiteKinds(SOLVER), Map.of());
    }

    @AfterAll
    static void stop() {
        SOLVER.release.countDown();
        live.close();
    }

    @Test
    void aSolverThatHangsThrowsOrLiesCostsOnlyItsOwnSiteAFallback() {
        Map<String, String> faults = Map.of(
                "hangs-1",
                "no solver answered",
                "hangs-2",
                "no solver answered",
                "throws",
                "singular matrix",
                "negative",
                "\"pump\" is -5");
        faults.keySet()
                .forEach(id ->
                        live.addTown(id, Samples.SITE + "operation: {deadlineSeconds: 8}", SiteClock.DATA, START));
        live.addTown("healthy", Samples.SITE, SiteClock.DATA, START);

        faults.keySet().forEach(id -> live.send(Samples.volume(id, START, 400)));
        for (int hour = 0; hour < 3; hour++) {
            live.send(Samples.volume("healthy", START.plusSeconds(3_600L * hour), 400 + hour));
            assertThat(live.await(SetPoint.class, "healthy", hour + 1))
                    .extracting(SetPoint::getOrigin)
                    .containsOnly(Origin.SOLVER);
        }

        faults.forEach((id, cause) -> {
            SetPoint setPoint = live.await(SetPoint.class, id, 1).get(0);
            assertThat(setPoint)
                    .extracting(SetPoint::getOrigin, SetPoint::getValue)
                    .containsExactly(Origin.FALLBACK, 55.0);
            assertThat(live.await(Alert.class, id, 2).get(1).getMessage())
                    .contains(cause)
                    .isEqualTo(setPoint.getReason());
        });
    }

    @Test
    void garbageBetweenTwoGoodRecordsIsOneDeadLetterWithItsBytesAndCause() {
        live.addTown("noisy", Samples.SITE, SiteClock.DATA, START);
        String topic = live.cluster.name(Topic.SENSOR_READINGS);
        byte[] garbage = "level=4.2".getBytes(UTF_8);

        // No key, and one partition whatever the site's own is.
        for (byte[] value : List.of(
                live.cluster.encode(new SensorReading("noisy", "pump", START, 77.0, "m3/h", Quality.GOOD)),
                garbage,
                live.cluster.encode(Samples.volume("noisy", START, 400)))) {
            live.publisher.send(new ProducerRecord<>(topic, 1, null, value));
        }
        live.publisher.flush();

        assertThat(live.await(SetPoint.class, "noisy", 1).get(0).getOrigin()).isEqualTo(Origin.SOLVER);
        assertThat(live.await(DeadLetter.class, "", 1).stream()
                        .filter(letter -> letter.getTopic().equals(topic)))
                .singleElement()
                .satisfies(letter -> {
                    assertThat(letter.getValue()).isEqualTo(ByteBuffer.wrap(garbage));
                    assertThat(letter.getPartition()).isOne();
                    assertThat(letter.getCause()).contains("wire format");
                });
        assertThat(Cli.run(live.addressed("tail", "solve-requests", "--site", "noisy", "--no-follow"))
                        .json())
                .singleElement()
                .extracting(request -> CaseBytes.unpack(
                        "request",
                        ByteBuffer.wrap(Base64.getDecoder()
                                .decode(request.get("content").asText()))))
                .satisfies(request -> assertThat(request.get("inputs")
                                .get("previousFlows")
                                .get("pump")
                                .number())
                        .isEqualTo(77));
    }

    @Test
    void recordsThatArriveBeforeTheirSiteAreKeptForIt() {
        live.addTown("marker", Samples.SITE, SiteClock.DATA, START);
        live.send(
                Samples.demand("late", START, 48),
                Samples.prices("late", START, 48),
                Samples.volume("late", START, 400),
                Samples.volume("marker", START, 400));
        live.await(SetPoint.class, "marker", 1);

        live.send(Samples.site("late", Samples.SITE, SiteClock.DATA));

        assertThat(live.await(SetPoint.class, "late", 1).get(0).getOrigin()).isEqualTo(Origin.SOLVER);
    }

    @Test
    void aSiteIsAddedFedSteeredAndRemovedFromTheCommandLine(@TempDir Path folder) throws IOException {
        Instant now = Instant.now();
        Path site = Files.writeString(
                folder.resolve("site.yaml"),
                Samples.SITE.replace("town", "steered") + "tariffs: {grid: {'00:00': 0.1}}");
        Path demand = Files.writeString(
                folder.resolve("demand.csv"),
                "time,homes [L/s]\n" + now.minusSeconds(7_200) + ",14\n" + now.plusSeconds(79_200) + ",14\n");
        Path level = Files.writeString(folder.resolve("level.csv"), "time,tank [m]\n" + now + ",4\n");

        Cli.run(live.addressed("site", "put", site)).json();
        Cli.run(live.addressed("import", demand, "--site", "steered", "--as", "demand"))
                .json();
        Cli.run(live.addressed("import", level, "--site", "steered")).json();
        assertThat(live.await(SetPoint.class, "steered", 1).get(0).getOrigin()).isEqualTo(Origin.SOLVER);

        assertThat(Cli.run(live.addressed("site", "mode", "steered", "automatic"))
                        .out())
                .startsWith("Mode set to AUTOMATIC");
        assertThat(Cli.run(live.addressed("site", "override", "steered", "pump", 999, "--minutes", 30))
                        .status())
                .isEqualTo(2);
        assertThat(Cli.run(live.addressed("site", "override", "steered", "pump", 12, "--minutes", 30))
                        .status())
                .isZero();
        assertThat(Cli.run(live.addressed("tail", "set-points", "--site", "steered", "--no-follow"))
                        .json())
                .extracting(line -> line.get("value") + " " + line.get("origin").asText() + " "
                        + line.get("mode").asText())
                .contains("12.0 OPERATOR AUTOMATIC");
        assertThat(Cli.run(live.addressed("site", "outage", "steered", "pump", "--minutes", 30))
                        .err())
                .contains("Release it first");
        String limited = Cli.run(live.addressed("site", "limit-power", "steered", 40, "--minutes", 30))
                .out();
        assertThat(limited).startsWith("The site is to stay under 40 kW");
        assertThat(Cli.run(live.addressed("site", "cancel", "steered", limited.split("\"", -1)[1]))
                        .out())
                .contains("was cancelled");
        assertThat(Cli.run(live.addressed("site", "remove", "steered")).out()).contains("removed");
    }

    @Test
    void confluentsNodeClientWritesAReadingAndReadsTheSetPoint() throws Exception {
        Path client = Outside.ROOT.resolve("streams-app/src/test/node");
        Outside.need(
                Files.exists(client.resolve("node_modules")) && Outside.succeeds("node", "--version"),
                "run npm ci in " + client);
        String script = client.resolve("confluent.mjs").toString();
        String registry = live.cluster.settings().registryUrl();
        String readings = live.cluster.name(Topic.SENSOR_READINGS);
        live.addTown("node", Samples.SITE, SiteClock.DATA, START);

        String reading = "{\"site\":\"node\",\"tag\":\"tank\",\"time\":" + START.toEpochMilli()
                + ",\"value\":4.25,\"unit\":\"m\",\"quality\":\"GOOD\"}";
        String encoded = Outside.output("node", script, "encode", registry, readings, reading);
        assertThat(encoded).matches("\\p{XDigit}+");
        live.publisher.send(new ProducerRecord<>(readings, HexFormat.of().parseHex(encoded)));
        SetPoint setPoint = live.await(SetPoint.class, "node", 1).get(0);
        String decoded = Outside.output(
                "node",
                script,
                "decode",
                registry,
                live.cluster.name(Topic.SET_POINTS),
                HexFormat.of().formatHex(storedSetPoint("node")));

        JsonNode json = new ObjectMapper().readTree(decoded);
        assertThat(json.get("origin").asText()).isEqualTo("SOLVER");
        assertThat(json.get("value").asDouble()).isEqualTo(setPoint.getValue());
        assertThat(json.get("validFrom").asLong()).isEqualTo(START.toEpochMilli());
        assertThat(live.await(Schedule.class, "node", 1)
                        .get(0)
                        .getSeries()
                        .get(1)
                        .getMean()
                        .get(0))
                .isCloseTo(425 + setPoint.getValue() - 50, within(1e-6));
    }

    private static byte[] storedSetPoint(String site) {
        try (KafkaConsumer<byte[], byte[]> consumer = live.cluster.consumer(Map.of())) {
            consumer.assign(IntStream.range(0, 2)
                    .mapToObj(partition -> new TopicPartition(live.cluster.name(Topic.SET_POINTS), partition))
                    .toList());
            while (true) {
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
                    if (Arrays.equals(record.key(), site.getBytes(UTF_8))) {
                        return record.value();
                    }
                }
            }
        }
    }
}
