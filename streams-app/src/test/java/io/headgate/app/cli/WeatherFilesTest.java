package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Six weeks of a demand that follows the weather, and then two hot days. */
class WeatherFilesTest {
    private static final LocalDateTime START = LocalDateTime.of(2026, 6, 1, 0, 0);
    private static final int NOW = 42 * 24;
    private static final int HOURS = NOW + 96;

    private final double[] celsius = new double[HOURS];
    private final double[] rain = new double[HOURS];

    @TempDir
    private Path folder;

    private Path demand;
    private Path metric;

    @BeforeEach
    void writeTheFiles() throws IOException {
        Random random = new Random(1);
        double spell = 0;
        for (int hour = 0; hour < HOURS; hour++) {
            spell = 0.97 * spell + random.nextGaussian();
            celsius[hour] = 18 + spell + Math.max(0, Math.min(12, hour - NOW));
            rain[hour] = hour / 6 % 11 == 6 ? 2 : 0;
        }
        demand = file("demand.csv", "time,homes [m3/h]", hour -> time(hour) + "," + demandAt(hour));
        metric = file(
                "metric.csv",
                "time,dew_point_2m (°C),temperature_2m (°C),precipitation_probability (%),precipitation (mm)",
                hour -> time(hour) + ",9," + celsius[hour] + ",50," + rain[hour]);
    }

    private double demandAt(int hour) {
        return 60 + 20 * Math.sin(hour * Math.PI / 12) + 2 * (celsius[hour] - 18) - 4 * rain[hour];
    }

    private static LocalDateTime time(int hour) {
        return START.plusHours(hour);
    }

    private Path file(String name, String header, IntFunction<String> row) throws IOException {
        return Files.writeString(
                folder.resolve(name),
                IntStream.range(0, HOURS).mapToObj(row).collect(Collectors.joining("\n", header + "\n", "\n")));
    }

    private Cli forecast(Object... options) {
        return Cli.run(
                Stream.concat(Stream.of("forecast", demand, "--zone=UTC", "--from=" + time(NOW)), Stream.of(options))
                        .toArray());
    }

    private static double[] values(Cli run) {
        assertThat(run.status()).as(run.err()).isZero();
        return run.out()
                .lines()
                .skip(1)
                .mapToDouble(line -> Double.parseDouble(line.split(",")[1]))
                .toArray();
    }

    private double error(Cli run) {
        double[] values = values(run);
        return IntStream.range(0, 24)
                        .mapToDouble(lead -> Math.abs(values[lead] - demandAt(NOW + lead)))
                        .sum()
                / 24;
    }

    @Test
    void theSeriesAreFoundByTheirNamesAndCutTheError() {
        Cli run = forecast("--weather", metric);

        assertThat(run.err())
                .contains(
                        "\"temperature_2m\" is the temperature",
                        "\"precipitation\" is the rain",
                        "24 of the forecast's 24");
        assertThat(error(run)).isLessThan(0.6 * error(forecast()));
    }

    @Test
    void halfHoursInFahrenheitAndInchesWithTheNewestFirstGiveTheSameForecast() throws IOException {
        Path american = file("american.csv", "Date,A,B", row -> {
            int hour = HOURS - 1 - row;
            String values = "," + (32 + 1.8 * celsius[hour]) + "," + rain[hour] / 2 / 25.4;
            return time(hour).plusMinutes(30) + values + "\n" + time(hour) + values;
        });

        assertThat(values(forecast("--weather", american, "--temperature=A", "--rain=B", "--unit=A=F", "--unit=B=in")))
                .containsExactly(values(forecast("--weather", metric)), within(1e-3));
    }

    @Test
    void aRowForEachDayStandsForAllItsHours() throws IOException {
        IntFunction<Double> ofDay = hour -> celsius[hour / 24 * 24 + 12];
        Path daily = file(
                "daily.csv",
                "DATE,TAVG (C),PRCP (mm)",
                hour -> hour % 24 > 0 ? "" : time(hour).toLocalDate() + "," + ofDay.apply(hour) + "," + hour % 120);
        Path hourly = file(
                "hourly.csv",
                "DATE,TAVG (C),PRCP (mm)",
                hour -> time(hour) + "," + ofDay.apply(hour) + "," + hour / 24 % 5);

        assertThat(values(forecast("--weather", daily)))
                .containsExactly(values(forecast("--weather", hourly)), within(1e-3));
    }

    @Test
    void whatTheWeatherFileLeavesUnclearIsAskedFor() throws IOException {
        Path unitless = file("unitless.csv", "time,temp", hour -> time(hour) + "," + celsius[hour]);

        assertThat(forecast("--weather", unitless).err())
                .contains("unitless.csv:2", "has no unit", "--unit \"temp=UNIT\"");
        assertThat(forecast("--weather", demand).err()).contains("among \"homes\"", "--temperature and --rain");
        assertThat(forecast("--weather", metric, "--rain=precipitaton").err()).contains("--rain", "\"precipitation\"");
        assertThat(forecast("--rain=gauge").err()).contains("--weather", "Name the file");
    }

    @Test
    void inABacktestAPlanThatKnowsOfTheHeatPumpsMoreOfItsWaterCheaply() throws IOException {
        String plain = """
                id: town
                kind: network
                sources: [well]
                tanks: [{id: tank, maxVolume: 2000, safetyVolume: 400}]
                links: [{id: pump, from: well, to: tank, maxFlow: 250, kwhPerM3: 0.5}]
                demands: [{id: homes, node: tank}]
                tariffs: {grid: {"00:00": 0.05, "06:00": 0.3}}
                planning: {branching: [1]}
                """;
        Path without = Files.writeString(folder.resolve("without.yaml"), plain);
        Path with = Files.writeString(
                folder.resolve("with.yaml"),
                plain + "forecaster: {temperature: temperature_2m, rain: precipitation}\n");

        Cli run = Cli.run(
                "backtest",
                with,
                demand,
                metric,
                "--from=" + time(NOW),
                "--to=" + time(NOW + 24),
                "--compare=site," + without,
                "--json");

        assertThat(run.status()).as(run.err()).isZero();
        JsonNode result = run.json().get(0);

        assertThat(result.get("notes").toString()).contains("The recorded weather also stands for its forecast");
        assertThat(result.at("/controllers/0/correctedCost").asDouble())
                .isLessThan(0.95 * result.at("/controllers/1/correctedCost").asDouble());
    }
}
