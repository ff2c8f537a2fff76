package io.headgate.app.cli;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Kinds;
import io.headgate.app.Samples;
import io.headgate.app.faults.Scale;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Publisher;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The packaged program, as processes. */
@Tag("slow")
@Timeout(300)
class LauncherIT {
    @TempDir
    private Path folder;

    /** Two days with {@code -Dheadgate.long}, and otherwise one. */
    @Test
    void simulatedDaysEndWithNoFallback() throws Exception {
        try (Launched demo = new Launched(folder, "demo", "--hours", Scale.of(24, 48), "--json")) {
            assertThat(demo.waitFor()).as(demo.err()).isZero();

            JsonNode sites = new ObjectMapper().readTree(demo.out()).get("sites");
            assertThat(sites)
                    .extracting(site -> site.get("kind").asText())
                    .containsExactlyElementsOf(Stream.concat(Kinds.withExamples().stream(), Stream.of("network"))
                            .toList());
            assertThat(sites.get(sites.size() - 1).at("/kpis/least_pressure").asDouble())
                    .isGreaterThan(20);
            assertThat(sites).allSatisfy(site -> {
                assertThat(site.get("fallbacks").asInt()).isZero();
                assertThat(site.get("decisions").asInt()).isPositive();
                assertThat(site.get("kpis")).isNotEmpty();
            });
            assertThat(demo.err()).doesNotContain("WARN ", "incubator", "ERROR", "Exception");
        }
    }

    @Test
    void theDemoShowsDecisionsServesMetricsAndStopsCleanly() throws Exception {
        // With --hours it leaves the default ports to DemoWatchedIT, which may run beside it.
        try (Launched demo = new Launched(folder, "demo", "--hours", 10_000)) {
            HttpRequest metrics = HttpRequest.newBuilder(URI.create(demo.awaitErr("metrics: (\\S+/metrics)")))
                    .build();
            await().atMost(Duration.ofSeconds(90)).until(() -> demo.out().contains("hillside  #3"));

            assertThat(HttpClient.newHttpClient()
                            .send(metrics, HttpResponse.BodyHandlers.ofString())
                            .body())
                    .containsPattern("headgate_network_kpi_economic\\{site=\"hillside\"} \\d")
                    .contains("headgate_fallbacks_total{site=\"hillside\"} 0.0");
            demo.stop();
            assertThat(demo.err().strip()).endsWith("Stopped.").doesNotContain("Exception");
            assertThat(folder).isDirectoryNotContaining("glob:**/headgate-*");
        }
    }

    @Test
    void aRestartResumesFromStoredStateAndPublishesNoDecisionTwice() throws Exception {
        Path site = Files.writeString(folder.resolve("town.yaml"), Samples.SITE);
        for (int run = 0; run < 3; run++) {
            try (Launched headgate = run(run == 0 ? new Object[] {site, "--clock", "data"} : new Object[0])) {
                Cluster cluster = headgate.cluster();
                if (run == 0) {
                    send(cluster, Samples.demand("town", START, 48), Samples.prices("town", START, 48));
                    try (Launched second = run()) {
                        assertThat(second.waitFor()).isEqualTo(2);
                        assertThat(second.err()).contains("another Headgate is using this data folder");
                    }
                }
                // The earlier hours' readings are sent again each time, as a gateway that lost its place would.
                for (int hour = 0; hour < 2 * run + 2; hour++) {
                    send(cluster, Samples.volume("town", START.plusSeconds(3_600L * hour), 400 + hour));
                    headgate.read(Topic.SET_POINTS, hour + 1);
                }
                List<SetPoint> published = headgate.read(Topic.SET_POINTS, 2 * run + 2);
                assertThat(published)
                        .extracting(SetPoint::getDecisionId)
                        .containsExactlyElementsOf(
                                LongStream.rangeClosed(1, 2 * run + 2).boxed().toList());
                assertThat(published).extracting(SetPoint::getValidFrom).doesNotHaveDuplicates();
                assertThat(published).extracting(SetPoint::getOrigin).containsOnly(Origin.SOLVER);
                // The first run stops cleanly, and the second is killed.
                if (run == 0) {
                    headgate.stop();
                }
            }
        }
    }

    @Test
    void aWorkerInAnotherProcessAnswersAProcessorOnItsOwn() throws Exception {
        try (Launched processor = run(
                Files.writeString(folder.resolve("town.yaml"), Samples.SITE),
                "--clock",
                "data",
                "--roles",
                "processor")) {
            Cluster cluster = processor.cluster();
            try (Launched worker = run(
                    "--roles",
                    "worker",
                    "--data",
                    "second",
                    "--bootstrap",
                    cluster.settings().bootstrap(),
                    "--registry",
                    cluster.settings().registryUrl())) {
                worker.awaitErr("(Running)");
                send(
                        cluster,
                        Samples.demand("town", START, 48),
                        Samples.prices("town", START, 48),
                        Samples.volume("town", START, 400));

                assertThat(processor.read(Topic.SET_POINTS, 1).get(0).getOrigin())
                        .isEqualTo(Origin.SOLVER);
            }
        }
    }

    @Test
    void aSolveUsesTheVectorApiWithoutAWarning() throws Exception {
        Path caseFile = Files.writeString(folder.resolve("case.json"), ClassDataTraining.networkCase());
        Path loaded = folder.resolve("classes.txt");
        Map<String, String> environment = Map.of("JAVA_OPTS", "-Xlog:class+load:file=" + loaded);
        try (Launched solve = new Launched(folder, environment, new Object[] {"solve", caseFile})) {
            assertThat(solve.waitFor()).as(solve.err()).isZero();

            assertThat(solve.err()).isEmpty();
            assertThat(solve.out()).startsWith("{").contains("\"objective\"");
            assertThat(loaded).content().contains("jdk.incubator.vector.DoubleVector ");
        }
    }

    /** The launcher hides a failure of it, after which commands are merely slower. */
    @Test
    void theTrainingForTheClassDataArchiveRunsToItsEnd() {
        assertThatNoException().isThrownBy(() -> ClassDataTraining.main(new String[0]));
    }

    private Launched run(Object... arguments) throws IOException {
        return Launched.run(List.of(), folder, Map.of(), arguments);
    }

    private static void send(Cluster cluster, SpecificRecord... records) {
        try (Publisher publisher = new Publisher(cluster)) {
            Stream.of(records).forEach(publisher::send);
        }
    }
}
