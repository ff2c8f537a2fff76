package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Hours or shorter periods that are numbered within their day. On a day when the clocks change, some markets count the
 * periods as they pass, to 23 or 25, and others name them by the clock. The numbers on that day tell which.
 */
final class DayPeriods {
    private static final Pattern NUMBER = Pattern.compile(
            "(?i)(?:(?:he?|hour(?: ending)?|hora|ora|stunde|heure|uur|period|sp)[ _]?)?(\\d{1,3})(?:\\.0)?(?: ?[abx*]|q([1-4]))?");
    private static final Pattern PERIOD_NAME =
            Pattern.compile(".*(period|interval|quarter|half).*|sp|mtu|ptu|isp|slot|block|position|time|zeit");
    private static final int DAY_MINUTES = 24 * 60;
    private static final Map<Integer, Integer> MINUTES_BY_HOURLY_COUNT = Map.of(2, 30, 4, 15, 6, 10, 12, 5);

    private final Table table;
    private final Times times;
    private final TimeAxis.Parts parts;
    private final IntSummaryStatistics numbers = new IntSummaryStatistics();
    private final IntSummaryStatistics subdivisions = new IntSummaryStatistics();
    /** For each day on which the clocks change, how often each number occurs, in the order of first appearance. */
    private final Map<LocalDate, Map<Integer, Integer>> changeDays = new HashMap<>();

    private final int first;
    private final int minutes;
    private final int subdivisionMinutes;

    DayPeriods(Table table, Times times, TimeAxis.Parts parts, boolean ending) {
        this.table = table;
        this.times = times;
        this.parts = parts;
        table.forEach(this::survey);
        minutes = minutes();
        first = first(ending);
        subdivisionMinutes =
                subdivisions.getMax() <= 1 && table.options.periodMinutes() == null ? 0 : subdivisionMinutes();
        table.notes.add(quote(name()) + " numbers periods of " + minutes + " minutes, and number " + first
                + " starts at midnight.");
    }

    /** The number in a cell such as 7, HE07, 2A or H7Q3, or -1. */
    static int numberOf(String text) {
        Matcher match = NUMBER.matcher(text);
        return match.matches() ? Integer.parseInt(match.group(1)) : -1;
    }

    private String name() {
        return table.layout.name(parts.number());
    }

    /** The quarter or other part of its hour that a row is for, from 1, or 0 if hours have no parts. */
    private int subdivisionOf(Rows.Row row) {
        Matcher match = NUMBER.matcher(row.cell(parts.number()));
        return Math.max(
                0,
                numberOf(match.matches() && match.group(2) != null ? match.group(2) : row.cell(parts.subdivision())));
    }

    private void survey(Rows.Row row) {
        int number = numberOf(row.cell(parts.number()));
        String text = row.cell(parts.date());
        if (number < 0 || (Stamp.parse(text).isEmpty() && !Times.isCount(text))) {
            return;
        }
        numbers.accept(number);
        subdivisions.accept(subdivisionOf(row));
        try {
            Times.Local date = times.local(table.place(row), text);
            LocalDate day = date.time().toLocalDate();
            if (minutesIn(day, times.zoneOf(table.place(row), text, date)) != DAY_MINUTES) {
                changeDays.computeIfAbsent(day, any -> new LinkedHashMap<>()).merge(number, 1, Integer::sum);
            }
        } catch (CellFault fault) {
            // The row is refused, with its place, when it is read.
        }
    }

    private static long minutesIn(LocalDate day, ZoneId zone) {
        return Duration.between(day.atStartOfDay(zone), day.plusDays(1).atStartOfDay(zone))
                .toMinutes();
    }

    private int minutes() {
        Integer given = table.options.periodMinutes();
        int highest = numbers.getMax();
        if (subdivisions.getMax() > 0) {
            return 60;
        }
        if (given != null) {
            table.options.use().mark("--period-minutes");
            return given;
        }
        if (highest <= 25 && !Names.is(name(), PERIOD_NAME) && table.layout.hasHeader()) {
            return 60;
        }
        if (highest <= 50 && Names.plain(name()).matches("settlementperiod|.*halfhour.*")) {
            return 30;
        }
        return IntStream.of(60, 30, 15, 10, 5)
                .filter(length -> highest * length >= 23 * 60 && highest * length <= 25 * 60)
                .findFirst()
                .orElseThrow(() -> askLength(name(), highest, "day"));
    }

