package io.headgate.app.epanet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Kinds;
import io.headgate.app.Outside;
import io.headgate.app.Rig;
import io.headgate.app.cli.Cli;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Actuator;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Public models, read and then run by the real EPANET engine. */
@Tag("slow")
@Timeout(200)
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

    @ParameterizedTest
    @CsvSource({"van_zyl.inp,", "van_zyl.inp,p7", "Net3.inp,", "CTOWN.INP,"})
    void aWeekInClosedLoopKeepsTanksAndPressuresAndCostsLess(String name, String border) throws Exception {
        Path file = Outside.shared("data/epanet/" + name);
        week(
                border == null ? name : name + " cut at " + border,
                file,
                EpanetSite.of(EpanetModel.read(file), "model", border == null ? Set.of() : Set.of(border)));
    }

    /** The guide's remedy for low pressure, on the model whose pressure falls furthest without it. It has one zone. */
    @Test
    void aReserveAtTheBaselinesLowestStorageKeepsEveryPressureWithinTwoMetres() throws Exception {
        Path file = Outside.shared("data/epanet/Net3.inp");
        double lowest;
        try (Engine own = new Engine(file, List.of())) {
            lowest = own.opening.get("stored").asDouble();
            for (int hour = 0; hour < HOURS; hour++) {
                own.runAnHour(List.of());
                lowest = Math.min(lowest, own.latest.get("stored").asDouble());
            }
        }
        String text = EpanetSite.of(EpanetModel.read(file), "model", Set.of())
                .replaceFirst("safetyVolume: \\S+", "safetyVolume: " + lowest);
        assertThat(week("Net3.inp with its own reserve", file, text)).isLessThan(2);
    }

    /** Returns the largest fall in a node's least pressure, as does {@link #compare}. */
    private static double week(String name, Path file, String text) throws Exception {
        Site site = Kinds.ALL.read(name, text);
        Rig rig = new Rig(
                new SiteDefinition("model", text.replace("mode: advisory", "mode: automatic"), name, SiteClock.WALL));
        try (Engine own = new Engine(file, List.of());
                Engine driven = new Engine(
                        file,
                        site.actuators().stream()
                                .map(link -> link.id().split("-", 2)[1])
                                .toList())) {
            double[] costs = new double[2];
            for (int hour = 0; hour < HOURS; hour++) {
                rig.at(hour + own.opening.get("startSeconds").asDouble() / 3600)
                        .outputs
                        .clear();
                report(rig, site, driven.latest);
                Instant start = rig.wall;
                rig.solveAll();
                assertThat(rig.alerts("bad-reading")).isEmpty();
                assertThat(rig.alerts("no-flow")).isEmpty();
                assertThat(rig.all(SetPoint.class))
                        .isNotEmpty()
                        .allSatisfy(setPoint -> assertThat(setPoint.getReason()).isEmpty());
                driven.runAnHour(rig.all(SetPoint.class).stream()
                        .map(move -> Map.<String, Object>of(
                                "link",
                                move.getAsset().split("-", 2)[1],
                                "seconds",
                                Duration.between(start, move.getValidFrom()).toSeconds(),
                                "on",
                                move.getValue() > 0))
                        .toList());
                own.runAnHour(List.of());
                double price = site.settings().tariffs().get("grid").mean(start, start.plusSeconds(3_600));
                Arrays.setAll(
                        costs,
                        i -> costs[i]
                                + price
                                        * List.of(own, driven)
                                                .get(i)
                                                .latest
                                                .get("kwh")
                                                .valueStream()
                                                .mapToDouble(JsonNode::asDouble)
                                                .sum());
            }

            return compare(name, own, driven, costs);
        }
    }

    private static double compare(String name, Engine own, Engine driven, double[] costs) {
        double drop = own.latest
                .get("leastPressures")
                .propertyStream()
                .mapToDouble(node -> node.getValue().asDouble()
                        - driven.latest.get("leastPressures").get(node.getKey()).asDouble())
                .max()
                .orElseThrow();
        System.out.printf(
                Locale.ROOT,
                "%s: a day costs %.2f against %.2f; the least pressure is %.1f m against %.1f m, and falls by %.1f m at most; the least depth is %.2f m%n",
                name,
                daily(driven, costs[1]),
                daily(own, costs[0]),
                least(driven, "leastPressures"),
                least(own, "leastPressures"),
                drop,
                least(driven, "leastDepths"));
        assertThat(least(driven, "leastDepths")).isGreaterThan(0.01);
        own.latest
                .get("leastPressures")
                .forEachEntry((node, had) -> assertThat(
                                driven.latest.get("leastPressures").get(node).asDouble())
                        .as(node)
                        .isGreaterThan(Math.min(had.asDouble(), 0)));
        assertThat(daily(driven, costs[1])).isLessThan(daily(own, costs[0]));
        return drop;
    }

    private static double least(Engine engine, String what) {
        return engine.latest
                .get(what)
                .valueStream()
                .mapToDouble(JsonNode::asDouble)
                .min()
                .orElseThrow();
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
            String id = link.id().split("-", 2)[1];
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
