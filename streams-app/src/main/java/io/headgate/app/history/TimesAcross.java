package io.headgate.app.history;

import io.headgate.app.input.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A table whose hours or times run across its columns, turned into one with a row for each value. */
final class TimesAcross implements Rows {
    private static final int FEWEST_COLUMNS = 3;
    /** Beside a column of dates, columns named 1, 2, 3 or H1, H2, H3 are hours only if they make up a day. */
    private static final Pattern SAYS_HOUR = Pattern.compile("(?i)(he|hour|hora|ora|stunde|heure|uur).*|.*(:|q\\d).*");

    private final Path file;
    private final Rows rows;
    private final Row header;
    private final List<Integer> times;
    private final List<Integer> labels;
    private final String day;
    private final int nameAt;

    private TimesAcross(Path file, Rows rows, Row header, List<Integer> times, Row first, String day) {
        this.file = file;
        this.rows = rows;
        this.header = header;
        this.times = times;
        this.day = day;
        labels = IntStream.range(0, times.get(0)).boxed().toList();
        // A single label is the series' name, whatever stands over it. Several are left to be told apart by their
        // names.
        List<Integer> words = labels.stream()
                .filter(at -> !first.cell(at).isEmpty()
                        && Stamp.parse(first.cell(at)).isEmpty()
                        && !Heading.isUnit(first.cell(at)))
                .toList();
        nameAt = words.size() == 1 && (labels.size() == 1 || !Numbers.isNumber(first.cell(words.get(0))))
                ? words.get(0)
                : -1;
    }

    static Optional<Rows> of(Path file, Rows rows, Sample sample) {
        for (int at = 0; at + 1 < sample.rows().size(); at++) {
            Row header = sample.rows().get(at);
            Row first = sample.rows().get(at + 1);
            boolean stamped = header.cells().size() > FEWEST_COLUMNS
                    && header.cells().stream()
                            .skip(header.cells().size() - (long) FEWEST_COLUMNS)
                            .allMatch(TimesAcross::isTime);
            List<Integer> times = stamped
                    ? IntStream.range(0, header.cells().size())
                            .filter(one -> isTime(header.cell(one)))
                            .boxed()
                            .toList()
                    : hoursIn(header);
            if (times.size() >= FEWEST_COLUMNS
                    && times.get(0) > 0
                    && times.stream().anyMatch(one -> Cells.isAmount(first.cell(one)))
                    && times.stream().noneMatch(one -> isTime(first.cell(one)))
                    && header.cells().stream()
                            .limit(times.get(0))
                            .noneMatch(cell -> isTime(cell) || Numbers.isNumber(cell))) {
                return turned(file, rows, sample, header, first, times, stamped);
            }
            if (isOrdinaryData(header) && isOrdinaryData(first)) {
                break;
            }
        }
        return Optional.empty();
    }

    private static Optional<Rows> turned(
            Path file, Rows rows, Sample sample, Row header, Row first, List<Integer> times, boolean stamped) {
        Optional<Stamp> own = first.cells().stream()
                .limit(times.get(0))
                .flatMap(cell -> Stamp.parse(cell).stream())
                .findFirst();
        if (own.isPresent() || stamped) {
            boolean hours = IntStream.of(1, 2, 4).anyMatch(perHour -> Math.abs(times.size() - 24 * perHour) <= perHour)
                    || SAYS_HOUR.matcher(header.cell(times.get(0))).matches();
            boolean daily = sample.rows().stream()
                    .filter(row -> row.line() > header.line())
                    .flatMap(row -> row.cells().stream().limit(times.get(0)))
                    .flatMap(cell -> Stamp.parse(cell).stream())
                    .allMatch(stamp -> stamp.sinceMidnight().isZero());
            return (stamped ? own.isEmpty() : hours && daily)
                    ? Optional.of(new TimesAcross(file, rows, header, times, first, ""))
                    : Optional.empty();
        }
        // Numbered channels above an ordinary table are no hours.
        if (sample.rows().stream().anyMatch(row -> row.line() > header.line() && isOrdinaryData(row))) {
            return Optional.empty();
        }
        List<String> days = sample.above(header.line()).stream()
                .flatMap(row -> row.cells().stream())
                .map(cell -> cell.replaceFirst("(?i)^(delivery |operating |trading |market )?(date|day):? ", ""))
                .filter(cell -> isTime(cell) && !cell.contains(":"))
                .distinct()
                .toList();
        if (days.size() != 1) {
            throw new BadInputException(
                    file + ":" + header.line(),
                    "hours run across the columns, but " + (days.isEmpty() ? "no date stands" : "several dates stand")
                            + " above them.",
                    "Add a column with the date of each row.");
        }
        return Optional.of(new TimesAcross(file, rows, header, times, first, days.get(0)));
    }

