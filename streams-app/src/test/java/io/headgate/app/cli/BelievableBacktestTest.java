package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded properties of a backtest's figures, on a two-tank town whose true flows the test knows. */
@Timeout(180)
class BelievableBacktestTest {
    private static final Instant START = Instant.parse("2026-03-02T00:00:00Z");
    private static final int HOURS = 48;
    private static final int ROWS_AN_HOUR = 12;
    private static final String FLAT = "{\"00:00\": 0.1}";
    private static final String DAY_AND_NIGHT = "{\"00:00\": 0.05, \"08:00\": 0.2}";

    @TempDir
    private Path folder;

    /** Five-minute rows of two pumps under level switches. A flow lasts from its row to the next. */
    private record Town(double[] low, double[] high, double[] well, double[] booster) {
        static Town of(long seed) {
            Random random = new Random(seed);
            int rows = HOURS * ROWS_AN_HOUR + 1;
            Town town = new Town(new double[rows], new double[rows], new double[rows], new double[rows]);
            double low = 600 + 600 * random.nextDouble();
            double high = 200 + 200 * random.nextDouble();
            for (int row = 0; row < rows; row++) {
                town.low[row] = low;
                town.high[row] = high;
                town.well[row] = low < 700 || (row > 0 && town.well[row - 1] > 0 && low < 1_300)
                        ? 150 + 3 * random.nextGaussian()
                        : 0;
                town.booster[row] = high < 200 || (row > 0 && town.booster[row - 1] > 0 && high < 420)
                        ? 60 + random.nextGaussian()
                        : 0;
                double shape = 1 + 0.4 * Math.sin(2 * Math.PI * row / (24 * ROWS_AN_HOUR));
                low += (town.well[row] - town.booster[row] - 50 * shape) / ROWS_AN_HOUR;
                high += (town.booster[row] - 25 * shape) / ROWS_AN_HOUR;
            }
            return town;
        }

        double cost(int everyRows) {
            return IntStream.range(0, HOURS * ROWS_AN_HOUR)
                    .filter(row -> row % everyRows == 0)
                    .mapToDouble(row -> (0.5 * well[row] + 0.3 * booster[row])
                            * everyRows
                            / ROWS_AN_HOUR
                            * (row / ROWS_AN_HOUR % 24 < 8 ? 0.05 : 0.2))
                    .sum();
        }
    }

    private Path site(String tariff) throws IOException {
        return Files.writeString(
                folder.resolve("town.yaml"), """
                id: town
                kind: network
                sources: [well]
                tanks:
                  - {id: tank-T1, maxVolume: 1500, safetyVolume: 300, area: 300}
                  - {id: tank-T2, maxVolume: 500, safetyVolume: 100, area: 100}
                links:
                  - {id: pump-PU1, from: well, to: tank-T1, maxFlow: 150, kwhPerM3: 0.5}
                  - {id: pump-PU2, from: tank-T1, to: tank-T2, maxFlow: 60, kwhPerM3: 0.3}
                demands:
                  - {id: low, node: tank-T1, profile: [%s]}
                  - {id: high, node: tank-T2, profile: [%s]}
                tariffs: {grid: %s}
                """.formatted("40, ".repeat(23) + 40, "20, ".repeat(23) + 20, tariff));
    }

    private static String line(int row, String tag, double value, String unit) {
        return START.plus(5L * row, ChronoUnit.MINUTES) + "," + tag + "," + value + "," + unit;
    }

    private static Stream<String> every(int rows, String tag, double[] values, double factor, String unit) {
        return IntStream.range(0, values.length)
                .filter(row -> row % rows == 0)
                .mapToObj(row -> line(row, tag, values[row] * factor, unit));
    }

    private static Stream<String> thinned(String tag, double[] flows, double deadband) {
        List<String> lines = new ArrayList<>();
        double kept = Double.NaN;
        for (int row = 0; row < flows.length; row++) {
            if (!(Math.abs(flows[row] - kept) <= deadband)) {
                kept = flows[row];
                lines.add(line(row, tag, kept, "m3/h"));
            }
        }
        return lines.stream();
    }

