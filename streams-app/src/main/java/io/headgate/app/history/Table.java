package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A file with a header: its rows, and the meaning of their times and numbers. */
final class Table {
    final Layout layout;

    private final Path file;
    private final FileOptions options;
    private final Rows rows;
    private FileOptions.@Nullable DecimalMark mark;

    Table(Path file, FileOptions options) {
        this.file = file;
        this.options = options;
        rows = Rows.of(file, options);
        layout = Layout.of(file, rows, options.start() != null);
        mark = options.decimal();
        layout.header().cells().forEach(cell -> decoded(layout.header(), cell));
        layout.units().forEach(cell -> decoded(layout.header(), cell));
    }

    String place(Rows.Row row) {
        return file + ":" + row.line();
    }

    /** Passes over the header where a report repeats it. */
    void forEachWhile(Predicate<Rows.Row> action) {
        rows.forEachWhile(row -> row.line() <= layout.bodyLine()
                || row.cells().equals(layout.header().cells())
                || action.test(row));
    }

    Times times(String header, Function<Rows.Row, String> column) {
        return new Times(options, header, action -> forEachWhile(row -> action.test(column.apply(row))));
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
    double number(Rows.Row row, int at, List<Integer> columns) {
        String text = decoded(row, row.cell(at));
        boolean marked = text.indexOf('.') >= 0 || text.indexOf(',') >= 0;
        if (mark == null && marked && Numbers.isNumber(text)) {
            mark = findMark(row, text, columns);
        }
        double value = Numbers.parse(text, requireNonNullElse(mark, FileOptions.DecimalMark.POINT));
        if (Double.isNaN(value)) {
            throw new CellFault(
                    quote(text) + " under " + quote(layout.header().cell(at)) + " is not a number"
                            + (Numbers.isNumber(text) ? " with the file's decimal mark." : "."),
                    Numbers.isNumber(text)
                            ? "Use one mark throughout, or give --decimal."
                            : "Leave a gap blank, and put units in the header.");
        }
        return value;
    }

    private FileOptions.DecimalMark findMark(Rows.Row doubtful, String text, List<Integer> columns) {
        List<FileOptions.DecimalMark> found = new ArrayList<>();
        forEachWhile(row -> {
            columns.forEach(at -> Numbers.markOf(row.cell(at)).ifPresent(found::add));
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
