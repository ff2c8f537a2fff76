package io.headgate.app.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Outside;
import io.headgate.app.faults.Scale;
import io.headgate.solvers.forecast.BandedForecaster;
import io.headgate.solvers.forecast.Holidays;
import io.headgate.solvers.forecast.Weather;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Period;
import java.time.ZoneId;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Ten districts' real inflow, forecast for a week from every Monday, each time from the rows before it alone. */
@Tag("slow")
class BandCoverageTest {
    private static final ZoneId ROME = ZoneId.of("Europe/Rome");
    private static final Instant START =
            LocalDate.of(2021, 1, 1).atStartOfDay(ROME).toInstant();
    private static final Holidays ITALY = Holidays.parse(List.of(
            "01-01", "01-06", "easter+1", "04-25", "05-01", "06-02", "08-15", "11-01", "12-08", "12-25", "12-26"));

    /** In the quick run the districts take turns, so that each week has a fifth of them. */
    private static final int EVERY = Scale.of(5, 1);

    @Test
    void theBandHoldsAboutNineValuesInTenOverAllWeeks() throws IOException {
        List<String[]> rows = Files.readAllLines(Outside.shared("data/demand/inflow.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
        FileOptions options = new FileOptions(
                UTF_8,
                null,
                ROME,
                null,
                null,
                null,
                List.of(),
                Map.of(),
                false,
                List.of(),
                List.of(),
                null,
                null,
                null,
                new OptionUse());
        WeatherFile file = new WeatherFile(Outside.shared("data/demand/WeatherData.xlsx"), options, Map.of());
        file.survey(line -> {});
        Weather weather = file.read(START, Duration.ofHours(rows.size()), line -> {});

        List<DoubleSummaryStatistics> districts = IntStream.rangeClosed(1, 10)
                .parallel()
                .mapToObj(district -> hits(rows, district, weather))
                .toList();

        DoubleSummaryStatistics all = new DoubleSummaryStatistics();
        districts.forEach(all::combine);
        System.out.printf(
                Locale.ROOT,
                "The band holds %.1f%% of %d values, and by district %s%n",
                all.getAverage(),
                all.getCount(),
                districts.stream().map(one -> Math.round(one.getAverage())).toList());
        assertThat(all.getCount())
                .as("of the file's 151,953 values, those with a band")
                .isGreaterThan(147_000 / EVERY);
        assertThat(all.getAverage()).isBetween(87.0, 93.0);
        assertThat(districts).allSatisfy(one -> assertThat(one.getAverage()).isBetween(83.0, 97.0));
    }

    private static DoubleSummaryStatistics hits(List<String[]> rows, int district, Weather weather) {
        double[] inflow = rows.stream()
                .mapToDouble(row -> row[district].isEmpty() ? Double.NaN : Double.parseDouble(row[district]))
                .toArray();
        return LocalDate.of(2021, 1, 4)
                .plusWeeks(district % EVERY)
                .datesUntil(LocalDate.of(2022, 11, 7), Period.ofWeeks(EVERY))
                .flatMapToDouble(
                        monday -> hits(inflow, monday.atStartOfDay(ROME).toInstant(), weather))
                .summaryStatistics();
    }

    /** For each of a week's values that has a band, 100 if it lies inside and otherwise 0. */
    private static DoubleStream hits(double[] inflow, Instant monday, Weather weather) {
        int origin = (int) Duration.between(START, monday).toHours();
        BandedForecaster forecaster = new BandedForecaster(60, ROME, ITALY, monday, 168, weather);
        IntStream.range(0, origin)
                .filter(hour -> !Double.isNaN(inflow[hour]))
                .forEach(hour -> forecaster.learn(START.plusSeconds(3_600L * hour), inflow[hour]));
        return IntStream.range(0, 168)
                .mapToDouble(lead -> {
                    BandedForecaster.Estimate band = forecaster.predict(lead);
                    double value = inflow[origin + lead];
                    return Double.isNaN(value + band.low())
                            ? Double.NaN
                            : value >= band.low() && value <= band.high() ? 100 : 0;
                })
                .filter(Double::isFinite);
    }
}
