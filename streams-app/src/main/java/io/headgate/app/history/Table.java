package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Text;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A file's table: its rows, and the meaning of their times and numbers. */
final class Table {
    /** InfluxDB writes these above each of its tables. */
    private static final Pattern ANNOTATION = Pattern.compile("#(group|datatype|default)");

    final Layout layout;
    final Preamble preamble;
    final FileOptions options;
    /** What was inferred or left out, for the report. */
    final Set<String> notes = new LinkedHashSet<>();

    private final Path file;
    private final Rows rows;
    private final Set<List<String>> repeatable;
    private FileOptions.@Nullable DecimalMark mark;

    private Table(Path file, FileOptions options, Rows rows, Sample sample) {
        this.file = file;
        this.options = options;
        this.rows = rows;
        layout = HeaderSearch.layoutOf(file, sample, options.start() != null);
        List<Rows.Row> above = sample.above(layout.bodyLine() + 1);
        repeatable = above.stream()
                .filter(HeaderSearch::mayBeHeader)
                .map(Rows.Row::cells)
                .collect(Collectors.toSet());
        preamble = Preamble.of(
                above.stream().filter(row -> !layout.headerRows().contains(row)).toList());
        mark = options.decimal();
        layout.header().cells().forEach(cell -> decoded(layout.header(), cell));
        layout.units().forEach(cell -> decoded(layout.header(), cell));
        if (!layout.hasHeader()) {
            notes.add(
                    "The file has no header, so its columns are named by their numbers. Choose one with --column 'column N=NAME'.");
        }
        if (above.stream()
                .anyMatch(row -> Stamp.parse(row.cell(layout.timeAt())).isPresent()
                        && row.cells().stream().anyMatch(Numbers::isNumber))) {
            notes.add("Rows with times above the header on line "
                    + layout.header().line() + " were left out. Put each table in a file of its own.");
        }
    }

    static Table asWritten(Path file, FileOptions options) {
        Rows rows = Rows.of(file, options);
        return new Table(file, options, rows, Sample.of(rows));
    }

    /** With a row for each time and a date in one cell, even if the file has them otherwise. */
    static Table ofSeries(Path file, FileOptions options) {
        Rows written = Rows.of(file, options);
        Sample sample = Sample.of(written);
        return (options.start() != null
                        ? Optional.<Rows>empty()
                        : TimesAcross.of(file, written, sample).or(() -> DateInParts.of(written, sample)))
                .map(reshaped -> new Table(file, options, reshaped, Sample.of(reshaped)))
                .orElseGet(() -> new Table(file, options, written, sample));
    }

    String place(Rows.Row row) {
        return file + ":" + row.line();
    }

    /** Passes over comments, and over the header where a report repeats it. */
    void forEachWhile(Predicate<Rows.Row> action) {
        rows.forEachWhile(row -> row.line() <= layout.bodyLine() || !isData(row) || action.test(row));
    }

    void forEach(Consumer<Rows.Row> action) {
        forEachWhile(row -> {
            action.accept(row);
            return true;
        });
    }

    private boolean isData(Rows.Row row) {
        if (row.isComment() || ANNOTATION.matcher(row.cell(0)).matches() || repeatable.contains(row.cells())) {
            return false;
        }
        String timeName = layout.name(layout.timeAt());
        if (!timeName.isEmpty() && row.cells().contains(timeName) && HeaderSearch.mayBeHeader(row)) {
            throw new BadInputException(
                    place(row),
                    "a second table begins here, with other columns.",
                    "Put each table in a file of its own.");
        }
        return true;
    }

    /** {@code header} is all that the header says of the times in this column. */
    Times times(String header, int column) {
        return new Times(
                options,
                header,
                () -> statedZone(header),
                action -> forEachWhile(row -> action.test(row.cell(column))));
    }

    private Optional<ZoneId> statedZone(String header) {
        String place = place(layout.header());
        ZoneId given = options.zone();
        Optional<ZoneId> stated =
                Zones.stated(place, header, given).or(() -> Zones.stated(place, preamble.zone(), given));
        stated.filter(zone -> given != null && !zone.normalized().equals(given.normalized()))
                .ifPresent(zone -> notes.add("The file says that its times are in "
                        + zone.getId().replaceFirst("^Z$", "UTC") + ", so they were not read in " + given + "."));
        return stated;
    }

    String decoded(Rows.Row row, String cell) {
        if (cell.indexOf(Text.UNDECODABLE) >= 0) {
            throw new BadInputException(
                    place(row),
                    "the text is not in " + options.encoding() + ".",
                    "Save it as CSV in UTF-8, or name its encoding, such as --encoding windows-1252.");
        }
        return cell;
    }

    /** {@code columns} are all that hold values, any of which may show the decimal mark. */
    double number(Rows.Row row, int at, String text, List<Integer> columns) {
        boolean marked = text.indexOf('.') >= 0 || text.indexOf(',') >= 0;
        if (mark == null && marked && Numbers.isNumber(text)) {
            mark = findMark(row, text, columns);
        }
        double value = Numbers.parse(text, requireNonNullElse(mark, FileOptions.DecimalMark.POINT));
        if (Double.isNaN(value)) {
            throw notANumber(at, text);
        }
        return value;
    }

    CellFault notANumber(int at, String text) {
        String start = quote(text) + " under " + quote(layout.name(at)) + " is not a number";
        return Numbers.isNumber(text)
                ? new CellFault(start + " with the file's decimal mark.", "Use one mark throughout, or give --decimal.")
                : new CellFault(start + ".", "If it marks a gap, name it with --missing.");
    }

    private FileOptions.DecimalMark findMark(Rows.Row doubtful, String text, List<Integer> columns) {
        List<FileOptions.DecimalMark> found = new ArrayList<>();
        forEachWhile(row -> {
            columns.forEach(
                    at -> Numbers.markOf(Cells.amountOf(row.cell(at)).digits()).ifPresent(found::add));
            return found.isEmpty();
        });
        if (found.isEmpty() && (rows.looksEuropean() || text.contains(","))) {
            throw new BadInputException(
                    place(doubtful),
                    "in " + quote(text) + ", does the mark set off decimals or thousands? No number in the file tells.",
                    "Say which the decimal mark is, with --decimal comma or --decimal point.");
        }
        return found.isEmpty() ? FileOptions.DecimalMark.POINT : found.get(0);
    }
}
