package io.headgate.app.history;

import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.schemas.Quality;
import io.headgate.solvers.Wording;
import io.headgate.solvers.forecast.BandedForecaster;
import io.headgate.solvers.forecast.Forecaster;
import io.headgate.solvers.forecast.Holidays;
import io.headgate.solvers.forecast.Weather;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Forecasts each series of a file, in one pass to find its step and one to learn. A row stands for the time from its own. */
public final class FileForecast {
    private static final int MAX_SERIES = 500;

    private final SeriesFile file;
    private final ZoneId zone;
    private final Holidays holidays;
    private final Duration length;
    private final Consumer<String> progress;
    private final Map<String, Instant> latest = new LinkedHashMap<>();
    /** How often each interval between rows occurs, by its minutes up to a day. */
    private final long[] intervals = new long[24 * 60 + 1];

    public FileForecast(SeriesFile file, ZoneId zone, Holidays holidays, Duration length, Consumer<String> progress) {
        this.file = file;
        this.zone = zone;
        this.holidays = holidays;
        this.length = length;
        this.progress = progress;
    }

    /** One series, gathered into steps. */
    private static final class Learner {
        final BandedForecaster forecaster;
        Instant slot = Instant.MIN;
        double sum;
        int count;

        Learner(BandedForecaster forecaster) {
            this.forecaster = forecaster;
        }

        void moveTo(Instant next) {
            if (count > 0 && !next.equals(slot)) {
                forecaster.learn(slot, sum / count);
                sum = 0;
                count = 0;
            }
            slot = next;
        }
    }

    public void write(@Nullable Instant from, @Nullable WeatherFile weatherFile, boolean band, CsvOutput out) {
        // Before the other file, at whose end an option that has had no effect is refused.
        if (weatherFile != null) {
            weatherFile.survey(progress);
        }
        progress.accept(file.forEach(value -> survey(value, from), progress)
                .requireUsable(false, file.options())
                .report());
        if (latest.isEmpty()) {
            throw new BadInputException("--from", "the file has no values before " + from + ".", "Give a later time.");
        }
        int minutes = Forecaster.stepFor(IntStream.range(0, intervals.length)
                .boxed()
                .max(Comparator.comparingLong(i -> intervals[i]))
                .orElseThrow());
        Duration step = Duration.ofMinutes(minutes);
        Instant start = from == null ? Collections.max(latest.values()).plus(step) : from;
        int steps = (int) Math.max(1, length.dividedBy(step));
        Weather weather =
                weatherFile == null ? Weather.NONE : weatherFile.read(start, step.multipliedBy(steps), progress);
        Map<String, Learner> learners = new LinkedHashMap<>();
        Stream.concat(file.names().stream(), latest.keySet().stream())
                .forEach(name -> learners.computeIfAbsent(
                        name,
                        any -> new Learner(new BandedForecaster(minutes, zone, holidays, start, steps, weather))));
        file.forEach(
                value -> {
                    if (counts(value, start)) {
                        Learner learner = requireNonNull(learners.get(value.series()));
                        // An hour of grace keeps a daily row in its own day when the clocks change.
                        long grace = minutes > 60 ? 3_600_000 : 0;
                        learner.moveTo(start.plus(step.multipliedBy(Math.floorDiv(
                                Duration.between(start, value.time()).toMillis() + grace, step.toMillis()))));
                        learner.sum += value.value();
                        learner.count++;
                    }
                },
                progress);
        print(learners, start, step, steps, band, out);
    }

    private void print(
            Map<String, Learner> learners, Instant start, Duration step, int steps, boolean band, CsvOutput out) {
        List<Object> header = new ArrayList<>(List.of("time"));
        learners.forEach((name, learner) -> {
            learner.moveTo(Instant.MAX);
            (band ? Stream.of("", " low", " high") : Stream.of(""))
                    .forEach(suffix -> header.add(file.heading(name, suffix)));
            if (!learner.forecaster.isReady()) {
                progress.accept(
                        Wording.quote(name) + " has less than a day of values before the start, so it is left blank.");
            }
        });
        out.row(header);
        for (int lead = 0; lead < steps; lead++) {
            List<Object> row = new ArrayList<>(List.of(start.plus(step.multipliedBy(lead))));
            for (Learner learner : learners.values()) {
                BandedForecaster.Estimate estimate = learner.forecaster.predict(lead);
                DoubleStream.of(estimate.value(), estimate.low(), estimate.high())
                        .limit(band ? 3 : 1)
                        .forEach(value -> row.add(
                                Double.isNaN(value)
                                        ? value
                                        : BigDecimal.valueOf(value)
                                                .round(new MathContext(6))
                                                .doubleValue()));
            }
            out.row(row);
        }
    }

    private static boolean counts(SeriesFile.Value value, @Nullable Instant from) {
        return value.quality() == Quality.GOOD
                && !value.unit().equals(SeriesFile.STATUS)
                && (from == null || value.time().isBefore(from));
    }

    private void survey(SeriesFile.Value value, @Nullable Instant from) {
        Instant before = counts(value, from) ? latest.put(value.series(), value.time()) : null;
        if (before != null && before.isAfter(value.time())) {
            throw new BadInputException(
                    value.place(), "the time goes back here.", "Sort the rows with the oldest first.");
        }
        if (before != null) {
            intervals[
                    (int) Math.min(
                            intervals.length - 1,
                            Math.round(Duration.between(before, value.time()).toSeconds() / 60.0))]++;
        }
        if (latest.size() > MAX_SERIES) {
            throw new BadInputException(
                    value.place(), "the file has more than " + MAX_SERIES + " series.", "Choose some with --column.");
        }
    }
}
