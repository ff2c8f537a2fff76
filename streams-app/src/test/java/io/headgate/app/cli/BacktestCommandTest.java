package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Kinds;
import io.headgate.app.Outside;
import io.headgate.app.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class BacktestCommandTest {
    private static final Instant START = Instant.parse("2026-03-02T00:00:00Z");

    @TempDir
    private Path folder;

    private Path table(String name, String header, int hours, IntFunction<Object> cells) throws IOException {
        return Files.write(
                folder.resolve(name),
                Stream.concat(
                                Stream.of("time," + header),
                                IntStream.range(0, hours)
                                        .mapToObj(hour -> START.plus(hour, ChronoUnit.HOURS) + "," + cells.apply(hour)))
                        .toList());
    }

    private Path prices(int hours) throws IOException {
        return table("prices.csv", "Price [EUR/MWh]", hours, hour -> hour % 24 < 8 ? -10 : 200);
    }

    private Path town() throws IOException {
        return Files.writeString(folder.resolve("town.yaml"), Samples.SITE);
    }

    private static Path example(String kind) {
        return Outside.ROOT.resolve("examples/" + kind + ".yaml");
    }

    private static Map<String, JsonNode> outcomes(Object... arguments) {
        Map<String, JsonNode> byName = new LinkedHashMap<>();
        Cli.run(Stream.concat(Stream.of("backtest", "--json"), Stream.of(arguments))
                        .toArray())
                .json()
                .get(0)
                .get("controllers")
                .forEach(outcome -> byName.put(outcome.get("name").asText(), outcome));
        return byName;
    }

    /** The recorded pump follows a flat demand, so its cost can be worked out by hand. */
    @Test
    void foresightBeatsTheRuleAndTheRecordedCostIsRight() throws IOException {
        Path scada = table("scada.csv", "homes [m3/h],pump [m3/h],tank [m]", 120, hour -> "50,50,6");

        Map<String, JsonNode> outcomes =
                outcomes(town(), scada, prices(120), "--to", "2026-03-06", "--from", "2026-03-04");

        assertThat(outcomes).containsOnlyKeys("recorded", "rule", "ce", "smpc-6", "smpc-30", "site", "perfect");
        assertThat(outcomes.values()).allSatisfy(outcome -> {
            assertThat(outcome.get("steps").asInt()).isEqualTo(48);
            assertThat(outcome.get("fallbacks").asInt()).isZero();
        });
        double recorded = 2 * 50 * 0.5 * (8 * -0.01 + 16 * 0.2);
        assertThat(outcomes.get("recorded").get("correctedCost").asDouble()).isCloseTo(recorded, within(1e-6));
        assertThat(outcomes.get("rule").get("risk").asDouble()).isZero();
        assertThat(outcomes.get("perfect").get("correctedCost").asDouble())
                .isLessThan(0.5
                        * Math.min(
                                recorded,
                                outcomes.get("rule").get("correctedCost").asDouble()));
    }

    /** Prices are published a day ahead, so they may change only from the second midnight on. */
    @Test
    void changingLaterDataChangesNoEarlierDecision() throws IOException {
        List<List<String>> runs = new ArrayList<>();
        int changed = 4 * 24 + 5;
        for (int factor : new int[] {1, 2}) {
            Path demand = table(
                    "demand.csv",
                    "homes [L/s]",
                    150,
                    hour -> hour % 17 == 0 && hour > 0 ? "" : (10 + hour * 7 % 5) * (hour >= changed ? factor : 1));
            Path prices = table(
                    "prices.csv",
                    "grid [EUR/kWh]",
                    150,
                    hour -> (hour * 5 % 11) * (hour >= 5 * 24 ? factor * factor : 1) / 50.0);
            outcomes(town(), demand, prices, "--compare", "site", "--set-points", folder.resolve("out.csv"));
            runs.add(Files.readAllLines(folder.resolve("out.csv")));
        }

        int untilThen = 1 + changed - 24 + 1;
        assertThat(runs.get(0).get(untilThen - 1)).contains(START.plus(changed, ChronoUnit.HOURS) + ",");
        assertThat(runs.get(1).subList(0, untilThen)).isEqualTo(runs.get(0).subList(0, untilThen));
        assertThat(runs.get(1)).isNotEqualTo(runs.get(0));
    }

    @Test
    void theOtherKindsRunFromFilesWithoutFallingBack() throws IOException {
        Path orders = Files.writeString(
                folder.resolve("orders.csv"),
                "asset,start,durationMinutes,flow [L/s],issuedAt\n"
                        + Kinds.ALL
                                .read("", Files.readString(example("channel")))
                                .actuators()
                                .get(0)
                                .id() + ",2026-03-02 08:00,120,5,2026-03-02 01:00\n");
        List<Map<String, JsonNode>> runs = List.of(
                outcomes(
                        example("reservoirs"),
                        prices(36),
                        table("rivers.csv", "north-lake [m3/s],south-lake [m3/s]", 36, hour -> "44,19")),
                outcomes(example("blend"), table("towns.csv", "town [m3/h],dairy [m3/h]", 32, hour -> "150,30")),
                outcomes(example("channel"), "--orders", orders, "--to", "2026-03-02 12:00"),
                outcomes(example("process"), "--no-history", "--from", "2026-03-02", "--to", "2026-03-02 08:00"));

        assertThat(runs)
                .allSatisfy(run -> assertThat(run.values()).hasSize(2).allSatisfy(outcome -> {
                    assertThat(outcome.get("steps").asInt()).as("%s", outcome).isGreaterThan(4);
                    assertThat(outcome.get("fallbacks").asInt())
                            .as("%s", outcome)
                            .isZero();
                }));
        assertThat(runs.get(0).get("site").get("cost").asDouble()).isNegative();
        assertThat(runs.get(2).get("site").at("/kpis/confirmations").asInt()).isOne();
    }

    @Test
    void theReportStandsAloneAndShowsNamesAsText() throws IOException {
        Path site = Files.writeString(
                folder.resolve("site.yaml"), Samples.SITE.replace("id: town", "id: <script>x</script>"));
        Path scada = table("scada.csv", "homes [m3/h],tank [m3]", 40, hour -> "50," + (600 + hour));

        Cli run = Cli.run(
                "backtest",
                site,
                scada,
                prices(40),
                "--shadow",
                "--compare",
                "site," + town(),
                "--report",
                folder.resolve("report.html"));

        assertThat(run.out()).as(run.err()).contains("town.yaml", "shadow");
        assertThat(Files.readString(folder.resolve("report.html")))
                .contains("&lt;script&gt;", "Cost against risk", "<polyline")
                .doesNotContain("<script", "src=", "href=", "NaN");
    }

    @Test
    void aMissingSeriesIsNamed() throws IOException {
        Cli run = Cli.run("backtest", town(), prices(48), table("demand.csv", "houses [m3/h]", 48, hour -> 50));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("\"houses\"", "demand \"homes\"", "--column");
    }
}
