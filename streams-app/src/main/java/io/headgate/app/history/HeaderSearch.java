package io.headgate.app.history;

import io.headgate.app.input.BadInputException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds where a table's data begins, among titles, notes and tables of metadata. */
final class HeaderSearch {
    private static final int MOST_HEADER_ROWS = 8;
    private static final Pattern ENDS_IN_TIME = Pattern.compile(".*(date|time)");

    private final Sample sample;
    private final List<Rows.Row> rows;
    private final List<Boolean> wordy;
    private final boolean countsHours;

    private HeaderSearch(Sample sample, boolean countsHours) {
        this.sample = sample;
        this.countsHours = countsHours;
        rows = sample.rows();
        wordy = rows.stream().map(HeaderSearch::mayBeHeader).toList();
    }

    static Layout layoutOf(Path file, Sample sample, boolean countsHours) {
        HeaderSearch search = new HeaderSearch(sample, countsHours);
        return search.underHeader()
                .or(search::withoutHeader)
                .orElseThrow(
                        () -> new BadInputException(
                                file.toString(),
                                "there is no column of times in the first " + Sample.ROWS + " rows.",
                                "Start the table with a line like time,tank-1 [m3] and write times like 2026-03-01 14:00. Give --start if the first column counts hours."));
    }

    static boolean mayBeHeader(Rows.Row row) {
        List<String> filled =
                row.cells().stream().filter(cell -> !cell.isEmpty()).toList();
        return (filled.size() > 1 || (row.cells().size() == 2 && !Numbers.isNumber(row.cell(1))))
                && filled.stream().noneMatch(cell -> Stamp.parse(cell).isPresent() || Times.isEpoch(cell))
                && (filled.stream().noneMatch(Numbers::isNumber)
                        || filled.stream().anyMatch(cell -> Names.isOfTime(cell) || Names.is(cell, ENDS_IN_TIME)));
    }

    /** The table is the one with the most times under a row of words. */
    private Optional<Layout> underHeader() {
        int best = -1;
        int bestTimeAt = -1;
        long most = 1;
        for (int at = 0; at < rows.size(); at++) {
            if (wordy.get(at)) {
                Rows.Row header = rows.get(at);
                List<Rows.Row> body = bodyUnder(at);
                int timeAt = timeColumn(header, body);
                long count =
                        body.stream().filter(row -> isTime(header, row, timeAt)).count();
                if (count >= most) {
                    most = count;
                    best = at;
                    bestTimeAt = timeAt;
                }
            }
        }
        return best < 0 ? Optional.empty() : Optional.of(around(best, bestTimeAt));
    }

    private List<Rows.Row> bodyUnder(int at) {
        List<String> header = rows.get(at).cells();
        int end = at + 1;
        while (end < rows.size()
                && (!wordy.get(end)
                        || rows.get(end).cells().size() < header.size()
                        || rows.subList(Math.max(0, at - MOST_HEADER_ROWS), at + 1).stream()
                                .map(Rows.Row::cells)
                                .anyMatch(rows.get(end).cells()::equals)
                        || (end == at + 1 && HeaderRows.isUnits(rows.get(end))))) {
            end++;
        }
        return rows.subList(at + 1, end);
    }

    /** The header is the run of rows without times that this one is in. */
    private Layout around(int at, int timeAt) {
        Rows.Row found = rows.get(at);
        int first = at;
        while (first > 0
                && at - first < MOST_HEADER_ROWS
                && rows.get(first - 1).cells().size() > 1
                && rows.get(first - 1).cells().stream()
                        .noneMatch(cell -> Stamp.parse(cell).isPresent())) {
            first--;
        }
        int end = at + 1;
        while (!isTime(found, rows.get(end), timeAt)
                && (wordy.get(end) || rows.get(end).cells().stream().noneMatch(Numbers::isNumber))) {
            end++;
        }
        List<Rows.Row> body = rows.subList(end, rows.size()).stream()
                .filter(row ->
                        row.cells().stream().anyMatch(cell -> cell.chars().anyMatch(Character::isDigit)))
                .filter(row -> !mayBeHeader(row))
                .toList();
        return new HeaderRows(rows.subList(first, end), timeAt, body).layout();
    }

    private Optional<Layout> withoutHeader() {
        Rows.Row unnamed = new Rows.Row(0, List.of());
        int timeAt = timeColumn(unnamed, rows);
        List<Rows.Row> body =
                rows.stream().dropWhile(row -> !isTime(unnamed, row, timeAt)).toList();
        int width = body.stream().mapToInt(row -> row.cells().size()).max().orElse(0);
        if (width < 2) {
            return Optional.empty();
        }
        long line = body.get(0).line();
        List<Rows.Row> above = sample.above(line);
        if (!above.isEmpty()) {
            // A header may be written as a comment, or have numbers for names.
            Rows.Row last = above.get(above.size() - 1);
            if (last.cells().size() >= body.get(0).cells().size()
                    && !Numbers.isNumber(last.cell(timeAt))
                    && (!last.isComment() || Names.isOfTime(Names.plain(last.cell(timeAt))))) {
                return Optional.of(new HeaderRows(List.of(last), timeAt, body).layout());
            }
        }
        List<String> names = IntStream.rangeClosed(1, width)
                .mapToObj(number -> "column " + number)
                .toList();
        return Optional.of(new Layout(
                new Rows.Row(line, names),
                List.of(),
                line - 1,
                Collections.nCopies(width, ""),
                Set.of(),
                timeAt,
                body));
    }

    private int timeColumn(Rows.Row header, List<Rows.Row> body) {
        List<Rows.Row> first = body.stream().limit(20).toList();
        int width = header.cells().isEmpty()
                ? first.stream().mapToInt(row -> row.cells().size()).max().orElse(0)
                : header.cells().size();
        return IntStream.range(0, countsHours ? 1 : width)
                .filter(at -> countsHours || first.stream().anyMatch(row -> isTime(header, row, at)))
                .boxed()
                .min(Comparator.comparing(at -> !Names.isOfTime(header.cell(at))))
                .orElse(-1);
    }

    private boolean isTime(Rows.Row header, Rows.Row row, int at) {
        String cell = row.cell(at);
        return countsHours
                ? Numbers.isNumber(cell)
                : Stamp.parse(cell).isPresent()
                        || (Times.isCount(cell) && Names.isOfTime(header.cell(at)))
                        || (header.cells().isEmpty() && at == 0 && Times.isEpoch(cell));
    }
}
