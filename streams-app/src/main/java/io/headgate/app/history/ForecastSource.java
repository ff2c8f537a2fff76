package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.PriceUnit;
import io.headgate.app.input.WeatherElement;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Quality;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** A file's series as forecasts of demand or of prices. */
final class ForecastSource implements RecordSource {
    /** A longer series goes out as several forecasts. */
    private static final int STEPS_A_RECORD = 10_000;

    private static final long DAY_MINUTES = 24 * 60;
    private static final int MAX_SERIES = 2_000;
    /** A file that is not oldest first is sorted in memory. */
    private static final int MOST_SORTED = 500_000;

    /** A series' latest time, and the shortest interval in it, which is its step. */
    private record Cadence(Instant latest, long stepMinutes) {}

    private final SeriesFile file;
    private final String site;
    private final boolean prices;
    private final Duration shift;
    private final Consumer<String> progress;
    private final Instant issuedAt = Instant.now();
    private final Map<String, Cadence> cadences = new HashMap<>();
    private final Map<String, Optional<PriceUnit>> priceUnits = new HashMap<>();
    private final Set<String> statuses = new LinkedHashSet<>();
    /** Empty if the file is in order. */
    private final List<SeriesFile.Value> sorted = new ArrayList<>();

    private boolean outOfOrder;

    ForecastSource(SeriesFile file, String site, boolean prices, Duration shift, Consumer<String> progress) {
        this.file = file;
        this.site = site;
        this.prices = prices;
        this.shift = shift;
        this.progress = progress;
    }

    /** A shift from the end of an interval to its start is not made twice, if the file has already told of it. */
    static Instant shifted(SeriesFile.Value value, Duration shift) {
        return value.writtenTime().plus(shift).equals(value.time())
                ? value.time()
                : value.time().plus(shift);
    }

    @Override
    public Tally check() {
        Tally tally = forEachInFile(value -> {
            requireFittingUnit(value.requireUnit());
            Cadence before = cadences.get(value.series());
            outOfOrder |= before != null && before.latest().isAfter(value.time());
            if (!outOfOrder) {
                findStep(value);
            }
        });
        if (outOfOrder) {
            sort();
        }
        if (!statuses.isEmpty()) {
            tally.note("Left out, as they are statuses: " + Tally.listed(statuses) + ".");
        }
        return tally;
    }

    private Tally forEachInFile(Consumer<SeriesFile.Value> action) {
        return file.forEach(
                value -> {
                    if (value.unit().equals(SeriesFile.STATUS)) {
                        statuses.add(value.series());
                    } else if (!value.isGap()) {
                        action.accept(prepared(value));
                    }
                },
                progress);
    }

    /** Shifted, and in whole units of its currency, which sites of every version read. */
    private SeriesFile.Value prepared(SeriesFile.Value value) {
        Optional<PriceUnit> small = priceUnitOf(value).filter(PriceUnit::inHundredths);
        return new SeriesFile.Value(
                value.place(),
                value.series(),
                shifted(value, shift),
                small.map(unit -> BigDecimal.valueOf(value.value())
                                .multiply(BigDecimal.valueOf(unit.toPerKwh()))
                                .doubleValue())
                        .orElse(value.value()),
                small.map(unit -> unit.currency() + "/kWh").orElse(value.unit()),
                value.quality(),
                value.writtenTime(),
                value.zone());
    }

    private Optional<PriceUnit> priceUnitOf(SeriesFile.Value value) {
        return priceUnits.computeIfAbsent(value.unit(), PriceUnit::parse);
    }

    private void sort() {
        forEachInFile(value -> {
            if (sorted.size() == MOST_SORTED) {
                throw new BadInputException(
                        value.place(),
                        "the times are out of order, and more than " + MOST_SORTED + " values are too many to sort.",
                        "Sort the rows with the oldest first, or choose fewer series with --column.");
            }
            sorted.add(value);
        });
        sorted.sort(Comparator.comparing(SeriesFile.Value::time));
        cadences.clear();
        sorted.forEach(this::findStep);
    }

    private void requireFittingUnit(SeriesFile.Value value) {
        boolean fits = prices
                ? priceUnitOf(value).isPresent()
                : Stream.of(Dimension.FLOW, Dimension.POWER)
                                .anyMatch(dimension -> !Double.isNaN(dimension.convert(1, value.unit())))
                        || Stream.of(WeatherElement.values()).anyMatch(element -> element.accepts(value.unit()));
        if (!fits) {
            throw new BadInputException(
                    value.place(),
                    quote(value.series()) + " is in " + quote(value.unit()) + ".",
                    (prices
                                    ? "Use a unit of price, such as EUR/MWh"
                                    : "Use a unit of flow, such as m3/h or L/s, or of power, temperature or rain")
                            + ", or choose other series with --column.");
        }
    }

    private void findStep(SeriesFile.Value value) {
        Cadence before = cadences.get(value.series());
        long step = before == null ? 0 : before.stepMinutes();
        if (before != null && before.latest().equals(value.time())) {
            return;
        }
        if (before != null) {
            Duration interval = Duration.between(before.latest(), value.time());
            if (interval.toMinutes() < 1 || interval.toMillis() % 60_000 != 0) {
                throw new BadInputException(
                        value.place(),
                        quote(value.series()) + " does not move on by whole minutes here.",
                        "Round the times to minutes, or import the values as readings.");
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

    @Override
    public void requireOptionsUsed() {
        if (cadences.isEmpty()) {
            throw new BadInputException("--as", "the file has only statuses.", "Import it as readings.");
        }
    }

    @Override
    public void sendTo(Consumer<SpecificRecord> sink) {
        Map<String, Run> runs = new LinkedHashMap<>();
        Consumer<SeriesFile.Value> gather = value -> {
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
        };
        if (outOfOrder) {
            sorted.forEach(gather);
        } else {
            forEachInFile(gather);
        }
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
        return !prices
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