    /** A counter that starts again from zero at its size, and is reset just after the row that begins the second day. */
    private static Stream<String> totalised(String tag, double[] flows, double first, double size) {
        double[] counter = new double[flows.length];
        counter[0] = first;
        for (int row = 1; row < flows.length; row++) {
            boolean reset = row > 24 * ROWS_AN_HOUR
                    && flows[row - 1] > 0
                    && size == Double.POSITIVE_INFINITY
                    && counter[row - 1] >= first;
            counter[row] = ((reset ? 0 : counter[row - 1]) + flows[row - 1] / ROWS_AN_HOUR) % size;
        }
        return every(1, tag, counter, 1, "m3");
    }

    private Cli backtest(
            String tariff, Town town, int levelRows, Stream<String> flows, String controllers, String... more)
            throws IOException {
        Stream<String> levels = Stream.concat(
                every(levelRows, "L_T1", town.low, 1 / 300.0, "m"),
                every(levelRows, "L_T2", town.high, 1 / 100.0, "m"));
        Path export = Files.write(
                folder.resolve("export.csv"),
                Stream.of(Stream.of("time,tag,value,unit"), levels, flows)
                        .flatMap(lines -> lines)
                        .toList());
        return Cli.run(Stream.concat(
                        Stream.of(
                                "backtest",
                                site(tariff),
                                export,
                                "--from",
                                START,
                                "--to",
                                START.plus(HOURS, ChronoUnit.HOURS),
                                "--compare",
                                controllers,
                                "--json"),
                        Stream.of(more))
                .toArray());
    }

