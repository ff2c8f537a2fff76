package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.OffsetDateTime;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Backtests of sites that name a hydraulic model. */
@Timeout(240)
class ModelBacktestTest {
    private static final Path TOWN = Outside.ROOT.resolve("examples/town");

    @TempDir
    private Path folder;

    private Path town(String edit, Object... options) throws IOException {
        Path model = Files.writeString(
                folder.resolve("town.inp"),
                Files.readString(TOWN.resolve("town.inp")).replace("[TIMES]", edit + "\n[TIMES]"));
        Cli init = Cli.run(Stream.concat(Stream.of("init", "--epanet", model), Stream.of(options))
                .toArray());
        assertThat(init.status()).as(init.err()).isZero();
        return Files.writeString(folder.resolve("town.yaml"), init.out());
    }

    @Test
    void aModelAloneRunsForAWeekFromMondayAtItsOwnStart() throws IOException {
        Path site = town("[TIMES]\n Start ClockTime 7 AM");

        JsonNode result = Cli.run("backtest", site, "--no-history", "--compare", "controls", "--json")
                .json()
                .get(0);

        OffsetDateTime from = OffsetDateTime.parse(result.get("from").asText());
        assertThat(from.getDayOfWeek()).isEqualTo(DayOfWeek.MONDAY);
        assertThat(from.getHour()).isEqualTo(7);
        assertThat(result.at("/controllers/0/steps").asInt()).isEqualTo(7 * 24);
        assertThat(result.get("notes").toString()).contains("its own patterns");
        // EPANET gives this least pressure for the same week, in steps of a minute.
        JsonNode service = result.at("/controllers/0/service");
        assertThat(service.get("leastPressureNode").asText()).isEqualTo("Centre");
        assertThat(service.get("leastPressure").asDouble()).isCloseTo(34.754, within(0.01));
        assertThat(service.get("metresBelowService").asDouble()).isZero();
    }

    @Test
    void theOwnControlsCostWhatTheirRecordDoes() throws IOException {
        Path export = TOWN.resolve("scada.csv");

        JsonNode result = Cli.run(
                        "backtest",
                        town("", "--history", export),
                        export,
                        "--to",
                        "2026-03-07",
                        "--compare",
                        "recorded,controls",
                        "--json")
                .json()
                .get(0);

        assertThat(result.at("/controllers/0").has("service")).isFalse();
        assertThat(result.at("/controllers/1/saving/share").asDouble()).isCloseTo(0, within(0.03));
    }

    @Test
    void aTankThatEmptiesCutsOffItsCustomers() throws IOException {
        Path site = town("[CONTROLS]\n LINK PU3 CLOSED IF NODE T2 BELOW 9");

        JsonNode controls = Cli.run(
                        "backtest",
                        site,
                        "--no-history",
                        "--to",
                        "2024-01-03",
                        "--from",
                        "2024-01-01",
                        "--compare",
                        "controls",
                        "--json")
                .json()
                .get(0)
                .at("/controllers/0");

        // The tank holds 332 m3, which the hill draws in a little over 12 hours.
        assertThat(controls.at("/service/hoursWithAnEmptyTank").asDouble()).isBetween(34.0, 36.0);
        assertThat(controls.at("/service/leastPressure").asDouble()).isLessThanOrEqualTo(0);
        assertThat(controls.at("/incidents/0/asset").asText()).isEqualTo("node Hill");
    }

    @Test
    void theExampleKeepsAStatedPressureThatItsOwnControlsDoNot() throws IOException {
        Path report = folder.resolve("report.html");

        JsonNode controllers = Cli.run(
                        "backtest",
                        Outside.ROOT.resolve("examples/riverton.yaml"),
                        "--no-history",
                        "--to",
                        "2024-01-02",
                        "--from",
                        "2024-01-01",
                        "--json",
                        "--report",
                        report)
                .json()
                .get(0)
                .get("controllers");

        assertThat(controllers).extracting(one -> one.get("name").asText()).containsExactly("controls", "site");
        assertThat(controllers.at("/0/service/nodeBelowService").asText()).isEqualTo("Hospital");
        assertThat(controllers.at("/1/service/metresBelowService").asDouble()).isLessThan(0.1);
        assertThat(controllers.at("/1/fallbacks").asInt()).isZero();
        assertThat(Files.readString(report))
                .contains("Least pressure (m)", "<h2>tank-West</h2>", "<h2>tank-East</h2>")
                .doesNotContain("NaN");
    }
}
