package io.headgate.app.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Http;
import io.headgate.app.LiveCluster;
import io.headgate.app.Outside;
import io.headgate.app.Rig;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.metrics.Metrics;
import io.headgate.schemas.Alert;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A small hydraulic model, from its site file to the console's API, a real browser and the metrics. */
@Timeout(120)
class MapIT {
    private static final String HIGH = "<img/src=x>";
    /** The customer on the hill draws next to nothing, through a pipe of its own from the tank. */
    private static final String MODEL = """
            [JUNCTIONS]
            a 0
            low 10 10
            <img/src=x> 25 0.001
            unplaced 0
            [RESERVOIRS]
            r 0
            [TANKS]
            t 50 3 0 6 12
            [PIPES]
            p a t 100 300 100
            q t low 100 300 100
            s t <img/src=x> 100 300 100
            v a unplaced 10 100 100
            [PUMPS]
            u r a HEAD c
            [CURVES]
            c 30 55
            [CONTROLS]
            LINK u OPEN IF NODE t BELOW 2
            LINK u CLOSED IF NODE t ABOVE 5
            [OPTIONS]
            Units LPS
            """;

    private static final String DRAWING = """
            [COORDINATES]
            r 0 0
            a 20 0
            t 100 60
            low 140 10
            <img/src=x> 60 90
            unplaced east north
            absent 1 1
            [VERTICES]
            p 60 0
            p 60 60
            """;

    @TempDir
    private static Path data;

    private static LiveCluster live;
    private static Console console;
    private static Schedule plan;

    @BeforeAll
    static void start() {
        live = new LiveCluster(data);
        console = new Console(new Console.Options("127.0.0.1", 0, Optional.empty(), List.of()));
        console.serve(live.cluster, live.pipeline::health);
        live.send(site("drawn", MODEL + DRAWING), site("undrawn", MODEL));
        for (String id : List.of("drawn", "undrawn")) {
            assertThat(live.await(Alert.class, id, 1))
                    .extracting(Alert::getCode)
                    .doesNotContain("site-refused");
            live.send(halfFull(id, 0));
        }
        live.await(Schedule.class, "drawn", 1);
        // The second reading closes a step, which the indicators need.
        live.send(halfFull("drawn", 1));
        plan = live.await(Schedule.class, "drawn", 2).get(1);
        await().atMost(Duration.ofSeconds(60)).until(() -> {
            JsonNode shown = Http.get(console.url() + "api/sites/drawn").json();
            return shown.at("/status/decisionId").asInt() == 2
                    && shown.at("/schedule/decisionId").asInt() == 2;
        });
    }

    private static SiteDefinition site(String id, String model) {
        String text = """
                id: %s
                kind: network
                sources: [source-r]
                tanks: [{id: tank-t, maxVolume: 678.6, area: 113.1}]
                links: [{id: pump-u, from: source-r, to: tank-t, maxFlow: 108, kwhPerM3: 0.2, onOff: {}}]
                demands: [{id: homes, node: tank-t, profile: %s}]
                tariffs: {grid: {"00:00": 0.07, "07:00": 0.19}}
                hydraulics: {model: town.inp, simulations: 20}
                """.formatted(id, Collections.nCopies(24, 36));
        return new SiteDefinition(
                id, text, "town.yaml", SiteClock.DATA, Map.of("town.inp", AttachmentFiles.pack(model)));
    }

    private static SensorReading halfFull(String id, int hour) {
        return new SensorReading(id, "tank-t", Rig.hour(hour), 3.0, "m", Quality.GOOD);
    }

    @AfterAll
    static void stop() {
        console.close();
        live.close();
    }

