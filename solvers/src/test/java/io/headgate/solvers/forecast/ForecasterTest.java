package io.headgate.solvers.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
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
