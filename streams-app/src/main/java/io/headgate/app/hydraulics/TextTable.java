package io.headgate.app.hydraulics;

import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Columns of text for a terminal: the first at the left, and the others at the right. */
final class TextTable {
    private final List<List<String>> rows = new ArrayList<>();

    TextTable(String... headings) {
        add(headings);
    }

    void add(String... cells) {
        rows.add(Stream.of(cells).map(TextTable::plain).toList());
    }

    /** A user's text, with nothing that a terminal would act on. */
    static String plain(String text) {
        return text.replaceAll("\\p{Cc}", "?");
    }

    /** A dash stands for what is not known. */
    static String fixed(double value, int decimals) {
        return Double.isFinite(value) ? String.format(Locale.ROOT, "%,." + decimals + "f", value) : "-";
    }

    /** Hours and minutes since the start. */
    static String elapsed(int seconds) {
        return String.format(Locale.ROOT, "%d:%02d", seconds / HydraulicModel.HOUR, seconds / 60 % 60);
    }

    /** Prints an empty line and the table, unless it has only its headings. */
    void print(PrintWriter out) {
        if (rows.size() == 1) {
            return;
        }
        int[] widths = IntStream.range(0, rows.get(0).size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElseThrow())
                .toArray();
        out.println();
        for (List<String> row : rows) {
            out.println(IntStream.range(0, widths.length)
                    .mapToObj(column -> String.format(
                            "%" + (column == 0 ? "-" : "") + Math.max(1, widths[column]) + "s", row.get(column)))
                    .collect(Collectors.joining("  "))
                    .stripTrailing());
        }
    }
}
