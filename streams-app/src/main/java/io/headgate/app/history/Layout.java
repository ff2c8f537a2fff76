package io.headgate.app.history;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.PriceUnit;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a table's header, times and values are, as its first rows show. A table is wide, with a column for each series,
 * or long, with a row for each value.
 *
 * @param bodyLine the line after which the data begins
 * @param units by column, from a row under the header; empty where it says nothing
 * @param clockAt the column with the time of day if that is apart from the date, or -1
 * @param text the columns that hold words or codes, not values
 */
record Layout(Rows.Row header, long bodyLine, List<String> units, int timeAt, int clockAt, Set<Integer> text) {
    private static final int SAMPLE_ROWS = 300;
    private static final int SAMPLE_CELLS = 200_000;
    private static final Pattern TIME_NAME =
            Pattern.compile("(?i)(date|time|datum|zeit|fecha|hora|mtu|epoch|ts\\b|t$).*");
    /** A USGS file has a row of column types under its header, where n is a number. */
    private static final Pattern COLUMN_TYPE = Pattern.compile("\\d*[sdn]");

    static Layout of(Path file, Rows rows, boolean countsHours) {
        List<Rows.Row> sample = new ArrayList<>();
        int[] cells = {0};
        rows.forEachWhile(row -> {
            cells[0] += row.cells().size();
            return sample.add(row) && sample.size() < SAMPLE_ROWS && cells[0] < SAMPLE_CELLS;
        });
        Layout best = null;
        int most = 0;
        for (int at = 0; at < sample.size(); at++) {
            Rows.Row header = sample.get(at);
            if (!mayBeHeader(header) || (at > 0 && isUnder(sample.get(at - 1), header))) {
                continue;
            }
            boolean second = at + 1 < sample.size() && isUnder(header, sample.get(at + 1));
            List<Rows.Row> body = sample.stream()
                    .skip(at + (second ? 2L : 1L))
                    .takeWhile(row -> row.cells().equals(header.cells())
                            || row.cells().size() < header.cells().size()
                            || !mayBeHeader(row))
                    .toList();
            int timeAt = countsHours ? 0 : timeColumn(header, body);
            int count = (int) body.stream()
                    .filter(row -> countsHours ? Numbers.isNumber(row.cell(0)) : isTime(header, row, timeAt))
                    .count();
            if (count > most) {
                most = count;
                best = of(header, second ? sample.get(at + 1) : null, body, timeAt);
            }
        }
        if (best == null) {
            throw new BadInputException(
                    file.toString(),
                    "there is no header with times under it in the first " + SAMPLE_ROWS + " rows.",
                    "Start the table with a line like time,tank-1 [m3] and write times like 2026-03-01 14:00. Give --start if the first column counts hours.");
        }
        return best;
    }

    private static Layout of(Rows.Row header, Rows.@Nullable Row second, List<Rows.Row> body, int timeAt) {
        boolean types = second != null && second.cells().stream().allMatch(COLUMN_TYPE.asMatchPredicate());
        List<Integer> columns =
                IntStream.range(0, header.cells().size()).boxed().toList();
        int clockAt = columns.stream()
                .filter(at -> 2
                                * body.stream()
                                        .filter(row -> Stamp.isClock(row.cell(at)))
                                        .count()
                        > body.size())
                .findFirst()
                .orElse(-1);
        Set<Integer> text = columns.stream()
                .filter(at -> (second != null && types)
                        ? !second.cell(at).endsWith("n")
                        : body.stream().noneMatch(row -> Numbers.isNumber(row.cell(at)))
                                && body.stream().anyMatch(row -> !Numbers.isMissing(row.cell(at))))
                .collect(Collectors.toSet());
        List<String> units = columns.stream()
                .map(at -> second == null || types ? "" : second.cell(at).replaceAll("^-+$|^[\\[(]|[\\])]$", ""))
                .toList();
        return new Layout(header, requireNonNullElse(second, header).line(), units, timeAt, clockAt, text);
    }

    private static boolean mayBeHeader(Rows.Row row) {
        List<String> filled =
                row.cells().stream().filter(cell -> !cell.isEmpty()).toList();
        return (filled.size() > 1 || (row.cells().size() == 2 && !Numbers.isNumber(row.cell(1))))
                && filled.stream().noneMatch(cell -> Stamp.parse(cell).isPresent())
                && (filled.stream().noneMatch(Numbers::isNumber)
                        || filled.stream().anyMatch(TIME_NAME.asMatchPredicate()));
    }

    /** Whether the second row gives the first one's units or types, or underlines it. */
    private static boolean isUnder(Rows.Row header, Rows.Row row) {
        return mayBeHeader(header)
                && mayBeHeader(row)
                && row.cells().size() <= header.cells().size()
                && (row.cells().stream().allMatch(COLUMN_TYPE.asMatchPredicate())
                        || row.cells().stream()
                                .skip(1)
                                .anyMatch(cell -> cell.matches("%|-+|\\[.+]")
                                        || PriceUnit.parse(cell).isPresent()
                                        || Stream.of(Dimension.values())
                                                .anyMatch(dimension -> !Double.isNaN(
                                                        dimension.convert(1, cell.replaceAll("[()]", ""))))));
    }

    private static int timeColumn(Rows.Row header, List<Rows.Row> body) {
        return IntStream.range(0, header.cells().size())
                .filter(at -> body.stream().limit(20).anyMatch(row -> isTime(header, row, at)))
                .boxed()
                .min(Comparator.comparing(
                        at -> !TIME_NAME.matcher(header.cell(at)).matches()))
                .orElse(-1);
    }

    private static boolean isTime(Rows.Row header, Rows.Row row, int at) {
        return Stamp.parse(row.cell(at)).isPresent()
                || (Times.isCount(row.cell(at))
                        && TIME_NAME.matcher(header.cell(at)).matches());
    }

    /** The first column with one of these names, whatever its case, spaces and unit, or -1. */
    int find(String... names) {
        List<String> plain = header.cells().stream()
                .map(name -> name.toLowerCase(Locale.ROOT).replaceAll("[\\[(].*|[ _-]", ""))
                .toList();
        return Stream.of(names)
                .mapToInt(plain::indexOf)
                .filter(at -> at >= 0)
                .findFirst()
                .orElse(-1);
    }

    String timeOf(Rows.Row row) {
        return clockAt < 0 ? row.cell(timeAt) : row.cell(timeAt).replace("T00:00", "") + " " + row.cell(clockAt);
    }
}
