package io.headgate.app.history;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A table with the year, the month and the day in columns of their own, with the whole date in the year's column. */
record DateInParts(Rows rows, long headerLine, int yearAt, int monthAt, int dayAt) implements Rows {
    private static final Pattern YEAR = Pattern.compile("year|yr|yyyy|jahr|ano|anno|annee|jaar");
    private static final Pattern MONTH = Pattern.compile("month|mon?|mm|monat|mes|mese|mois|maand");
    private static final Pattern DAY = Pattern.compile("day|dy|dd|tag|dia|giorno|jour|dag");
    private static final Pattern DATE = Pattern.compile("(19|20)\\d\\d-(0?[1-9]|1[0-2])-(0?[1-9]|[12]\\d|3[01])");

    /** Empty if the file has whole dates. Without a header, the parts must come first and from the year down. */
    static Optional<Rows> of(Rows rows, Sample sample) {
        List<DateInParts> candidates = new ArrayList<>();
        sample.rows().stream()
                .limit(Sample.ROWS / 3)
                .filter(row -> row.cells().stream().noneMatch(Numbers::isNumber))
                .forEach(row -> candidates.add(
                        new DateInParts(rows, row.line(), find(row, YEAR), find(row, MONTH), find(row, DAY))));
        candidates.add(new DateInParts(rows, 0, 0, 1, 2));
        return candidates.stream()
                .filter(parts -> sample.rows().stream()
                        .filter(parts::hasDate)
                        .findFirst()
                        .filter(row -> row.cells().stream()
                                .noneMatch(cell -> Stamp.parse(cell).isPresent() || Times.isEpoch(cell)))
                        .isPresent())
                .map(Rows.class::cast)
                .findFirst();
    }

    private static int find(Row header, Pattern name) {
        return IntStream.range(0, header.cells().size())
                .filter(at -> Names.is(header.cell(at), name))
                .findFirst()
                .orElse(-1);
    }

    private String dateOf(Row row) {
        return row.cell(yearAt) + "-" + row.cell(monthAt) + "-" + row.cell(dayAt);
    }

    private boolean hasDate(Row row) {
        return DATE.matcher(dateOf(row)).matches();
    }

    @Override
    public boolean looksEuropean() {
        return rows.looksEuropean();
    }

    @Override
    public void forEachWhile(Predicate<Row> action) {
        rows.forEachWhile(row -> {
            if (row.line() != headerLine && !hasDate(row)) {
                return action.test(row);
            }
            List<String> cells = new ArrayList<>(row.cells());
            cells.set(yearAt, row.line() == headerLine ? "date" : dateOf(row));
            cells.set(monthAt, "");
            cells.set(dayAt, "");
            return Rows.offer(row.line(), cells.stream(), action);
        });
    }
}
