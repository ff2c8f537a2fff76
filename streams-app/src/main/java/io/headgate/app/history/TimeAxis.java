package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns that together give the time of a row's values. */
final class TimeAxis {
    private static final int STEPS_SAMPLED = 200;
    private static final int LONGEST_BARE_DATE = "14-Jul-2026".length();

    /**
     * Columns, each -1 if there is none.
     *
     * @param date the date, which may have its time of day with it
     * @param number the number of the hour or period in its day
     * @param subdivision the number of the interval in its hour
     */
    record Parts(int date, int clock, int number, int subdivision, int minute, int millisecond, int zone) {
        List<Integer> all() {
            return Stream.of(date, clock, number, subdivision, minute, millisecond, zone)
                    .filter(at -> at >= 0)
                    .toList();
        }
    }

    /** @param written later than the start if the file stamps an interval at its end, and otherwise the same */
    record Time(Instant start, Instant written, ZoneId zone) {}

    private final Table table;
    private final Parts parts;
    private final Times times;
    private final boolean ending;
    private final @Nullable DayPeriods periods;
    private final Duration length;

    TimeAxis(Table table, Parts parts) {
        this.table = table;
        this.parts = parts;
        Layout layout = table.layout;
        String header = parts.all().stream()
                .filter(at -> at != parts.zone())
                .map(at -> layout.name(at) + " " + layout.units().get(at))
                .collect(Collectors.joining(" "))
                .strip();
        times = table.times(header, parts.date());
        String finest =
                layout.name(parts.number() >= 0 ? parts.number() : parts.clock() >= 0 ? parts.clock() : parts.date());
        ending = table.options.start() == null
                && (TimeColumns.isEnd(finest)
                        || (table.preamble.stampsEnds() && !TimeColumns.isStart(finest))
                        || (parts.clock() >= 0 && TimeColumns.isEnd(layout.name(parts.date()))))
                && !layout.mostly(parts.clock(), Stamp::isClockRange)
                && !layout.mostly(parts.date(), cell -> cell.contains(" - "))
                // A bare date that ends a period is commonly its last day, and not the midnight before.
                && (parts.clock() >= 0
                        || parts.number() >= 0
                        || layout.mostly(
                                parts.date(), cell -> cell.length() > LONGEST_BARE_DATE || Times.isCount(cell)));
        periods = parts.number() < 0 ? null : new DayPeriods(table, times, parts, ending);
        length = periods != null ? periods.length() : ending ? usualStep(finest) : Duration.ZERO;
        if (ending && periods == null) {
            table.notes.add(quote(finest) + " ends each interval, so a row covers the " + length.toMinutes()
                    + " minutes before its time.");
        }
        if (Names.plain(finest).equals("settlementdate")) {
            table.notes.add(
                    quote(finest)
                            + " is read as written. If it ends each interval, as in Australia's market, import it with --shift-minutes -5 or -30.");
        }
    }

    Parts parts() {
        return parts;
    }

    /** A key that two rows share if their times are written alike. */
    String textOf(Rows.Row row) {
        return parts.all().stream().map(row::cell).collect(Collectors.joining(" "));
    }

    /** {@code previous} is the time of the series' row before. */
    Time read(String place, Rows.Row row, @Nullable Time previous) {
        Times.Local local = local(place, row);
        Instant before = previous == null ? null : previous.start();
        if (periods != null) {
            Instant start = periods.start(place, row, local, before);
            return new Time(start, ending ? start.plus(length) : start, times.zoneOf(place, textOf(row), local));
        }
        String text =
                parts.clock() < 0 ? row.cell(parts.date()) : row.cell(parts.date()) + " " + row.cell(parts.clock());
        Instant start = times.instant(place, text, local, length, before);
        Instant end =
                length.toHours() <= 1 ? start.plus(length) : times.instant(place, text, local, Duration.ZERO, null);
        // An interval begins no earlier than the one before it ended, as when a market shortens its step.
        boolean shorter = previous != null
                && previous.written().isAfter(start)
                && previous.written().isBefore(end);
        if (previous != null && ending && end.equals(previous.written())) {
            return previous;
        }
        return new Time(
                previous != null && shorter ? previous.written() : start, end, times.zoneOf(place, text, local));
    }

    private Times.Local local(String place, Rows.Row row) {
        Times.Local local = times.local(place, row.cell(parts.date()));
        if (parts.clock() >= 0 && local.time().toLocalTime().equals(LocalTime.MIDNIGHT)) {
            local = atClock(place, local, row.cell(parts.clock()));
        }
        if (Numbers.isWhole(row.cell(parts.millisecond()))) {
            local = new Times.Local(
                    local.time().plus(Duration.ofMillis(Integer.parseInt(row.cell(parts.millisecond())))),
                    local.zone());
        }
        if (ending) {
            local = new Times.Local(roundedUp(local.time()), local.zone());
        }
        String zone = row.cell(parts.zone());
        if (local.zone() != null || zone.isEmpty()) {
            return local;
        }
        return new Times.Local(
                local.time(),
                Zones.ofCell(zone, local.time(), table.options.zone())
                        .orElseThrow(() -> new CellFault(
                                quote(zone) + " is not a known time zone.", "Write it like +01:00 or Europe/Rome.")));
    }

    /** An interval's end may be written as its last second, and a day's as its last minute. */
    private static LocalDateTime roundedUp(LocalDateTime end) {
        boolean isLast = end.getSecond() == 59
                ? end.getMinute() % 5 == 4
                : end.toLocalTime().equals(LocalTime.of(23, 59));
        return isLast ? end.truncatedTo(ChronoUnit.MINUTES).plusMinutes(1) : end;
    }

    private Times.Local atClock(String place, Times.Local date, String cell) {
        // Loggers write 0930, and a spreadsheet then drops the first zero.
        String text = Numbers.isWhole(cell) && cell.length() <= 4
                ? String.format(Locale.ROOT, "%d:%02d", Integer.parseInt(cell) / 100, Integer.parseInt(cell) % 100)
                : cell.isEmpty() ? "00:00" : cell.replaceFirst("^(\\d\\d?)\\.(\\d\\d)$", "$1:$2");
        Stamp clock = Stamp.parseClock(text)
                .orElseThrow(() -> new CellFault(quote(cell) + " is not a time of day.", "Write it like 14:00."));
        Times.Local local = times.withZoneOf(clock, place, date.time().plus(clock.sinceMidnight()));
        return local.zone() == null ? new Times.Local(local.time(), date.zone()) : local;
    }

    /** The commonest step between the first rows, and of equally common ones the shortest. */
    private Duration usualStep(String name) {
        NavigableSet<LocalDateTime> seen = new TreeSet<>();
        table.forEachWhile(row -> {
            try {
                seen.add(local(table.place(row), row).time());
            } catch (CellFault fault) {
                // The row is refused, with its place, when it is read.
            }
            return seen.size() <= STEPS_SAMPLED;
        });
        if (Names.plain(name).matches("he|(hour|hr).*") && seen.stream().allMatch(time -> time.getMinute() == 0)) {
            return Duration.ofHours(1);
        }
        Map<Duration, Integer> steps = new TreeMap<>();
        seen.stream().skip(1).forEach(time -> steps.merge(Duration.between(seen.lower(time), time), 1, Integer::sum));
        return steps.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElseThrow(() -> new BadInputException(
                        table.place(table.layout.header()),
                        quote(name) + " ends each interval, but one time does not tell an interval's length.",
                        "Add a column with the start, or call the column \"time\" and give --shift-minutes."));
    }
}
