package io.headgate.solvers.forecast;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WeatherTest {
    private static final Instant START = Instant.parse("2026-04-06T00:00:00Z");
    private static final int DAYS = 120;

    private final Random random = new Random(1);
    private final double[] celsius = new double[24 * DAYS];
    private final double[] rain = new double[24 * DAYS];

    WeatherTest() {
        double spell = 0;
        for (int hour = 0; hour < celsius.length; hour++) {
            spell = 0.98 * spell + 0.8 * random.nextGaussian();
            celsius[hour] = 20 + spell - 4 * Math.cos(hour * Math.PI / 12);
            boolean raining = hour > 0 && rain[hour - 1] > 0;
            rain[hour] = random.nextDouble() < (raining ? 0.8 : 0.02) ? 1 + random.nextDouble() : 0;
        }
    }

    private static double habit(int hour) {
        return 100 + 30 * Math.sin(hour * Math.PI / 12);
    }

    private double withGardens(int hour) {
        return habit(hour) + 2 * (celsius[hour] - 20) - (rain[hour] > 0 && hour % 24 >= 16 ? 15 : 0);
    }

    /** The mean error of each midnight's forecast of its day, over the second half of the days. */
    private static double error(int minutes, IntToDoubleFunction demand, Weather weather) {
        Random noise = new Random(2);
        int perDay = 1_440 / minutes;
        double[] values = IntStream.range(0, DAYS * perDay)
                .mapToDouble(step -> IntStream.range(0, Math.max(1, minutes / 60))
                                .mapToDouble(hour -> demand.applyAsDouble(step * minutes / 60 + hour))
                                .average()
                                .orElseThrow()
                        * (1 + 0.01 * noise.nextGaussian()))
                .toArray();
        Forecaster forecaster = new Forecaster(minutes, ZoneOffset.UTC, Holidays.NONE);
        double sum = 0;
        for (int step = 0; step < values.length; step++) {
            for (int at = step; step % perDay == 0 && step >= values.length / 2 && at < step + perDay; at++) {
                sum += Math.abs(values[at] - forecaster.predict(START.plusSeconds(60L * minutes * at), weather));
            }
            forecaster.learn(START.plusSeconds(60L * minutes * step), values[step], weather);
        }
        return 2 * sum / values.length;
    }

    @ParameterizedTest
    @CsvSource({"15, 1", "60, 1e-6", "60, 1e6", "180, 1", "1440, 1"})
    void theWeatherExplainsMuchOfADemandThatFollowsItAtAnyStepAndSize(int minutes, double size) {
        IntToDoubleFunction demand = hour -> size * withGardens(hour);

        assertThat(error(minutes, demand, new Weather(START, celsius, rain)))
                .isLessThan(0.75 * error(minutes, demand, Weather.NONE));
    }

    @Test
    void theTemperatureHelpsWithoutTheRain() {
        assertThat(error(60, this::withGardens, new Weather(START, celsius, new double[0])))
                .isLessThan(0.75 * error(60, this::withGardens, Weather.NONE));
    }

    @Test
    void weatherThatHasNoEffectCostsNextToNothing() {
        assertThat(error(60, WeatherTest::habit, new Weather(START, celsius, rain)))
                .isLessThan(1.02 * error(60, WeatherTest::habit, Weather.NONE));
    }

    @Test
    void whereTheWeatherHasRunOutTheForecastAndItsBandAreThoseWithoutAny() {
        int hours = 24 * 60;
        Instant origin = START.plusSeconds(3_600L * hours);
        Weather untilTomorrow = new Weather(START, Arrays.copyOf(celsius, hours + 24), Arrays.copyOf(rain, hours + 24));
        BandedForecaster with = new BandedForecaster(60, ZoneOffset.UTC, Holidays.NONE, origin, 48, untilTomorrow);
        BandedForecaster without = new BandedForecaster(60, ZoneOffset.UTC, Holidays.NONE, origin, 48);
        BandedForecaster pastOnly = new BandedForecaster(
                60,
                ZoneOffset.UTC,
                Holidays.NONE,
                origin,
                48,
                new Weather(START, Arrays.copyOf(celsius, hours), Arrays.copyOf(rain, hours)));
        for (int hour = 0; hour < hours; hour++) {
            for (BandedForecaster forecaster : new BandedForecaster[] {with, without, pastOnly}) {
                forecaster.learn(START.plusSeconds(3_600L * hour), withGardens(hour));
            }
        }

        for (int lead = 0; lead < 48; lead++) {
            assertThat(with.predict(lead).value() == without.predict(lead).value())
                    .isEqualTo(lead >= 24);
            assertThat(pastOnly.predict(lead)).isEqualTo(without.predict(lead));
        }
    }

    @Test
    void aForecasterThatIsRestoredAtEveryStepIsOneThatNeverStopped() {
        Weather weather = new Weather(START, celsius, rain);
        Forecaster running = new Forecaster(60, ZoneOffset.UTC, Holidays.NONE);
        Forecaster restored = new Forecaster(60, ZoneOffset.UTC, Holidays.NONE);
        for (int hour = 0; hour < 24 * 30; hour++) {
            Instant start = START.plusSeconds(3_600L * hour);
            restored = new Forecaster(60, ZoneOffset.UTC, Holidays.NONE, restored.memory());
            assertThat(restored.predict(start, weather)).isEqualTo(running.predict(start, weather));
            restored.learn(start, withGardens(hour), weather);
            running.learn(start, withGardens(hour), weather);
        }

        assertThat(running.memory().numbers()).hasSizeLessThan(900);
    }
}
