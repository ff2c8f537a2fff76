package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.PriceUnit;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Turns a file's values into a site's readings, demand forecasts or prices. */
public final class Importer {
    /** A longer series goes out as several forecasts. */
    private static final int STEPS_A_RECORD = 10_000;

    private static final int MAX_SERIES = 2_000;

    public enum Content {
        READINGS(Topic.SENSOR_READINGS),
        DEMAND(Topic.DEMAND_FORECASTS),
        PRICES(Topic.PRICE_FORECASTS);

        @SuppressWarnings("ImmutableEnumChecker") // A record of a string and a class.
        private final Topic<?> topic;

        Content(Topic<?> topic) {
            this.topic = topic;
        }

        public Topic<?> topic() {
            return topic;
        }
    }

    private final CsvFile file;
    private final String site;
    private final Content content;
    private final Instant issuedAt;
    private final Map<String, Cadence> cadences = new HashMap<>();
    private long values;

    /** A series' latest time, and the shortest interval in it, which is its step. */
    private record Cadence(Instant latest, long stepMinutes) {}

    /** Reads the whole file once, so that a fault anywhere in it is found before anything is sent. */
    public Importer(CsvFile file, String site, Content content, Instant issuedAt) {
        this.file = file;
        this.site = site;
        this.content = content;
        this.issuedAt = issuedAt;
        file.forEach(value -> {
            values++;
            if (content != Content.READINGS) {
                check(value);
            }
        });
    }

    public long values() {
        return values;
    }

    private void check(CsvFile.Value value) {
        boolean knownUnit = content == Content.DEMAND
                ? !Double.isNaN(Dimension.FLOW.convert(1, value.unit()))
                : PriceUnit.parse(value.unit()).isPresent();
        if (!knownUnit) {
            throw new BadInputException(
                    value.place(),
                    quote(value.series()) + " is in " + quote(value.unit()) + ".",
                    content == Content.DEMAND
                            ? "Use a unit of flow, such as m3/h or L/s."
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
            step = step == 0 ? interval.toMinutes() : Math.min(step, interval.toMinutes());
        } else if (cadences.size() >= MAX_SERIES) {
            throw new BadInputException(
                    value.place(), "the file has more than " + MAX_SERIES + " series.", "Choose some with --column.");
        }
        cadences.put(value.series(), new Cadence(value.time(), step));
    }

    public void sendTo(Consumer<SpecificRecord> sink) {
        if (content == Content.READINGS) {
            file.forEach(value -> sink.accept(new SensorReading(
                    site, value.series(), value.time(), value.value(), value.unit(), value.quality())));
            return;
        }
        Map<String, Run> runs = new LinkedHashMap<>();
        file.forEach(value -> {
            if (value.quality() != Quality.GOOD) {
                return;
            }
            Run run = runs.get(value.series());
            if (run == null || !run.continuesWith(value)) {
                Optional.ofNullable(run).map(this::forecast).ifPresent(sink);
                long step = requireNonNull(cadences.get(value.series())).stepMinutes();
                run = new Run(value, step == 0 ? 60 : (int) Math.min(Integer.MAX_VALUE, step), new ArrayList<>());
                runs.put(value.series(), run);
            }
            run.values().add(value.value());
        });
        runs.values().stream().map(this::forecast).forEach(sink);
    }

    /** Values at even steps. A gap ends the run, so that it stays a gap. */
    private record Run(CsvFile.Value first, int stepMinutes, List<Double> values) {
        boolean continuesWith(CsvFile.Value next) {
            return values.size() < STEPS_A_RECORD
                    && next.unit().equals(first.unit())
                    && next.time().equals(first.time().plus((long) stepMinutes * values.size(), ChronoUnit.MINUTES));
        }
    }

    private SpecificRecord forecast(Run run) {
        CsvFile.Value first = run.first();
        return content == Content.DEMAND
                ? new DemandForecast(
                        site,
                        first.series(),
                        issuedAt,
                        first.time(),
                        run.stepMinutes(),
                        first.unit(),
                        run.values(),
                        List.of())
                : new PriceForecast(
                        site, first.series(), issuedAt, first.time(), run.stepMinutes(), first.unit(), run.values());
    }
}