    private double recordedCost(Town town, Stream<String> flows, String... more) throws IOException {
        JsonNode recorded = backtest(DAY_AND_NIGHT, town, 1, flows, "recorded", more)
                .json()
                .get(0)
                .at("/controllers/0");
        assertThat(recorded.get("steps").asInt()).isEqualTo(HOURS);
        return recorded.get("cost").asDouble();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void thinningByADeadbandMovesTheRecordedCostByNoMoreThanTheDeadbandExplains(long seed) throws IOException {
        Town town = Town.of(seed);
        for (double deadband : new double[] {0, 0.2, 2, 20}) {
            double explained = deadband * (0.5 + 0.3) * HOURS / 24 * (8 * 0.05 + 16 * 0.2);

            assertThat(recordedCost(
                            town,
                            Stream.concat(
                                    thinned("F_PU1", town.well, deadband), thinned("F_PU2", town.booster, deadband))))
                    .as("deadband %s", deadband)
                    .isCloseTo(town.cost(1), within(explained + 1e-6));
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void aTotaliserThatRollsOverOrIsResetGivesTheSameCost(long seed) throws IOException {
        Town town = Town.of(seed);

        assertThat(recordedCost(
                        town,
                        Stream.concat(
                                totalised("PU1 total", town.well, 99_000, 100_000),
                                totalised("PU2 total", town.booster, 7_000, Double.POSITIVE_INFINITY))))
                .isCloseTo(town.cost(1), within(1e-6));
    }

    @Test
    void meansStampedAtTheirEndAreToldFromTheLevelsOrByAnOption() throws IOException {
        Town town = Town.of(4);
        BiFunction<String, double[], Stream<String>> hourly = (tag, flows) -> IntStream.rangeClosed(1, HOURS)
                .mapToObj(hour -> line(
                        ROWS_AN_HOUR * hour,
                        tag,
                        Arrays.stream(flows, ROWS_AN_HOUR * (hour - 1), ROWS_AN_HOUR * hour)
                                .average()
                                .orElseThrow(),
                        "m3/h"));
        Supplier<Stream<String>> flows =
                () -> Stream.concat(hourly.apply("F_PU1", town.well), hourly.apply("F_PU2", town.booster));

        assertThat(recordedCost(town, flows.get())).isCloseTo(town.cost(1), within(1e-6));
        assertThat(recordedCost(town, flows.get(), "--signal", "F_*=mean-ending"))
                .isCloseTo(town.cost(1), within(1e-6));
        assertThat(backtest(FLAT, town, 1, flows.get(), "recorded", "--signal", "Q_*=held")
                        .err())
                .contains("Q_*=held", "applies to no flow");
    }

    @Test
    void aRunStatusStandsForTheRatedFlow() throws IOException {
        Town town = Town.of(5);
        BiFunction<String, double[], Stream<String>> status = (tag, flows) -> IntStream.range(0, flows.length)
                .filter(row -> row == 0 || (flows[row] > 0) != (flows[row - 1] > 0))
                .mapToObj(row -> line(row, tag, Math.signum(flows[row]), ""));

        assertThat(recordedCost(
                        town, Stream.concat(status.apply("S_PU1", town.well), status.apply("S_PU2", town.booster))))
                .isCloseTo(town.cost(1), withinPercentage(0.5));
    }

    /** With hourly samples the recorded flows and levels disagree, and that must not pass for a saving either. */
    @ParameterizedTest
    @CsvSource({"1, 1", "2, 12", "3, 12"})
    void onAFlatTariffWithOneSourceNoControllerSavesAnything(long seed, int rows) throws IOException {
        Town town = Town.of(seed);
        Stream<String> flows = Stream.concat(
                every(rows, "F_PU1", town.well, 1, "m3/h"), every(rows, "F_PU2", town.booster, 1, "m3/h"));

        JsonNode controllers = backtest(FLAT, town, rows, flows, "recorded,rule,ce,perfect")
                .json()
                .get(0)
                .get("controllers");

        assertThat(controllers).hasSize(4).allSatisfy(outcome -> {
            assertThat(outcome.get("steps").asInt()).isEqualTo(HOURS);
            assertThat(outcome.at("/saving/share").asDouble()).as("%s", outcome).isBetween(-0.002, 1e-9);
        });
        assertThat(controllers.get(2).at("/saving/share").isNumber()).isTrue();
    }

    @Test
    void withoutAPumpsMeterTheMissingMeterIsNamedAndTheProfileServes() throws IOException {
        Town town = Town.of(1);

        JsonNode result = backtest(FLAT, town, 1, every(1, "F_PU2", town.booster, 1, "m3/h"), "rule")
                .json()
                .get(0);

        assertThat(result.get("notes").toString())
                .contains("mass balance for \\\"high\\\"", "no readings of \\\"pump-PU1\\\"", "profile is taken");
    }

    @Test
    void aTankThatRunsDryIsScoredAndNamedAndGetsNoSaving() throws IOException {
        Town town = Town.of(1);
        double[] burst = IntStream.range(0, town.low.length)
                .mapToDouble(row -> row > 100 && row < 200 ? 300 : 25)
                .toArray();
        Stream<String> flows =
                Stream.concat(every(1, "high", burst, 1, "m3/h"), every(1, "low", town.low, 0.05, "m3/h"));

        JsonNode result =
                backtest(DAY_AND_NIGHT, town, 1, flows, "rule,ce").json().get(0);

        assertThat(result.get("controllers")).allSatisfy(outcome -> {
            assertThat(outcome.get("steps").asInt()).isEqualTo(HOURS);
            assertThat(outcome.get("fallbacks").asInt()).isZero();
            assertThat(outcome.get("saving").isNull()).isTrue();
        });
        assertThat(result.get("notes").toString())
                .contains("\\\"tank-T2\\\" ran dry", "not delivered")
                .doesNotContain("Check the tag");
    }

    @Test
    void severalPricesForOneTariffAreAQuestion() throws IOException {
        Town town = Town.of(1);
        Stream<String> prices = Stream.concat(
                every(12, "north", town.low, 0.1, "EUR/MWh"), every(12, "south", town.high, 0.1, "EUR/MWh"));

        Cli run = backtest(FLAT, town, 1, prices, "rule");

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("\"north\", \"south\"", "--column \"north=grid\"");
    }
}
