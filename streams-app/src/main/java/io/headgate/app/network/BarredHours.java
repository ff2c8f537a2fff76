package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Node;
import io.headgate.app.site.layout.TimeSpan;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The local hours in which a link may not run. They begin on each of the days, and may go on past midnight.
 *
 * @param from in minutes from the day's start by the clock, as is {@code until}
 * @param words as the site file has them
 */
record BarredHours(String link, Set<DayOfWeek> days, int from, int until, String words) {
    private static final int DAY = 24 * 60;
    private static final String DASH = "\\s*[-\u2013]\\s*";
    private static final Pattern HOURS = Pattern.compile("(\\d\\d?):([0-5]\\d)" + DASH + "(\\d\\d?):([0-5]\\d)");

    static BarredHours read(String link, Node entry) {
        if (entry.find("hours").isEmpty() && entry.find("days").isEmpty()) {
            throw entry.fault("it does not say when " + quote(link) + " is barred.", "Give hours, days or both.");
        }
        List<Node> listed = entry.find("days")
                .map(days -> days.isList() ? days.items() : List.of(days))
                .orElse(List.of());
        Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
        listed.forEach(range -> days.addAll(daysOf(range)));
        if (entry.find("days").isPresent() && days.isEmpty()) {
            throw entry.get("days").fault("days is empty.", "Name some, or leave it out for every day.");
        }
        String hours = entry.find("hours").map(Node::text).orElse("00:00-24:00");
        Matcher times = HOURS.matcher(hours);
        int from = times.matches() ? minutes(times, 1) : DAY;
        int until = times.matches() ? minutes(times, 3) : DAY;
        if (from >= DAY || until > DAY || from == until) {
            throw entry.get("hours").fault(quote(hours) + " is not a span of hours.", "Write it like \"22:00-06:00\".");
        }
        return new BarredHours(
                link,
                days.isEmpty() ? EnumSet.allOf(DayOfWeek.class) : days,
                from,
                until < from ? until + DAY : until,
                hours + " on "
                        + (days.isEmpty()
                                ? "every day"
                                : listed.stream().map(Node::text).collect(Collectors.joining(", "))));
    }

    private static int minutes(Matcher times, int group) {
        return 60 * Integer.parseInt(times.group(group)) + Integer.parseInt(times.group(group + 1));
    }

    private static Set<DayOfWeek> daysOf(Node given) {
        Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
        for (String range : given.text().split(",", -1)) {
            String[] ends = range.strip().split(DASH, 2);
            DayOfWeek last = day(given, ends[ends.length - 1]);
            for (DayOfWeek day = day(given, ends[0]); day != last; day = day.plus(1)) {
                days.add(day);
            }
            days.add(last);
        }
        return days;
    }

    private static DayOfWeek day(Node given, String name) {
        return Stream.of(DayOfWeek.values())
                .filter(day -> name.length() >= 3 && day.name().startsWith(name.toUpperCase(Locale.ROOT)))
                .findFirst()
                .orElseThrow(() -> given.fault(
                        quote(name) + " is not a day of the week.", "Write days like mon-fri or [sat, sun]."));
    }

    /** Each whole stretch that has a part of this time. */
    Stream<TimeSpan> touching(TimeSpan time, ZoneId zone) {
        return new LocalDays(zone)
                .touching(new TimeSpan(time.from().minus(Duration.ofHours(26)), time.until())).stream()
                        .filter(day -> days.contains(day.getDayOfWeek()))
                        .map(day -> new TimeSpan(
                                instant(day.atStartOfDay().plusMinutes(from), zone, false),
                                instant(day.atStartOfDay().plusMinutes(until), zone, true)))
                        .filter(time::overlaps);
    }

    /** A time that the clocks skip is the moment at which they do. One that they repeat is barred both times. */
    private static Instant instant(LocalDateTime local, ZoneId zone, boolean isEnd) {
        ZoneOffsetTransition change = zone.getRules().getTransition(local);
        if (change == null) {
            return local.atZone(zone).toInstant();
        }
        boolean second = isEnd && !local.equals(change.getDateTimeAfter());
        return change.isGap()
                ? change.getInstant()
                : local.toInstant(second ? change.getOffsetAfter() : change.getOffsetBefore());
    }
}
