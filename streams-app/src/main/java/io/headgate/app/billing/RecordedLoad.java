package io.headgate.app.billing;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.history.FileOptions;
import io.headgate.app.history.SeriesFile;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.NameList;
import io.headgate.app.signal.Sort;
import io.headgate.app.tariff.Load;
import io.headgate.app.tariff.Market;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A meter's load as files have it, with a market's prices if they have those too. */
public final class RecordedLoad {
    private static final int MOST_VALUES = 3_000_000;
    private static final int MOST_YEARS = 30;

    private final Map<String, LoadSeries> series = new LinkedHashMap<>();
    /** The zone in which the rows are written, at the first and the last time of each run of one zone. */
    private final NavigableMap<Instant, ZoneId> zones = new TreeMap<>();

    private final List<String> notes = new ArrayList<>();
    private final LoadSeries.Course course;
    private int count;
    private SeriesFile.@Nullable Value last;

    /**
     * Reads the files.
     *
     * @param sort what a value stands for, if the user says
     */
    public RecordedLoad(List<Path> files, FileOptions options, Optional<Sort> sort, Consumer<String> progress) {
        for (Path file : files) {
            progress.accept(new SeriesFile(file, options)
                    .forEach(this::take, progress)
                    .requireUsable(false)
                    .report());
        }
        options.requireAllUsed();
        LoadSeries load = one(
                candidate -> !Double.isNaN(candidate.factor()),
                "a power or an energy",
                "Put its unit in the header, like \"load [kW]\", or give --unit kW or --unit kWh.");
        if (sort.equals(Optional.of(load.isEnergy() ? Sort.HELD : Sort.TOTAL))
                || sort.equals(Optional.of(Sort.SAMPLE))) {
            throw new BadInputException(
                    "--signal",
                    quote(load.name) + " cannot be billed as "
                            + sort.orElseThrow().inWords() + ".",
                    "Use mean-starting, mean-ending or " + (load.isEnergy() ? "total." : "held."));
        }
        if (sort.isEmpty() && load.looksLikeARegister()) {
            String cause = quote(load.name) + " never falls, so it may be a meter's running total.";
            if (load.first() != 0) {
                throw new BadInputException(
                        load.place,
                        cause,
                        "Say which with --signal total, or --signal mean-starting for each interval's energy.");
            }
            notes.add(cause + " It was read as each interval's energy, and --signal total reads it the other way.");
        }
        course = load.course(sort.orElse(Sort.MEAN_STARTING), load.factor());
        if (Duration.between(course.steps().firstKey(), course.steps().lastKey())
                        .toDays()
                > 366L * MOST_YEARS) {
            throw new BadInputException(
                    load.place,
                    "the load runs from " + course.steps().firstKey() + " to "
                            + course.steps().lastKey() + ".",
                    "Check those times, or bill at most " + MOST_YEARS + " years at once.");
        }
    }

    private void take(SeriesFile.Value value) {
        if (++count > MOST_VALUES) {
            throw new BadInputException(
                    value.place(),
                    "there are over " + MOST_VALUES + " values.",
                    "Choose the load with --column NAME=load, or bill fewer months at once.");
        }
        series.computeIfAbsent(value.series(), any -> new LoadSeries(value)).add(value);
        if (last == null || !last.zone().equals(value.zone()) || count % 1_000 == 0) {
            Stream.of(last, value).filter(Objects::nonNull).forEach(one -> zones.put(one.writtenTime(), one.zone()));
        }
        last = value;
    }

    private LoadSeries one(Predicate<LoadSeries> fits, String what, String remedy) {
        List<LoadSeries> found = series.values().stream().filter(fits).toList();
        if (found.isEmpty()) {
            throw new BadInputException(
                    series.values().iterator().next().place,
                    "none of " + NameList.of(series.keySet()) + " is known to be " + what + ".",
                    remedy);
        }
        if (found.size() > 1) {
            throw new BadInputException(
                    found.get(0).place,
                    "each of " + NameList.of(found.stream().map(one -> one.name).toList()) + " is " + what + ".",
                    "Choose one, like --column '" + found.get(0).name + "=" + found.get(0).name + "'.");
        }
        return found.get(0);
    }

    /** The zone whose clocks show the times as they are written. */
    public ZoneId zone() {
        Set<ZoneId> written = Set.copyOf(zones.values());
        if (written.size() == 1) {
            return written.iterator().next();
        }
        return new TreeSet<>(ZoneId.getAvailableZoneIds())
                .stream()
                        .map(ZoneId::of)
                        .filter(zone -> zones.entrySet().stream()
                                .allMatch(row -> zone.getRules()
                                        .getOffset(row.getKey())
                                        .equals(row.getValue().getRules().getOffset(row.getKey()))))
                        .findFirst()
                        .orElseThrow(() -> new BadInputException(
                                "--zone",
                                "no one zone has the offsets of the load's times.",
                                "Name the tariff's, such as --zone America/Denver."));
    }

    Load load() {
        return Load.of(course.steps(), course.steps().firstKey(), course.steps().lastKey());
    }

    Duration beat() {
        return course.beat();
    }

    List<String> notes() {
        return notes;
    }

    Market market() {
        LoadSeries prices = one(
                candidate -> candidate.priceUnit().isPresent(),
                "a price",
                "The tariff comes on top of a market's prices. Add a column or a file with them, headed like \"price [EUR/MWh]\".");
        NavigableMap<Instant, Double> steps = prices.course(
                        Sort.MEAN_STARTING, prices.priceUnit().orElseThrow().toPerKwh())
                .steps();
        steps.put(Instant.MIN, Double.NaN);
        return (from, to) -> Load.of(steps, from, to).meanKilowatts();
    }
}
