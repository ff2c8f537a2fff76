package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Public files as they were exported. The expected values were read off the files. */
class SharedDataTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            demand/inflow.csv                   |                                   | 151953 | DMA 4          | 2021-10-31T01:00:00Z | 52.1125
            demand/WeatherData.xlsx             |                                   | 77886  | Air humidity   | 2020-12-31T23:00:00Z | 79
            prices/entsoe_FR_2022.csv           |                                   | 8760   | Day-ahead Price | 2022-10-30T01:00:00Z | 100.15
            prices/entsoe_DE_2024.csv           |                                   | 6647   | Day-ahead Price | 2024-03-31T01:00:00Z | 64.98
            scada/batadal_dataset03.csv         | --zone UTC --unit L_*=m --unit 1  | 385484 | L_T1           | 2014-01-06T01:00:00Z | 0.41258049
            scada/battledim_2019_01_Levels.csv  | --zone UTC --unit m               | 8928   | T1             | 2019-01-01T00:05:00Z | 3.43
            scada/usgs_RDB1Example.txt          | --zone America/New_York --unit cfs | 31    | 01_00060_00003 | 2012-09-04T04:00:00Z | 722
            """)
    void everyFileImportsWithTheRightValuesAndTimes(
            String file, String options, int count, String tag, String time, double value) {
        Stream<String> given = options == null ? Stream.empty() : Stream.of(options.split(" "));
        Cli run = Cli.run(Stream.concat(
                        Stream.of("import", Outside.shared("data/" + file), "--site", "a", "--dry-run", "--strict"),
                        given)
                .toArray());

        List<String> lines = run.out()
                .lines()
                .map(line -> line.replaceAll(",\"unit\".*", ""))
                .toList();
        assertThat(lines.size()).as(run.err()).isEqualTo(count);
        assertThat(lines.stream()
                        .map(line -> line.substring(0, line.indexOf("\"value\"")))
                        .distinct()
                        .count())
                .as("no tag has one time twice")
                .isEqualTo(count);
        assertThat(lines.stream().filter(line -> line.contains("\"" + tag + "\",\"time\":\"" + time)))
                .singleElement()
                .asString()
                .endsWith(":" + value);
    }

    @Test
    void theFirstDayOfTheBattlesWeeksIsForecastBetterThanItsWinnerDid() throws IOException {
        Path file = Outside.shared("data/demand/inflow.csv");
        List<String> recorded = Files.readAllLines(file);
        DoubleSummaryStatistics districts = new DoubleSummaryStatistics();
        for (LocalDate monday : List.of(LocalDate.of(2022, 7, 25), LocalDate.of(2022, 10, 31))) {
            List<String> forecast = Cli.run(
                            "forecast",
                            file,
                            "--zone",
                            "Europe/Rome",
                            "--from",
                            monday + "T00:00",
                            "--hours",
                            24,
                            "--weather=" + Outside.shared("data/demand/WeatherData.xlsx"),
                            "--holidays=01-01,01-06,easter+1,04-25,05-01,06-02,08-15,11-01,12-08,12-25,12-26")
                    .out()
                    .lines()
                    .skip(1)
                    .toList();
            List<String> truth = recorded.stream()
                    .filter(line -> line.startsWith(
                            DateTimeFormatter.ofPattern("dd/MM/yyyy").format(monday)))
                    .toList();
            IntStream.rangeClosed(1, 10)
                    .forEach(district -> IntStream.range(0, 24)
                            .filter(hour ->
                                    !truth.get(hour).split(",", -1)[district].isEmpty())
                            .mapToDouble(hour -> Math.abs(Double.parseDouble(
                                            truth.get(hour).split(",", -1)[district])
                                    - Double.parseDouble(forecast.get(hour).split(",")[district])))
                            .average()
                            .ifPresent(districts));
        }

        assertThat(districts.getCount()).isEqualTo(20);
        assertThat(districts.getAverage()).isLessThan(1.115);
    }
}
