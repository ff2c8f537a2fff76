package io.headgate.app.history;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table's header, as its first rows show it.
 *
 * @param header the name of each column. A file without a header has "column 1", "column 2" and so on.
 * @param headerRows the rows that the header was made from, which a report may repeat on each page
 * @param bodyLine the line after which the data begins
 * @param units by column, from a row of the header; empty where it says nothing
 * @param text the columns that the header declares to hold no numbers
 * @param timeAt a column that holds times
 * @param body the first rows of data
 */
record Layout(
        Rows.Row header,
        List<Rows.Row> headerRows,
        long bodyLine,
        List<String> units,
        Set<Integer> text,
        int timeAt,
        List<Rows.Row> body) {

    boolean hasHeader() {
        return !headerRows.isEmpty();
    }

    String name(int column) {
        return header.cell(column);
    }

    List<Integer> columns() {
        return IntStream.range(0, header.cells().size()).boxed().toList();
    }

    /** The first column with one of these plain names, of which the earlier are preferred, or -1. */
    int find(String... names) {
        List<String> plain = header.cells().stream().map(Names::plain).toList();
        return Stream.of(names)
                .mapToInt(plain::indexOf)
                .filter(at -> at >= 0)
                .findFirst()
                .orElse(-1);
    }

    /** A column's cells in the first rows, without the blank ones. */
    List<String> cells(int column) {
        return body.stream()
                .map(row -> row.cell(column))
                .filter(cell -> !Cells.isBlank(cell))
                .toList();
    }

    /** Whether more than half of a column's first cells pass a test. */
    boolean mostly(int column, Predicate<String> test) {
        List<String> cells = cells(column).stream().limit(40).toList();
        return 2 * cells.stream().filter(test).count() > cells.size();
    }

    boolean holdsWholeNumbers(int column) {
        return mostly(column, Numbers::isWhole)
                && cells(column).stream().allMatch(cell -> Numbers.isWhole(cell) || !Numbers.isNumber(cell));
    }
}
