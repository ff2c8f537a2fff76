package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Outside;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands that take a history, on the model and the export that the project ships. */
@Timeout(240)
class SurveyTest {
    private static final Path MODEL = Outside.ROOT.resolve("examples/town/town.inp");
    private static final Path EXPORT = Outside.ROOT.resolve("examples/town/scada.csv");

    @TempDir
    private Path folder;

    private Path saved(String name, Cli run) throws IOException {
        assertThat(run.status()).as(run.err()).isZero();
        return Files.writeString(folder.resolve(name), run.out());
    }

    private static Node entry(Path site, String list, String id) throws IOException {
        return Documents.parse("site", Files.readString(site)).get(list).items().stream()
                .filter(item -> item.get("id").text().equals(id))
                .findFirst()
                .orElseThrow();
    }

    /** The mean of a column's values above zero. */
    private static double whileRunning(int column) throws IOException {
        return Files.readAllLines(EXPORT).stream()
                .skip(1)
                .mapToDouble(row -> Double.parseDouble(row.split(",")[column]))
                .filter(flow -> flow > 0)
                .average()
                .orElseThrow();
    }

    @Test
    void checkNamesAWrongRatingAndInitMendsIt() throws IOException {
        Path fromModel = saved("model.yaml", Cli.run("init", "--epanet", MODEL));
        // The curve's 40 L/s is a little under 144 m3/h, since EPANET takes a cubic foot for 28.317 litres.
        assertThat(Cli.run("check", fromModel, "--history", EXPORT).out())
                .contains("Contradiction: Link \"pump-PU1\" has a maxFlow of 143.999");

        Path mended = saved("town.yaml", Cli.run("init", "--epanet", MODEL, "--history", EXPORT));

        Node pump = entry(mended, "links", "pump-PU1");
        assertThat(pump.get("tag").text()).isEqualTo("F_PU1");
        assertThat(pump.get("maxFlow").number()).isCloseTo(3.6 * whileRunning(3), withinPercentage(2));
        // The booster starts at 1.8 m in a tank of 13 m across, and the hill draws 8 L/s on a pattern whose mean is
        // 0.97.
        assertThat(entry(mended, "tanks", "tank-T2").get("safetyVolume").number())
                .isCloseTo(1.8 * Math.PI * 6.5 * 6.5, withinPercentage(6));
        assertThat(DoubleStream.of(entry(mended, "demands", "demand-tank-T2")
                                .get("profile")
                                .numbers())
                        .average()
                        .orElseThrow())
                .isCloseTo(8 * 3.6 * 0.97, withinPercentage(3));
        assertThat(Cli.run("check", mended, "--history", EXPORT).out())
                .contains("contradicts nothing")
                .doesNotContain("would ignore");
    }

    @Test
    void aPumpThatOnlyHasAStatusIsRatedByTheLevel() throws IOException {
        Path statuses = Files.write(
                folder.resolve("statuses.csv"),
                Files.readAllLines(EXPORT).stream()
                        .map(row -> row.startsWith("Time")
                                ? row.replace("F_PU3 [L/s]", "S_PU3")
                                : row.replaceFirst(",[^,]*$", row.endsWith(",0.0") ? ",0" : ",1"))
                        .toList());

        Path site = saved("town.yaml", Cli.run("init", "--epanet", MODEL, "--history", statuses));

        assertThat(entry(site, "links", "pump-PU3").get("maxFlow").number())
                .isCloseTo(3.6 * whileRunning(5), withinPercentage(6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"""
            # Mine.
            id: town
            kind: network
            sources: [well]
            tanks:
            - id: T1
              maxVolume: 2090   # as built
              area: 380
            - {id: T2, maxVolume: 597, area: 132.7, tag: LT-2}
            links:
              - id: PU1
                from: well
                to: T1
                maxFlow: 100
                safeFlow: 100
                onOff:
                  minRunMinutes: 20 # as built
              - {id: PU2, from: well, to: T1, maxFlow: 100, onOff: {}}
              - {id: PU3, from: T1, to: T2, maxFlow: 30}
            demands:
              - id: town
                node: T1
                profile:
                  - FLAT
            """, """
            {"id": "town", "kind": "network", "sources": ["well"],
             "tanks": [{"id": "T1", "maxVolume": 2090, "area": 380}, {"id": "T2", "maxVolume": 597, "area": 132.7, "tag": "LT-2"}],
             "links": [{"id": "PU1", "from": "well", "to": "T1", "maxFlow": 100, "safeFlow": 100, "onOff": {}},
                       {"id": "PU2", "from": "well", "to": "T1", "maxFlow": 100, "onOff": {}},
                       {"id": "PU3", "from": "T1", "to": "T2", "maxFlow": 30}]}
            """})
    void aFileOfOnesOwnKeepsItsFormItsCommentsAndItsTagsAndGainsTheDemandThatItLacked(String text) throws IOException {
        Path mended = saved(
                "mended",
                Cli.run(
                        "init",
                        Files.writeString(
                                folder.resolve("mine"), text.replace("      - FLAT\n", "      - 5\n".repeat(24))),
                        "--history",
                        EXPORT));

        assertThat(Files.readString(mended).split("# as built", -1)).hasSameSizeAs(text.split("# as built", -1));
        assertThat(entry(mended, "tanks", "T2").get("tag").text()).isEqualTo("LT-2");
        assertThat(entry(mended, "links", "PU1").get("safeFlow").number())
                .isEqualTo(entry(mended, "links", "PU1").get("maxFlow").number());
        assertThat(entry(mended, "demands", "unmetered-T2").get("profile").numbers())
                .hasSize(24);
        assertThat(Cli.run("check", mended, "--history", EXPORT).out()).contains("contradicts nothing");
    }

    @Test
    void anOptionForFilesIsRefusedWithoutAHistory() {
        assertThat(Cli.run("init", "network", "--unit", "m").err()).contains("--unit", "no effect");
        assertThat(Cli.run("init", "--history", EXPORT).err()).contains("--epanet", "init SITE --history");
    }

    @Test
    void theShippedTownSavesInEachWeekAndTheReportShowsHow() throws IOException {
        Path site = saved("town.yaml", Cli.run("init", "--flows-only", "--epanet", MODEL, "--history", EXPORT));

        JsonNode result = Cli.run(
                        "backtest",
                        site,
                        EXPORT,
                        "--compare",
                        "recorded,ce",
                        "--json",
                        "--report",
                        folder.resolve("town.html"))
                .json()
                .get(0);

        JsonNode planned = result.at("/controllers/1");
        assertThat(planned.get("steps").asInt()).isEqualTo(14 * 24);
        assertThat(planned.get("fallbacks").asInt()).isZero();
        assertThat(planned.at("/saving/weeks"))
                .hasSize(2)
                .allSatisfy(week -> assertThat(week.get("share").asDouble()).isBetween(0.15, 0.6));
        assertThat(result.get("fit"))
                .hasSize(2)
                .allSatisfy(
                        tank -> assertThat(tank.get("typicalError").asDouble()).isLessThan(0.03));
        assertThat(Files.readString(folder.resolve("town.html")))
                .contains("Saving by week", "Pumping by hour of day", "<h2>tank-T2</h2>")
                .doesNotContain("NaN");
    }
}
