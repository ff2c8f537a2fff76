package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.PriceUnit;
import io.headgate.app.input.Units;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** Turns a file's values into a site's readings, demand forecasts, prices or orders. */
public final class Importer {
    /** A longer series goes out as several forecasts. */
    private static final int STEPS_A_RECORD = 10_000;

    private static final long DAY_MINUTES = 24 * 60;
    private static final int MAX_SERIES = 2_000;

    public enum Content {
        READINGS(Topic.SENSOR_READINGS),
        DEMAND(Topic.DEMAND_FORECASTS),
        PRICES(Topic.PRICE_FORECASTS),
        ORDERS(Topic.ORDER_REQUESTS);

        @SuppressWarnings("ImmutableEnumChecker") // A record of a string and a class.
        private final Topic<?> topic;

        Content(Topic<?> topic) {
            this.topic = topic;
        }

        public Topic<?> topic() {
            return topic;
        }
    }

    private final Path path;
    private final FileOptions options;
    private final List<String> targets;
    private final Consumer<String> progress;
    private final String site;
    private final Content content;
    private final Instant issuedAt = Instant.now();
    private final Map<String, Cadence> cadences = new HashMap<>();

    /** A series' latest time, and the shortest interval in it, which is its step. */
    private record Cadence(Instant latest, long stepMinutes) {}

    /** A reading is converted to the first of the {@code targets} that has its dimension. */
    public Importer(
            Path path,
            FileOptions options,
            String site,
            Content content,
            List<String> targets,
            Consumer<String> progress) {
        this.path = path;
        this.options = options;
        this.site = site;
        this.content = content;
        this.targets = targets;
        this.progress = progress;
        targets.stream()
                .filter(unit ->
                        Stream.of(Dimension.values()).allMatch(dimension -> Double.isNaN(dimension.convert(1, unit))))
                .findFirst()
                .ifPresent(unit -> {
                    throw new BadInputException(
                            "--to",
                            quote(unit) + " is not a known unit.",
                            "Use one of level, volume, flow or power, such as m3/h.");
                });
    }

    /** Reads the whole file, so that its faults are found before anything is sent. It must come first. */
    public Tally check() {
        return content == Content.ORDERS
                ? new OrderFile(path, options).forEach(site, order -> {}, progress)
                : new SeriesFile(path, options)
                        .forEach(
                                content == Content.READINGS
                                        ? SeriesFile.Value::requireUnit
                                        : value -> check(value.requireUnit()),
                                progress);
    }

    private SensorReading reading(SeriesFile.Value value) {
        String unit = targets.stream()
                .filter(target -> !Double.isNaN(new Units.Named(target).convert(1, value.unit())))
                .findFirst()
                .orElse(value.unit());
        return new SensorReading(
                site,
                value.series(),
                value.time(),
                new Units.Named(unit).convert(value.value(), value.unit()),
                unit,
                value.quality());
    }

    private void check(SeriesFile.Value value) {
        boolean knownUnit = content == Content.DEMAND
                ? Stream.of(Dimension.FLOW, Dimension.POWER)
                        .anyMatch(dimension -> !Double.isNaN(dimension.convert(1, value.unit())))
                : PriceUnit.parse(value.unit()).isPresent();
        if (!knownUnit) {
            throw new BadInputException(
                    value.place(),
                    quote(value.series()) + " is in " + quote(value.unit()) + ".",
                    content == Content.DEMAND
                            ? "Use a unit of flow, such as m3/h or L/s, or of power."
                            : "Use a unit of price, such as EUR/MWh.");
        }
        Cadence before = cadences.get(value.series());
        long step = before == null ? 0 : before.stepMinutes();
        if (before != null) {
            Duration interval = Duration.between(before.latest(), value.time());
            if (interval.toMinutes() < 1 || interval.toMillis() % 60_000 != 0) {
                throw new BadInputException(
                        value.place(),
                        quote(value.series()) + " does not move on by whole minutes here.",
                        "Sort the rows by time, and remove repeats.");
            }
            step = Math.min(step == 0 ? Long.MAX_VALUE : step, inWholeDays(interval.toMinutes()));
        } else if (cadences.size() >= MAX_SERIES) {
            throw new BadInputException(
                    value.place(), "the file has more than " + MAX_SERIES + " series.", "Choose some with --column.");
        }
        cadences.put(value.series(), new Cadence(value.time(), step));
    }

    /** A step of days is an hour short or long where the clocks change. */
    private static long inWholeDays(long minutes) {
        long days = Math.round(minutes / (double) DAY_MINUTES);
        return days > 0 && Math.abs(minutes - days * DAY_MINUTES) == 60 ? days * DAY_MINUTES : minutes;
    }

    public void sendTo(Consumer<SpecificRecord> sink) {
        if (content == Content.ORDERS) {
            new OrderFile(path, options).forEach(site, sink::accept, progress);
            return;
        }
        SeriesFile file = new SeriesFile(path, options);
        if (content == Content.READINGS) {
            file.forEach(value -> sink.accept(reading(value)), progress);
            return;
        }
        Map<String, Run> runs = new LinkedHashMap<>();
        file.forEach(
                value -> {
                    if (value.quality() != Quality.GOOD) {
                        return;
                    }
                    Run run = runs.get(value.series());
                    if (run == null || !run.continuesWith(value)) {
                        Stream.ofNullable(run)
                                .flatMap(ended -> ended.upTo(value))
                                .map(this::forecast)
                                .forEach(sink);
                        long step = requireNonNull(cadences.get(value.series())).stepMinutes();
                        run = new Run(
                                value,
                                value.time(),
                                step == 0 ? 60 : (int) Math.min(Integer.MAX_VALUE, step),
                                new ArrayList<>());
                        runs.put(value.series(), run);
                    }
                    run.values().add(value.value());
                },
                progress);
        runs.values().stream().map(this::forecast).forEach(sink);
    }

    /** Values at even steps. A gap ends the run, so that it stays a gap. */
    private record Run(SeriesFile.Value first, Instant start, int stepMinutes, List<Double> values) {
        /** If the clocks changed in its last step, that step becomes a run of its true length. */
        Stream<Run> upTo(SeriesFile.Value next) {
            int last = values.size() - 1;
            Instant lastStart = start.plus((long) stepMinutes * last, ChronoUnit.MINUTES);
            long minutes = Duration.between(lastStart, next.time()).toMinutes();
            return minutes == stepMinutes || inWholeDays(minutes) != stepMinutes
                    ? Stream.of(this)
                    : Stream.of(
                                    new Run(first, start, stepMinutes, values.subList(0, last)),
                                    new Run(first, lastStart, (int) minutes, values.subList(last, last + 1)))
                            .filter(run -> !run.values.isEmpty());
        }

        boolean continuesWith(SeriesFile.Value next) {
            return values.size() < STEPS_A_RECORD
                    && next.unit().equals(first.unit())
                    && next.time().equals(start.plus((long) stepMinutes * values.size(), ChronoUnit.MINUTES));
        }
    }

    private SpecificRecord forecast(Run run) {
        SeriesFile.Value first = run.first();
        return content == Content.DEMAND
                ? new DemandForecast(
                        site,
                        first.series(),
                        issuedAt,
                        run.start(),
                        run.stepMinutes(),
                        first.unit(),
                        run.values(),
                        List.of())
                : new PriceForecast(
                        site, first.series(), issuedAt, run.start(), run.stepMinutes(), first.unit(), run.values());
    }
}
