package io.headgate.app.history;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A file's first rows, and apart from them the comments among those. */
record Sample(List<Rows.Row> rows, List<Rows.Row> comments) {
    static final int ROWS = 300;
    private static final int CELLS = 200_000;
    private static final int COMMENTS = 2_000;

    static Sample of(Rows file) {
        List<Rows.Row> rows = new ArrayList<>();
        List<Rows.Row> comments = new ArrayList<>();
        int[] cells = {0};
        file.forEachWhile(row -> {
            if (!row.isComment()) {
                cells[0] += row.cells().size();
                rows.add(row);
            } else if (comments.size() < COMMENTS && row.text().length() < 1_000) {
                comments.add(row);
            }
            return rows.size() < ROWS && cells[0] < CELLS;
        });
        return new Sample(rows, comments);
    }

    /** The rows and comments above a line, in the file's order. */
    List<Rows.Row> above(long line) {
        return Stream.concat(rows.stream(), comments.stream())
                .filter(row -> row.line() < line)
                .sorted(Comparator.comparingLong(Rows.Row::line))
                .toList();
    }
}