    private int subdivisionMinutes() {
        table.options.use().mark("--period-minutes");
        return Optional.ofNullable(table.options.periodMinutes())
                .or(() -> Optional.ofNullable(MINUTES_BY_HOURLY_COUNT.get(subdivisions.getMax())))
                .orElseThrow(() -> askLength(
                        table.layout.name(Math.max(parts.subdivision(), parts.number())),
                        subdivisions.getMax(),
                        "hour"));
    }

    private BadInputException askLength(String column, int highest, String whole) {
        return new BadInputException(
                table.place(table.layout.header()),
                quote(column) + " counts to " + highest + ", which is no whole " + whole
                        + ", so the length of a period is unknown.",
                "Give it with --period-minutes, such as --period-minutes 30.");
    }

    private int first(boolean ending) {
        Integer given = table.options.firstHour();
        if (given != null) {
            table.options.use().mark("--first-hour");
            return given;
        }
        if (ending) {
            return 1;
        }
        if (numbers.getMin() == 0 || parts.minute() >= 0 || Names.plain(name()).matches(".*(beginning|start).*")) {
            return numbers.getMax() >= DAY_MINUTES / minutes && numbers.getMin() > 0 ? 1 : 0;
        }
        if (numbers.getMin() == 1 || numbers.getMax() >= DAY_MINUTES / minutes || Names.is(name(), PERIOD_NAME)) {
            return 1;
        }
        throw new BadInputException(
                table.place(table.layout.header()),
                quote(name()) + " runs from " + numbers.getMin() + " to " + numbers.getMax()
                        + ". Is the hour that starts at midnight number 0 or 1?",
                "Say which with --first-hour 0 or --first-hour 1.");
    }

    Duration length() {
        return Duration.ofMinutes(subdivisionMinutes == 0 ? minutes : subdivisionMinutes);
    }

    /** When a row's period starts. */
    Instant start(String place, Rows.Row row, Times.Local date, @Nullable Instant previous) {
        String text = row.cell(parts.date()) + " " + row.cell(parts.number());
        int number = numberOf(row.cell(parts.number()));
        if (number < 0) {
            throw new CellFault(
                    quote(row.cell(parts.number())) + " is not the number of an hour or a period.", "Write it like 7.");
        }
        LocalDate day = date.time().toLocalDate();
        ZoneId zone = times.zoneOf(place, text, date);
        long within = (long) Math.max(0, subdivisionOf(row) - 1) * subdivisionMinutes
                + Math.max(0, numberOf(row.cell(parts.minute())));
        long elapsed = (long) (number - first) * minutes + within;
        long dayMinutes = minutesIn(day, zone);
        if (elapsed >= Math.max(dayMinutes, DAY_MINUTES)) {
            throw new CellFault(
                    "there is no period " + number + " on " + day + " in " + zone + ".",
                    "If the clocks change on that day, give the region with --zone. Otherwise check --first-hour.");
        }
        if (dayMinutes != DAY_MINUTES) {
            ZoneOffsetTransition change = zone.getRules()
                    .nextTransition(day.atStartOfDay(zone).toInstant().minusSeconds(1));
            if (!followsClock(day, change)) {
                return day.atStartOfDay(zone).plusMinutes(elapsed).toInstant();
            }
            if (elapsed >= DAY_MINUTES) {
                return change.getInstant().plus(Duration.ofMinutes(elapsed - DAY_MINUTES));
            }
        }
        return times.instant(
                place, text, new Times.Local(day.atStartOfDay().plusMinutes(elapsed), zone), Duration.ZERO, previous);
    }

    private boolean followsClock(LocalDate day, ZoneOffsetTransition change) {
        Map<Integer, Integer> counts = changeDays.getOrDefault(day, Map.of());
        int last = first + DAY_MINUTES / minutes - 1;
        LocalDateTime affected = change.isGap() ? change.getDateTimeBefore() : change.getDateTimeAfter();
        int changed =
                first + (int) Duration.between(day.atStartOfDay(), affected).toMinutes() / minutes;
        if (change.isGap()) {
            return counts.containsKey(last) || (!counts.containsKey(changed) && counts.containsKey(first));
        }
        if (counts.containsKey(last + 1)) {
            // Some call the repeated hour 25, and list it in its place.
            List<Integer> order = List.copyOf(counts.keySet());
            int at = order.indexOf(last + 1);
            return at > 0 && order.get(at - 1) == changed && order.indexOf(changed + 1) == at + 1;
        }
        return counts.containsKey(last)
                || counts.getOrDefault(changed, 0) > counts.getOrDefault(first, Integer.MAX_VALUE);
    }
}
