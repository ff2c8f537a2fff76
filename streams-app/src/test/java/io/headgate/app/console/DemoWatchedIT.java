package io.headgate.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Http;
import io.headgate.app.Outside;
import io.headgate.app.Samples;
import io.headgate.app.cli.Launched;
import io.headgate.app.embedded.Ports;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.Documents;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Scan;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** One demo with two injected faults, watched by a real browser and a real Prometheus. */
@Tag("slow")
@Timeout(300)
class DemoWatchedIT {
    private static final String MARKED_UP = "<img src=x>&amp;";

    @TempDir
    private static Path folder;

    private static Launched demo;
    private static Cluster cluster;
    private static String metrics;

    @BeforeAll
    static void start() throws Exception {
        demo = new Launched(folder, "demo", "--speed", 3600);
        cluster = demo.cluster();
        metrics = demo.awaitErr("metrics: (\\S+/metrics)");
        try (Publisher publisher = new Publisher(cluster)) {
            publisher.send(Samples.site(MARKED_UP, Samples.SITE + "operation: {graceSeconds: 1}\n", SiteClock.WALL));
            publisher.send(new ProducerRecord<>(cluster.name(Topic.SENSOR_READINGS), "not Avro".getBytes(UTF_8)));
        }
    }

    @AfterAll
    static void stop() {
        demo.close();
    }

    @Test
    void anOperatorSeesEveryKindOrdersAndOverrides() throws Exception {
        Outside.need(Outside.succeeds("chromium", "--version"), "chromium is absent");
        Path shots = Files.createDirectories(Path.of("target/screenshots"));

        assertThat(Outside.node("console.mjs", demo.awaitErr("Console: (\\S+)"), shots, MARKED_UP))
                .isEqualTo("All is well.");

        List<SetPoint> held = new ArrayList<>();
        Scan.records(cluster, Topic.SET_POINTS, "hillside", (time, setPoint) -> held.add(setPoint));
        assertThat(held)
                .filteredOn(setPoint -> setPoint.getOrigin() == Origin.OPERATOR)
                .isNotEmpty()
                .allSatisfy(setPoint -> {
                    assertThat(setPoint.getAsset()).isEqualTo("bulk-valve");
                    assertThat(setPoint.getValue()).isCloseTo(Dimension.FLOW.convert(55, "gpm"), within(1e-9));
                });
    }