    @Test
    void theMapHasTheFilesCoordinatesAndTheKeysThatAreDescribed() throws Exception {
        JsonNode map = map();
        JsonNode described = new ObjectMapper().readTree(Api.description()).at("/components/schemas");

        assertThat(map.at("/nodes/1"))
                .hasToString("{\"id\":\"low\",\"sort\":\"customer\",\"at\":{\"x\":140.0,\"y\":10.0}}");
        assertThat(map.at("/nodes/3/at").isNull()).isTrue();
        assertThat(map.at("/links/0/vertices")).hasToString("[{\"x\":60.0,\"y\":0.0},{\"x\":60.0,\"y\":60.0}]");
        Map.of("/Map/properties/map", map, "/MapNode", map.at("/nodes/0"), "/MapLink", map.at("/links/0"))
                .forEach((schema, value) -> assertThat(value.fieldNames())
                        .toIterable()
                        .containsExactlyElementsOf(described.at(schema + "/properties")::fieldNames));
        assertThat(Http.get(console.url() + "api/sites/absent/map").status()).isEqualTo(404);
    }

    @Test
    void theCustomerOnTheHillHasTheHeadOfTheTankAtItsLowest() throws Exception {
        PlanSeries pressure = series("least_pressure");
        double lowestLevel = Math.min(3, Collections.min(series("volume").getMean()) / 113.1);
        List<String> ids = map().get("nodes").findValuesAsText("id");
        double least = pressure.getNodes().getValues().get(ids.indexOf(HIGH));

        assertThat(pressure.getNodes().getModel()).isEqualTo(map().get("model").asText());
        // The tank can fall by 0.32 m within a step.
        assertThat(least).isCloseTo(50 + lowestLevel - 25, within(0.32));
        assertThat(pressure.getMean())
                .hasSize(24)
                .last(InstanceOfAssertFactories.DOUBLE)
                .isCloseTo(least, within(1e-4));
        assertThat(pressure.getNodes().getValues().get(ids.indexOf("t"))).isNull();
    }

    @Test
    void thePumpDeliversInJustTheStepsThatItsSwitchesCover() {
        List<Integer> switches = series("running").getSwitches();
        BitSet minutes = new BitSet();
        switches.forEach(minute -> minutes.flip(minute, 24 * 60));

        assertThat(switches).isNotEmpty().isSorted();
        for (int step = 0; step < 24; step++) {
            int on = minutes.get(60 * step, 60 * step + 60).cardinality();
            assertThat(series("running").getMean().get(step)).isCloseTo(100.0 * on / 60, within(1e-9));
            assertThat(series("flow").getMean().get(step) > 0.01).isEqualTo(on > 0);
        }
    }

    @Test
    void theModelsIndicatorsAreMetrics() throws Exception {
        try (Metrics metrics = new Metrics("127.0.0.1", 0)) {
            live.await(KpiReport.class, "drawn", 1).forEach(metrics::published);

            assertThat(Http.get(metrics.url()).body())
                    .contains(Stream.of("model_error", "friction_factor", "least_pressure")
                            .map(name -> "headgate_network_kpi_" + name + "{site=\"drawn\"}")
                            .toList());
        }
    }

    @Test
    @Tag("slow")
    void anOperatorReadsTheMapAndTheRuns() throws Exception {
        Outside.need(Outside.succeeds("chromium", "--version"), "chromium is absent");

        assertThat(Outside.node("map.mjs", console.url(), Files.createDirectories(Path.of("target/screenshots"))))
                .isEqualTo("All is well.");
    }

    @Test
    @Tag("slow")
    void holdersSignInAndReadAnswersThatAddOnlyLikeToLike() throws Exception {
        Outside.need(Outside.succeeds("chromium", "--version"), "chromium is absent");
        String operator = "the-token-of-an-operator";
        String reader = "the-token-of-a-display";
        Tokens tokens = Tokens.parse("tokens", operator + " operate Ana Ruiz\n" + reader + " read-only Wall display");
        try (Console guarded = new Console(new Console.Options("127.0.0.1", 0, Optional.of(tokens), List.of()))) {
            guarded.serve(live.cluster, live.pipeline::health);

            assertThat(Outside.node("headline.mjs", guarded.url(), operator, reader))
                    .isEqualTo("All is well.");
        }
    }

    private static JsonNode map() throws Exception {
        return Http.get(console.url() + "api/sites/drawn/map").json().get("map");
    }

    private static PlanSeries series(String quantity) {
        return plan.getSeries().stream()
                .filter(series -> series.getQuantity().equals(quantity))
                .findFirst()
                .orElseThrow();
    }
}