    private static boolean isOrdinaryData(Row row) {
        return (Times.isCount(row.cell(0)) || row.cells().stream().anyMatch(TimesAcross::isTime))
                && row.cells().stream().anyMatch(Cells::isAmount);
    }

    private static boolean isTime(String cell) {
        return Stamp.parse(cell).isPresent();
    }

    /** The run of columns that count up from the first hour, or that are all times of day. */
    private static List<Integer> hoursIn(Row header) {
        List<Integer> run = new ArrayList<>();
        int before = -1;
        for (int at = 0; at < header.cells().size(); at++) {
            int number = DayPeriods.numberOf(header.cell(at));
            boolean counts = number >= 0 && (run.isEmpty() ? number <= 1 : number >= before && number <= before + 2);
            if (counts || Stamp.parseClock(header.cell(at)).isPresent()) {
                run.add(at);
                before = number;
            } else if (!run.isEmpty()) {
                break;
            }
        }
        return run.stream().map(header::cell).distinct().count() >= Math.max(FEWEST_COLUMNS, run.size() - 4L)
                ? run
                : List.of();
    }

    @Override
    public boolean looksEuropean() {
        return rows.looksEuropean();
    }

    @Override
    public void forEachWhile(Predicate<Row> action) {
        rows.forEachWhile(row -> {
            if (row.line() < header.line() || row.isComment()) {
                return action.test(row);
            }
            if (row.line() == header.line()) {
                return action.test(new Row(row.line(), names()));
            }
            if (row.cells().equals(header.cells())) {
                return true;
            }
            if (!day.isEmpty() && row.cells().stream().anyMatch(TimesAcross::isTime)) {
                // Another day's title: its rows must not be read under the first day's date.
                throw new BadInputException(
                        file + ":" + row.line(),
                        "a second day's table begins here.",
                        "Put each day in a file of its own, or add a column with the date of each row.");
            }
            return times.stream()
                    .filter(at -> !Cells.isBlank(row.cell(at)))
                    .allMatch(at -> action.test(new Row(row.line(), cells(row, at))));
        });
    }

    private List<String> names() {
        String first = header.cell(times.get(0));
        String last = header.cell(times.get(times.size() - 1));
        boolean ending = first.regionMatches(true, 0, "he", 0, 2) || last.equals("24:00");
        String time = isTime(first)
                ? "time"
                : ending ? "hour ending" : times.size() > 25 && !first.contains("Q") ? "period" : "hour";
        List<String> names = new ArrayList<>();
        labels.forEach(at -> names.add(at == nameAt ? "tag" : header.cell(at)));
        if (!day.isEmpty()) {
            names.add("date");
        }
        names.addAll(List.of(time, "value", "unit"));
        return names;
    }

    private List<String> cells(Row row, int at) {
        Heading heading = Heading.of(row.cell(nameAt), false);
        boolean hasUnit = Heading.isUnit(heading.unit());
        List<String> cells = new ArrayList<>();
        labels.forEach(label -> cells.add(label == nameAt && hasUnit ? heading.name() : row.cell(label)));
        if (!day.isEmpty()) {
            cells.add(day);
        }
        cells.addAll(List.of(header.cell(at), row.cell(at)));
        if (hasUnit) {
            cells.add(heading.unit());
        }
        return cells;
    }
}