    @Test
    void everyQueryOfEveryDashboardReturnsData() throws Exception {
        Outside.need(Outside.succeeds("promtool", "--version"), "prometheus is absent");
        Path grafana = Outside.ROOT.resolve("grafana");
        assertThat(Outside.output("promtool", "check", "config", grafana + "/prometheus.yaml"))
                .contains("SUCCESS")
                .doesNotContain("FAILED");
        assertThat(Outside.output("promtool", "test", "rules", grafana + "/rules.test.yaml"))
                .endsWith("SUCCESS");
        Path config = Files.writeString(
                folder.resolve("prometheus.yaml"),
                Files.readString(grafana.resolve("prometheus.yaml"))
                        .replace("headgate:9464", URI.create(metrics).getAuthority())
                        .replaceAll("(?m)^alerting:.*$", "")
                        .replace("15s", "1s")
                        .replace("rules.yaml", grafana + "/rules.yaml"));
        String address = "127.0.0.1:" + Ports.require(0, "");
        Process prometheus = new ProcessBuilder(
                        "prometheus",
                        "--config.file=" + config,
                        "--storage.tsdb.path=" + folder.resolve("tsdb"),
                        "--web.listen-address=" + address)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("prometheus.log").toFile())
                .start();
        try (Stream<Path> files = Files.list(grafana.resolve("dashboards"))) {
            for (Path file : files.toList()) {
                for (String query : queriesOf(new ObjectMapper().readTree(file.toFile()))) {
                    String url = "http://" + address + "/api/v1/query?query=" + URLEncoder.encode(query, UTF_8);
                    await(file.getFileName() + ": " + query)
                            .atMost(Duration.ofSeconds(90))
                            .pollDelay(Duration.ZERO)
                            .ignoreExceptions()
                            .until(() ->
                                    !Http.get(url).json().at("/data/result").isEmpty());
                }
            }
        } finally {
            prometheus.destroyForcibly().waitFor();
        }
        Path scraped = Files.writeString(
                folder.resolve("metrics.txt"), Http.get(metrics).body());
        assertThat(Outside.output("sh", "-c", "promtool check metrics < \"$0\"", scraped.toString()))
                .isEmpty();
    }

    /** With each variable as Grafana would fill it in. The demo has no links, so DashboardsTest runs their charts. */
    private static List<String> queriesOf(JsonNode dashboard) {
        Stream<String> variables = dashboard.at("/templating/list").findValuesAsText("query").stream()
                .map(query -> query.replaceAll("label_values\\((.*), site\\)", "$1"));
        return Stream.concat(variables, dashboard.findValuesAsText("expr").stream())
                .filter(query -> !query.startsWith("headgate_link_up") && !query.contains("peak_power"))
                .map(query -> query.replace("$site", ".+").replace("$__rate_interval", "1m"))
                .toList();
    }

    @Test
    void theDashboardsFitGrafanasSchema() throws Exception {
        try (Stream<Path> files = Files.list(Outside.ROOT.resolve("grafana/dashboards"))) {
            assertThat(Outside.node("dashboards.mjs", files.toArray())).isEqualTo("All is well.");
        }
    }

    /** Only the addresses and the paths are changed, to ones that exist here. */
    @Test
    void theComposeFilesSettingsStartASecondInstanceThatShowsEverySite() throws Exception {
        Path file = Outside.ROOT.resolve("docker/compose.yaml");
        Outside.need(Outside.succeeds("docker-compose", "--version"), "docker-compose is absent");
        assertThat(Outside.output(
                        "env",
                        "HEADGATE_TOKEN=a",
                        "GRAFANA_PASSWORD=b",
                        "docker-compose",
                        "--file",
                        file.toString(),
                        "config",
                        "--quiet"))
                .isEmpty();
        assertThat(Outside.node("node_modules/.bin/dockerfile-utils", "lint", file.resolveSibling("Dockerfile")))
                .isEmpty();
        Path site = Files.writeString(folder.resolve("network.yaml"), Samples.SITE);
        Stream<String> command = Documents.parse("compose", Files.readString(file))
                .get("services")
                .get("headgate")
                .get("command")
                .items()
                .stream()
                .map(argument -> argument.text()
                        .replace("kafka:19092", cluster.settings().bootstrap())
                        .replace("http://registry:8081", cluster.settings().registryUrl())
                        .replace("/data", folder + "/second")
                        .replace("0.0.0.0", "127.0.0.1")
                        .replaceAll("port=\\d+", "port=0")
                        .replace("/sites/network.yaml", site.toString()));
        String token = "a-token-of-sixteen-characters";

        try (Launched second = new Launched(
                folder,
                Map.of("HEADGATE_TOKEN", token),
                Stream.concat(command, Stream.of("--roles=worker")).toArray())) {
            String console = second.awaitErr("Console: (\\S+)");
            await().atMost(Duration.ofSeconds(60))
                    .until(() -> Http.get(console + "api/sites", "Authorization: Bearer " + token)
                                    .json()
                                    .get("sites")
                                    .size()
                            == 8);
            assertThat(Http.get(console + "api/sites").status()).isEqualTo(401);
            second.stop();
        }
        try (Publisher publisher = new Publisher(cluster)) {
            publisher.removeSite("town");
        }
        await().atMost(Duration.ofSeconds(30))
                .until(() -> !Http.get(metrics).body().contains("site=\"town\""));
    }
}
