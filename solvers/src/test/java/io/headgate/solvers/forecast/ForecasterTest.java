package io.headgate.solvers.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ForecasterTest {
    private static final ZoneId ROME = ZoneId.of("Europe/Rome");
    /** Ten weeks before the Monday after Easter 2026, so the clocks change on the way. */
    private static final Instant START = Instant.parse("2026-01-25T23:00:00Z");

    private static final Holidays EASTER_MONDAY = Holidays.parse(List.of("easter+1"));

    private static double truth(Instant time) {
        LocalDateTime local = LocalDateTime.ofInstant(time, ROME);
        boolean rests =
                local.getDayOfWeek() == DayOfWeek.SUNDAY || local.toLocalDate().equals(LocalDate.of(2026, 4, 6));
        return 50 + (local.getHour() == (rests ? 10 : 7) ? 30 : 0) + 10 * Math.sin(local.getHour() * Math.PI / 12);
    }

    private static Instant hour(long count) {
        return START.plus(count, ChronoUnit.HOURS);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void itLearnsLocalSeasonsAndHolidaysThroughGapsAndOutliers(long seed) {
        Random random = new Random(seed);
        Forecaster forecaster = new Forecaster(60, ROME, EASTER_MONDAY);
        int numbers = forecaster.memory().numbers().length;
        int end = 70 * 24 - 1;
        for (int h = 0; h < end; h++) {
            if (random.nextInt(10) > 0) {
                forecaster.learn(
                        hour(h),
                        h > 300 && h % 97 == 0 || h == end - 2 ? 5_000 : truth(hour(h)) + random.nextGaussian() / 2);
            }
        }

        Forecaster restored = new Forecaster(60, ROME, EASTER_MONDAY, forecaster.memory());

        assertThat(forecaster.memory().numbers()).hasSize(numbers);
        for (int h = end; h < end + 48; h++) {
            assertThat(restored.predict(hour(h))).as("hour %d", h - end).isCloseTo(truth(hour(h)), within(6.0));
        }
    }

    @Test
    void aLastingChangeIsNotTakenForAnOutlier() {
        Forecaster forecaster = new Forecaster(60, ROME, Holidays.NONE);
        IntStream.range(0, 24 * 35).forEach(h -> forecaster.learn(hour(h), h < 24 * 28 ? 10 : 30));

        assertThat(forecaster.predict(hour(24 * 35))).isCloseTo(30, within(3.0));
    }

    @Test
    void aDemandWithoutNoiseThatStopsIsForecastToStayStopped() {
        Forecaster forecaster = new Forecaster(60, ROME, Holidays.NONE);
        IntStream.range(0, 24 * 38).forEach(h -> forecaster.learn(hour(h), h < 24 * 28 ? 10 : 0));

        assertThat(forecaster.predict(hour(24 * 38))).isLessThan(2);
    }

    /** Release 0.1.0 stored five numbers, and then eleven shapes of 24 slots. */
    @Test
    void theFirstReleasesMemoryForecastsAsItDidAndLearnsOn() {
        double[] numbers = new double[269];
        System.arraycopy(new double[] {50, 4, 2, 1, 24 * 100}, 0, numbers, 0, 5);
        Arrays.setAll(numbers, i -> i >= 5 && i < 29 ? 10 * Math.sin((i - 5) * Math.PI / 12) : numbers[i]);
        Forecaster forecaster = new Forecaster(60, ROME, Holidays.NONE, new Forecaster.Memory(hour(5), numbers));

        assertThat(forecaster.predict(hour(6))).isCloseTo(50 + 10 + 4 * 0.5 + 2 * 0.97, within(1e-9));
        for (int h = 6; h < 24 * 14; h++) {
            double value = 52 + 10 * Math.sin(h * Math.PI / 12);
            assertThat(forecaster.predict(hour(h))).isCloseTo(value, within(2.5));
            forecaster.learn(hour(h), value);
        }
        assertThat(forecaster.predict(hour(24 * 14))).isCloseTo(52, within(0.2));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.4, 2.5})
    void theBandFollowsNoiseThatChangedTwoWeeksAgo(double change) {
        Random random = new Random(5);
        BandedForecaster forecaster = new BandedForecaster(60, ROME, EASTER_MONDAY, hour(24 * 120), 24);
        IntStream.range(0, 24 * 120)
                .forEach(h -> forecaster.learn(
                        hour(h), truth(hour(h)) + (h < 24 * 106 ? 2 : 2 * change) * random.nextGaussian()));

        double halfWidth = IntStream.range(0, 24)
                        .mapToObj(forecaster::predict)
                        .mapToDouble(estimate -> estimate.high() - estimate.low())
                        .sum()
                / 48;

        // Nine normal values in ten lie within 1.645 deviations. The forecast's own error adds to that.
        assertThat(halfWidth / (1.645 * 2 * change)).isBetween(0.85, 1.6);
    }

    @Test
    void nineDaysOfHistoryGiveABandForTheWholeNextWeek() {
        BandedForecaster forecaster = new BandedForecaster(60, ROME, Holidays.NONE, hour(24 * 9), 168);
        IntStream.range(0, 24 * 9).forEach(h -> forecaster.learn(hour(h), truth(hour(h))));

        assertThat(IntStream.range(0, 168).mapToObj(forecaster::predict))
                .allMatch(estimate -> estimate.low() < estimate.high());
    }

    @Test
    void aLoneWorkdayBeforeAHolidayLiesBetweenAWorkdayAndASaturday() {
        Forecaster forecaster = new Forecaster(60, ROME, Holidays.parse(List.of("2026-03-24")));
        IntStream.range(0, 24 * 56).forEach(h -> forecaster.learn(hour(h), h / 24 % 7 < 5 ? 100 : 50));

        assertThat(forecaster.predict(hour(24 * 56 + 12))).as("Monday").isBetween(70.0, 90.0);
        assertThat(forecaster.predict(hour(24 * 58 + 12))).as("Wednesday").isCloseTo(100, within(5.0));
    }

    @Test
    void theBandHoldsNineValuesInTen() {
        Random random = new Random(4);
        BandedForecaster forecaster = new BandedForecaster(60, ROME, EASTER_MONDAY, hour(24 * 120), 24);
        IntStream.range(0, 24 * 120)
                .forEach(h -> forecaster.learn(hour(h), truth(hour(h)) + 2 * random.nextGaussian()));

        double covered = IntStream.range(0, 24)
                .mapToDouble(lead -> {
                    BandedForecaster.Estimate estimate = forecaster.predict(lead);
                    return DoubleStream.generate(() -> truth(hour(24 * 120 + lead)) + 2 * random.nextGaussian())
                                    .limit(200)
                                    .filter(value -> value >= estimate.low() && value <= estimate.high())
                                    .count()
                            / 200.0;
                })
                .average()
                .orElseThrow();

        assertThat(covered).isBetween(0.85, 0.96);
    }

    @ParameterizedTest
    @ValueSource(strings = {"1954-04-18", "1981-04-19", "2000-04-23", "2024-03-31", "2038-04-25"})
    void easterFallsOnItsKnownDates(LocalDate easter) {
        assertThat(EASTER_MONDAY.countsAs(easter.plusDays(1))).isEqualTo(DayOfWeek.SUNDAY);
        assertThat(EASTER_MONDAY.countsAs(easter.plusDays(8))).isEqualTo(DayOfWeek.MONDAY);
    }
}
