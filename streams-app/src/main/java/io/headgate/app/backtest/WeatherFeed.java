package io.headgate.app.backtest;

import io.headgate.app.input.WeatherElement;
import io.headgate.app.recording.RecordedWeather;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** Gives a site the recorded weather: a reading as each hour ends, and a forecast every day. */
final class WeatherFeed {
    private static final Duration HOUR = Duration.ofHours(1);
    private static final Duration DAY = Duration.ofDays(1);
    private static final int FORECAST_HOURS = 7 * 24;

    private final SiteSettings settings;
    private final RecordedWeather weather;
    private Instant nextForecast = Instant.MIN;

    WeatherFeed(SiteSettings settings, RecordedWeather weather) {
        this.settings = settings;
        this.weather = weather;
    }

    /** The readings of the hours that end within the cycle up to this time. */
    Stream<SensorReading> readings(Instant time) {
        Instant first = settings.startOf(time.minus(settings.cycle()), HOUR);
        return settings.weather().byTag().entrySet().stream()
                .flatMap(named -> Stream.iterate(
                                first, start -> !start.plus(HOUR).isAfter(time), start -> start.plus(HOUR))
                        .map(start -> new SensorReading(
                                settings.id(),
                                named.getKey(),
                                start.plus(HOUR),
                                weather.hourFrom(named.getValue(), start),
                                named.getValue().unit(),
                                Quality.GOOD)))
                .filter(reading -> !Double.isNaN(reading.getValue()));
    }

    /** Times must not go back. */
    void sendForecasts(Instant time, Consumer<SpecificRecord> sink) {
        if (weather.standsForItsForecast() && !time.isBefore(nextForecast)) {
            nextForecast = time.plus(DAY);
            settings.weather().byTag().forEach((tag, element) -> sendForecast(tag, element, time, sink));
        }
    }

    /** A forecast can hold no gap, so each run of known hours is one. */
    private void sendForecast(String tag, WeatherElement element, Instant time, Consumer<SpecificRecord> sink) {
        List<Double> run = new ArrayList<>();
        for (int hour = 0; hour <= FORECAST_HOURS; hour++) {
            Instant start = settings.startOf(time, HOUR).plus(HOUR.multipliedBy(hour));
            double mean = hour < FORECAST_HOURS ? weather.hourFrom(element, start) : Double.NaN;
            if (!Double.isNaN(mean)) {
                run.add(mean);
            } else if (!run.isEmpty()) {
                Instant from = start.minus(HOUR.multipliedBy(run.size()));
                sink.accept(new DemandForecast(
                        settings.id(), tag, time, from, 60, element.unit(), List.copyOf(run), List.of()));
                run.clear();
            }
        }
    }
}
