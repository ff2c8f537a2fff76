package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.input.Units;
import io.headgate.schemas.Quality;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One pass over a table, which turns its cells into values. */
final class ValueReader {
    private static final int MOST_UNITS = 100;
    private static final MathContext SCALED_DIGITS = new MathContext(14);

    /** What is remembered of a series from row to row. */
    private static final class Track {
        final SeriesNames.Series series;
        /** The unit to use, by the unit that the file gives. */
        final Map<String, String> units = new HashMap<>();

        /** That of its latest value. */
        @Nullable
        String unit;

        String firstUnitInCell = "";
        /** Whether it has had a number other than 0 and 1, after which a word such as OFF is no value of it. */
        boolean measures;

        Track(SeriesNames.Series series) {
            this.series = series;
        }
    }

    /** The columns that share their times and their labels. */
    private record Group(
            TimeAxis axis, List<Integer> labels, List<ValueColumn> columns, Map<List<String>, Subject> subjects) {}

    /** The rows of a group that have the same labels. A column whose series is left out has no track. */
    private static final class Subject {
        final Map<Integer, Track> tracks = new HashMap<>();
        TimeAxis.@Nullable Time previous;
    }

    private final Table table;
    private final SeriesNames names;
    private final Sentinels sentinels;
    private final Tally tally;
    private final List<Integer> indices;
    private final List<Group> groups = new ArrayList<>();
    private final Function<SeriesNames.Series, DoubleSummaryStatistics> wholeRange;
    private int seriesCount;

    /** {@code wholeRange} gives the range of a series' values over the whole file, without those that may be sentinels. */
    ValueReader(
            Table table,
            List<ValueColumn> columns,
            SeriesNames names,
            Sentinels sentinels,
            Tally tally,
            Function<SeriesNames.Series, DoubleSummaryStatistics> wholeRange) {
        this.table = table;
        this.names = names;
        this.sentinels = sentinels;
        this.tally = tally;
        this.wholeRange = wholeRange;
        indices = columns.stream().map(ValueColumn::index).toList();
        columns.stream()
                .collect(Collectors.groupingBy(ValueColumn::axis, LinkedHashMap::new, Collectors.toList()))
                .forEach((axis, own) -> groups.add(new Group(axis, own.get(0).labels(), own, new HashMap<>())));
    }

    /** {@code action} returns whether it used the value. */
    void forEach(Predicate<SeriesFile.Value> action) {
        table.forEach(row -> {
            tally.nextRow();
            groups.forEach(group -> read(row, group, action));
        });
    }

    private Subject subjectOf(Rows.Row row, Group group) {
        List<String> labels = group.labels().stream()
                .map(at -> table.decoded(row, row.cell(at)))
                .toList();
        Subject known = group.subjects().get(labels);
        if (known != null) {
            return known;
        }
        Subject subject = new Subject();
        for (ValueColumn column : group.columns()) {
            names.of(table.place(row), column, labels)
                    .ifPresent(series -> subject.tracks.put(column.index(), new Track(series)));
        }
        seriesCount += subject.tracks.size();
        if (seriesCount > SeriesFile.MAX_SERIES) {
            throw new BadInputException(
                    table.place(row),
                    "the file has more than " + SeriesFile.MAX_SERIES + " series.",
                    "Choose some with --column.");
        }
        if (!subject.tracks.isEmpty() || group.subjects().size() < SeriesFile.MAX_SERIES) {
            group.subjects().put(labels, subject);
        }
        return subject;
    }

    private void read(Rows.Row row, Group group, Predicate<SeriesFile.Value> action) {
        Subject subject = subjectOf(row, group);
        if (subject.tracks.isEmpty()) {
            return;
        }
        String place = table.place(row);
        TimeAxis.Time time;
        try {
            int width = table.layout.header().cells().size();
            if (row.cells().size() > width) {
                throw new CellFault(
                        "the row has " + row.cells().size() + " cells and the header " + width + ".",
                        "Put numbers with commas in quotes.");
            }
            time = group.axis().read(place, row, subject.previous);
        } catch (CellFault fault) {
            // A market lists the hour that the clocks skip, with no price.
            if (group.columns().stream()
                    .map(column -> row.cell(column.indexIn(row)))
                    .anyMatch(cell -> !Cells.isBlank(cell) && !Cells.isGapWord(cell))) {
                tally.refuse(place, fault);
            }
            return;
        }
        subject.previous = time;
        for (ValueColumn column : group.columns()) {
            Track track = subject.tracks.get(column.index());
            try {
                SeriesFile.Value value = track == null ? null : value(place, row, column, track, time);
                if (value != null && action.test(value)) {
                    if (value.isGap()) {
                        tally.gap(place, row.cell(column.index()));
                    } else {
                        tally.use();
                    }
                }
            } catch (CellFault fault) {
                tally.refuse(place, fault);
            }
        }
    }

