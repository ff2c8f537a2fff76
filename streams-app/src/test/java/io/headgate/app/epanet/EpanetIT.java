package io.headgate.app.epanet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Kinds;
import io.headgate.app.Outside;
import io.headgate.app.Rig;
import io.headgate.app.cli.Cli;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteDefinitions;
import io.headgate.app.site.layout.Actuator;
import io.headgate.schemas.Alert;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SolveRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Public models, read and then run by the real EPANET engine. */
@Tag("slow")
@Timeout(900)
class EpanetIT {
    private static final int HOURS = 168;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Net1.inp",
                "Net3.inp",
                "Net6.inp",
                "CTOWN.INP",
                "L-TOWN.inp",
                "van_zyl.inp",
                "Richmond_skeleton.inp",
                "any-town.inp"
            })
    void demandAndVolumesAreWhatEpanetReads(String name, @TempDir Path folder) throws Exception {
        Path file = Outside.shared("data/epanet/" + name);
        Cli init = Cli.run("init", "--epanet", file);
        assertThat(Cli.run("check", Files.writeString(folder.resolve("site.yaml"), init.out()))
                        .status())
                .as(init.err())
                .isZero();
        Node site = Documents.parse(name, init.out());

        try (Engine engine = new Engine(file, List.of())) {
            assertThat(site.get("demands").items().stream()
                            .mapToDouble(demand -> Arrays.stream(
                                            demand.get("profile").numbers())
                                    .average()
                                    .orElseThrow())
                            .sum())
                    .isCloseTo(engine.opening.get("demand").asDouble(), withinPercentage(0.02));
            for (String limit : List.of("minVolume", "maxVolume")) {
                assertThat(site.get("tanks").items().stream()
                                .mapToDouble(tank -> tank.get(limit).number())
                                .sum())
                        .as(limit)
                        .isCloseTo(engine.opening.get(limit).asDouble(), withinPercentage(0.02));
            }
        }
    }

    @Test
    void aBorderMustBeAPipe() {
        assertThat(Cli.run("init", "--epanet", Outside.shared("data/epanet/van_zyl.inp"), "--border", "pmp6")
                        .err())
                .contains("--border", "has no pipe \"pmp6\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Anytown.inp", "GOY.inp"})
    void aModelWithoutTanksIsToldSo(String name) {
        assertThat(Cli.run("init", "--epanet", Outside.shared("data/epanet/" + name))
                        .err())
                .contains("has no tanks");
    }

    /** The site is as init writes it. Service pressure is 20 m, or the least that the model's own controls give if that is lower. */
    @ParameterizedTest
    @CsvSource({"Net1.inp,0", "Net3.inp,37", "CTOWN.INP,12", "van_zyl.inp,15", "Richmond_skeleton.inp,11"})
    void aWeekInClosedLoopKeepsEveryTankAndPressureAndSaves(String name, double leastSavingPercent) throws Exception {
        Path file = Outside.shared("data/epanet/" + name);
        String text =
                EpanetSite.of(EpanetModel.read(file), "model", Set.of()).replace("mode: advisory", "mode: automatic");
        Site site = Kinds.ALL.read(name, text, AttachmentFiles.beside(file));
        Rig rig = new Rig(SiteDefinitions.of(site, text, name, SiteClock.WALL));
        Node document = Documents.parse(name, text);
        Map<String, String> tariffs = Stream.concat(
                        document.get("links").items().stream(),
                        document.get("hydraulics").section("links").items().stream())
                .collect(Collectors.toMap(
                        link -> idOf(link.get("id").id()), link -> link.id("tariff", "grid"), (first, later) -> first));
        try (Engine own = new Engine(file, List.of());
                Engine driven = new Engine(
                        file,
                        site.actuators().stream().map(link -> idOf(link.id())).toList())) {
            double ownCost = 0;
            double cost = 0;
            for (int hour = 0; hour < HOURS; hour++) {
                Instant start = rig.at(hour + own.opening.get("startSeconds").asDouble() / 3600).wall;
                driven.runAnHour(decide(rig, site, driven.latest));
                own.runAnHour(List.of());
                ToDoubleFunction<Engine> bill = engine -> engine.latest
                        .get("kwh")
                        .propertyStream()
                        .mapToDouble(pump -> pump.getValue().asDouble()
                                * site.settings()
                                        .tariffs()
                                        .get(tariffs.get(pump.getKey()))
                                        .mean(start, start.plusSeconds(3_600)))
                        .sum();
                ownCost += bill.applyAsDouble(own);
                cost += bill.applyAsDouble(driven);
            }
            own.latest
                    .get("leastPressures")
                    .forEachEntry((node, had) -> assertThat(driven.latest
                                    .get("leastPressures")
                                    .get(node)
                                    .asDouble())
                            .as("node " + node)
                            .isGreaterThan(Math.min(had.asDouble(), 20) - 1));
            driven.latest
                    .get("leastDepths")
                    .forEachEntry((tank, depth) ->
                            assertThat(depth.asDouble()).as("tank " + tank).isGreaterThan(0.01));
            double saving = 100 * (1 - daily(driven, cost) / daily(own, ownCost));
            System.out.printf(
                    Locale.ROOT,
                    "%s: a day costs %.2f against %.2f, which saves %.2f%%%n",
                    name,
                    daily(driven, cost),
                    daily(own, ownCost),
                    saving);
            assertThat(saving).isGreaterThan(leastSavingPercent);
        }
    }

    private static String idOf(String asset) {
        return asset.split("-", 2)[1];
    }

    /** Reports what was measured, and returns the moves of the decision that follows. */
    private static List<Map<String, Object>> decide(Rig rig, Site site, JsonNode measured) {
        rig.outputs.clear();
        report(rig, site, measured);
        SolveRequest request = rig.last(SolveRequest.class);
        rig.send(Kinds.ALL.answer(
                request.getSite(),
                request.getDecisionId(),
                request.getContent(),
                2,
                Attachments.among(site.attachments())));
        assertThat(rig.all(Alert.class))
                .extracting(Alert::getCode)
                .doesNotContain("bad-reading", "no-flow", "model-untrusted");
        assertThat(rig.all(SetPoint.class))
                .isNotEmpty()
                .allSatisfy(setPoint -> assertThat(setPoint.getReason()).isEmpty());
        return rig.all(SetPoint.class).stream()
                .map(move -> Map.<String, Object>of(
                        "link",
                        idOf(move.getAsset()),
                        "seconds",
                        Duration.between(rig.wall, move.getValidFrom()).toSeconds(),
                        "on",
                        move.getValue() > 0))
                .toList();
    }

    /** Corrected for storage: the cost of the water that was supplied, scaled to the water that was drawn. */
    private static double daily(Engine engine, double cost) {
        double drawn = HOURS * engine.opening.get("demand").asDouble();
        return cost
                * drawn
                / (drawn
                        + engine.latest.get("stored").asDouble()
                        - engine.opening.get("stored").asDouble())
                * 24
                / HOURS;
    }

    private static void report(Rig rig, Site site, JsonNode measured) {
        for (Actuator link : measured.has("flows") ? site.actuators() : List.<Actuator>of()) {
            String id = idOf(link.id());
            rig.send(
                    new SensorReading(
                            "model",
                            link.id(),
                            rig.wall,
                            measured.get("flows").get(id).asDouble(),
                            "L/s",
                            Quality.GOOD),
                    new SensorReading(
                            "model",
                            link.id() + ".power",
                            rig.wall,
                            measured.get("kwh").get(id).asDouble(),
                            "kW",
                            Quality.GOOD));
        }
        measured.get("levels")
                .forEachEntry((tank, level) -> rig.send(
                        new SensorReading("model", "tank-" + tank, rig.wall, level.asDouble(), "m", Quality.GOOD)));
    }
}
