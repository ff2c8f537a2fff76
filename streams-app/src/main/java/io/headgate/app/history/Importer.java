package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Dimension;
import io.headgate.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Turns files' values into a site's readings, demand forecasts, prices or orders. */
public final class Importer {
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

    private final FileOptions options;
    private final List<RecordSource> sources;

    /**
     * @param targets a reading is converted to the first of these units that has its dimension
     * @param shift added to every time
     */
    public Importer(
            List<Path> paths,
            FileOptions options,
            String site,
            Content content,
            List<String> targets,
            Duration shift,
            Consumer<String> progress) {
        this.options = options;
        for (String unit : targets) {
            if (!Dimension.isKnown(unit)) {
                throw new BadInputException(
                        "--to",
                        quote(unit) + " is not a known unit.",
                        "Use one of level, volume, flow or power, such as m3/h.");
            }
            if (content != Content.READINGS) {
                throw OptionUse.noEffect("--to " + unit, "only readings are converted", "Leave it out.");
            }
        }
        if (content == Content.ORDERS && !shift.isZero()) {
            throw OptionUse.noEffect("--shift-minutes", "orders are not shifted", "Leave it out.");
        }
        Map<String, Optional<String>> targetsByUnit = new HashMap<>();
        sources = paths.stream()
                .<RecordSource>map(path -> switch (content) {
                    case READINGS ->
                        new ReadingSource(new SeriesFile(path, options), site, targets, targetsByUnit, shift, progress);
                    case DEMAND, PRICES ->
                        new ForecastSource(
                                new SeriesFile(path, options), site, content == Content.PRICES, shift, progress);
                    case ORDERS -> new OrderSource(new OrderFile(path, options), site, progress);
                })
                .toList();
    }

    private record OrderSource(OrderFile file, String site, Consumer<String> progress) implements RecordSource {
        @Override
        public Tally check() {
            return file.forEach(site, order -> {}, progress);
        }

        @Override
        public void sendTo(Consumer<SpecificRecord> sink) {
            file.forEach(site, sink::accept, progress);
        }
    }

    /**
     * Reads the whole of each file, so that all faults are found before anything is sent. It must come first.
     *
     * @param flawless whether one refused row makes the file unusable
     * @throws BadInputException if a file is unusable, or an option has no effect on any
     */
    public List<Tally> check(boolean flawless) {
        List<Tally> tallies = sources.stream().map(RecordSource::check).toList();
        tallies.forEach(tally -> tally.requireUsable(flawless, options));
        sources.forEach(RecordSource::requireOptionsUsed);
        return tallies;
    }

    public void sendTo(Consumer<SpecificRecord> sink) {
        sources.forEach(source -> source.sendTo(sink));
    }
}
