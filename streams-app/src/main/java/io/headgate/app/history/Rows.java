package io.headgate.app.history;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A table's rows as tidy text, whatever its file format. It streams, and can be read more than once. */
interface Rows {
    /** Its cells have no empty ones at their end, and there is at least one. */
    record Row(long line, List<String> cells) {
        String cell(int index) {
            return index >= 0 && index < cells.size() ? cells.get(index) : "";
        }

        boolean isComment() {
            return cells.get(0).startsWith("# ") || cells.equals(List.of("#"));
        }

        /** The cells, with tabs between them. */
        String text() {
            return String.join("\t", cells);
        }
    }

    /** Stops when the action returns false. */
    void forEachWhile(Predicate<Row> action);

    /** Whether numbers are likely to have a decimal comma, so that 1.234 may be a thousand. */
    default boolean looksEuropean() {
        return false;
    }

    static Rows of(Path file, FileOptions options) {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new BadInputException(
                    file.toString(),
                    "this is not a plain file, and it must be read twice.",
                    "Save the data to a file first.");
        }
        try (InputStream in = Files.newInputStream(file)) {
            String start = HexFormat.of().formatHex(in.readNBytes(4));
            if (start.equals("d0cf11e0")) {
                throw new BadInputException(
                        file.toString(),
                        "this is an old .xls workbook, or one with a password.",
                        "Save it as .xlsx without a password, or as CSV.");
            }
            boolean workbook = start.equals("504b0304");
            options.use().mark(workbook ? "--sheet" : "--encoding");
            return workbook ? new WorkbookRows(file, options.sheet()) : new DelimitedRows(file, options.encoding());
        } catch (IOException e) {
            throw BadInputException.unreadable(file, e);
        }
    }

    /** Passes on a row unless it is blank, and returns whether to go on. */
    static boolean offer(long line, Stream<String> raw, Predicate<Row> action) {
        List<String> cells = raw.map(Text::tidy).collect(Collectors.toCollection(ArrayList::new));
        while (!cells.isEmpty() && List.of("", "\u001A").contains(cells.get(cells.size() - 1))) {
            cells.remove(cells.size() - 1);
        }
        return cells.isEmpty() || action.test(new Row(line, cells));
    }
}
