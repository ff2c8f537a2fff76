package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.schemas.Quality;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The time series in a historian's or a market's export. It streams, and can be read more than once. */
public final class SeriesFile {
    public static final int MAX_SERIES = 20_000;
    /** The unit of a series that is 1 while something runs or is open, and otherwise 0. */
    public static final String STATUS = "status";

    /**
     * One number, with the file and line that it came from.
     *
     * @param time the start of its interval, if the file says that it stamps intervals at their end
     * @param value NaN, with a bad quality, where the file marks a gap
     * @param unit empty if nothing names one
     * @param writtenTime the end of its interval if the file stamps it so, and otherwise the same as {@code time}
     * @param zone the one in which its time was read
     */
    public record Value(
            String place,
            String series,
            Instant time,
            double value,
            String unit,
            Quality quality,
            Instant writtenTime,
            ZoneId zone) {
        public Value requireUnit() {
            if (unit.isEmpty()) {
                throw new BadInputException(
                        place,
                        quote(series) + " has no unit.",
                        "Put it in the header, like \"tank-1 [m3]\", or give --unit.");
            }
            return this;
        }

        public boolean isGap() {
            return Double.isNaN(value);
        }
    }

    private final Path file;
    private final Table table;
    private final Sentinels sentinels;
    private final SeriesNames names;
    private final List<ValueColumn> columns;
    /** The headings of a wide file's series other than statuses, by name. */
    private final Map<String, Heading> headings = new LinkedHashMap<>();

    private @Nullable Map<String, DoubleSummaryStatistics> ranges;

    public SeriesFile(Path file, FileOptions options) {
        this.file = file;
        table = Table.ofSeries(file, options);
        sentinels = new Sentinels(table);
        List<ValueColumn> all = ColumnRoles.valueColumns(table, sentinels);
        names = new SeriesNames(table, all);
        boolean wide = all.stream().allMatch(column -> column.labels().isEmpty());
        columns = wide ? names.chooseWide(all) : all;
        for (ValueColumn column : wide ? columns : List.<ValueColumn>of()) {
            names.of(file.toString(), column, List.of())
                    .filter(series -> !column.isStatus())
                    .ifPresent(series -> headings.put(series.name(), column.heading()));
        }
    }

    /** A wide file's series other than statuses, in its order. */
    public List<String> names() {
        return List.copyOf(headings.keySet());
    }

    FileOptions options() {
        return table.options;
    }

    /** A series' name with something added, and then its unit as the header has it. */
    String heading(String series, String added) {
        Heading heading = headings.get(series);
        return series + added + (heading == null || heading.unit().isEmpty() ? "" : " (" + heading.unit() + ")");
    }

    /**
     * Gives each value in the file's order, with no time twice in a series but for gaps and values of another quality.
     *
     * @throws BadInputException where the file is ambiguous
     */
    public Tally forEach(Consumer<Value> action, Consumer<String> progress) {
        Tally tally = new Tally(file, progress);
        Repeats repeats = new Repeats(table.options, each -> forEachNumber(this::rangeOf, each));
        new ValueReader(table, columns, names, sentinels, tally, this::rangeOf).forEach(value -> {
            boolean kept = value.isGap() || repeats.isKept(value);
            if (kept) {
                action.accept(value);
            }
            return kept;
        });
        repeats.report(tally);
        table.notes.forEach(tally::note);
        return tally;
    }

    private void forEachNumber(Function<SeriesNames.Series, DoubleSummaryStatistics> range, Consumer<Value> action) {
        new ValueReader(table, columns, names, sentinels, new Tally(file, line -> {}), range).forEach(value -> {
            if (!value.isGap()) {
                action.accept(value);
            }
            return true;
        });
    }

    /** Reads the file once more, the first time that a number may be a sentinel. */
    private DoubleSummaryStatistics rangeOf(SeriesNames.Series series) {
        if (ranges == null) {
            Map<String, DoubleSummaryStatistics> found = new HashMap<>();
            forEachNumber(any -> new DoubleSummaryStatistics(), value -> {
                if (!Sentinels.isUsual(value.value())) {
                    found.computeIfAbsent(value.series(), name -> new DoubleSummaryStatistics())
                            .accept(value.value());
                }
            });
            ranges = found;
        }
        return ranges.getOrDefault(series.name(), new DoubleSummaryStatistics());
    }
}