    private SeriesFile.@Nullable Value value(
            String place, Rows.Row row, ValueColumn column, Track track, TimeAxis.Time time) {
        int at = column.indexIn(row);
        String cell = table.decoded(row, row.cell(at));
        Quality quality = column.qualityIn(row);
        boolean blank = Cells.isBlank(cell);
        if (blank && quality != Quality.BAD && !sentinels.isNamed(cell)) {
            return null;
        }
        String name = track.series.name();
        if (!Node.isId(name)) {
            throw new CellFault(
                    quote(name) + " cannot be the name of a series.",
                    "Use 1 to " + Node.LONGEST_ID + " characters, on one line.");
        }
        String written = row.cell(column.unitAt()).isEmpty()
                ? column.heading().unit()
                : table.decoded(row, row.cell(column.unitAt()));
        Cells.Amount amount = Cells.amountOf(cell);
        double number;
        if (blank || sentinels.isNamed(cell)) {
            number = Double.NaN;
        } else if (Numbers.isNumber(amount.digits())) {
            number = measurement(table.number(row, at, amount.digits(), indices), amount.unit(), written, track);
        } else if (Cells.isStatus(cell) && !Heading.isUnit(written) && !track.measures) {
            number = Cells.status(cell);
            track.unit = unitOf(track, SeriesFile.STATUS);
        } else if (quality == Quality.BAD || Cells.isGapWord(cell)) {
            number = Double.NaN;
        } else {
            throw table.notANumber(at, cell);
        }
        String unit = track.unit != null ? track.unit : unitOf(track, column.isStatus() ? SeriesFile.STATUS : written);
        return new SeriesFile.Value(
                place,
                name,
                time.start(),
                number,
                unit,
                Double.isNaN(number) ? Quality.BAD : quality,
                time.written(),
                time.zone());
    }

    /** NaN for a sentinel. A dashboard scales the unit in each cell to its number, so all are brought to the first. */
    private double measurement(double number, String unitInCell, String written, Track track) {
        if (track.firstUnitInCell.isEmpty()) {
            track.firstUnitInCell = unitInCell;
        }
        double factor =
                unitInCell.isEmpty() ? Double.NaN : new Units.Named(track.firstUnitInCell).convert(1, unitInCell);
        String unit = unitOf(
                track, !Double.isNaN(factor) ? track.firstUnitInCell : unitInCell.isEmpty() ? written : unitInCell);
        track.unit = unit;
        if (sentinels.isGap(number, unit, () -> wholeRange.apply(track.series))) {
            return Double.NaN;
        }
        track.measures |= number != 0 && number != 1;
        if (Double.isNaN(factor) || factor == 1) {
            return number;
        }
        return new BigDecimal(number * factor, SCALED_DIGITS).doubleValue();
    }

    private String unitOf(Track track, String written) {
        String unit = track.units.get(written);
        if (unit == null) {
            // A unit above the table yields only to the user's spelling of the same unit.
            String stated = written.isEmpty()
                            && indices.size() == 1
                            && groups.get(0).labels().isEmpty()
                    ? table.preamble.unit()
                    : "";
            String given = table.options.unitOf(written.isEmpty() ? stated : written, track.series.spellings());
            unit = stated.isEmpty()
                    ? given
                    : table.options.units().stream()
                            .map(option -> option.substring(option.indexOf('=') + 1))
                            .filter(spelling -> Heading.isSameUnit(spelling, stated))
                            .findFirst()
                            .orElse(stated);
            if (track.units.size() < MOST_UNITS) {
                track.units.put(written, unit);
            }
        }
        return unit;
    }
}
