package io.headgate.app.tariff;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Node;
import io.headgate.solvers.Wording;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Month;
import java.time.MonthDay;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads seasons, weekdays and hours as a tariff in YAML writes them. */
record TimesReader(Map<String, Season> seasons) {
    static final List<String> KEYS = List.of("season", "days", "hours", "times");

    private static final String TIME = "([01]?\\d|2[0-4])(?::([0-5]\\d))?";
    private static final String DASH = " ?(?:-|\u2013|to) ?";
    private static final Pattern HOURS = Pattern.compile(TIME + DASH + TIME);
    private static final Pattern DATES = Pattern.compile("(\\d\\d-\\d\\d)" + DASH + "(\\d\\d-\\d\\d)");
    private static final Pattern NAMES = Pattern.compile("([a-z]+)(?:(?: ?[-\u2013] ?| to )([a-z]+))?");

    static TimesReader read(Node seasons) {
        return new TimesReader(seasons.values(new TimesReader(Map.of())::season));
    }

    /** One value, or a list of them. */
    static List<Node> each(Node node) {
        if (node.isList() && node.items().isEmpty()) {
            throw node.fault("the list is empty.", "Give at least one entry, or leave the key out.");
        }
        return node.isList() ? node.items() : List.of(node);
    }

    /** From an entry's season, days and hours, or from the several sets of those under its {@code times}. */
    Times times(Node entry) {
        if (entry.find("times").isEmpty()) {
            return new Times(List.of(part(entry)));
        }
        if (Stream.of("season", "days", "hours").anyMatch(key -> entry.find(key).isPresent())) {
            throw entry.fault("it has both times and its own season, days or hours.", "Put them all under times.");
        }
        return new Times(each(entry.get("times")).stream()
                .map(one -> part(one.allow("season", "days", "hours")))
                .toList());
    }

    private Times.Part part(Node entry) {
        BitSet minutes = new BitSet();
        entry.find("hours")
                .ifPresentOrElse(
                        hours -> each(hours).forEach(one -> minutes.or(minutes(one))),
                        () -> minutes.set(0, Times.DAY_MINUTES));
        return new Times.Part(
                entry.find("season").map(this::season).orElse(Season.ALL_YEAR),
                entry.find("days").map(TimesReader::days).orElse(Times.EVERY_DAY),
                minutes);
    }

    private static BitSet minutes(Node node) {
        Matcher hours = HOURS.matcher(node.text());
        if (hours.matches()) {
            int from = minute(hours.group(1), hours.group(2));
            int to = minute(hours.group(3), hours.group(4));
            if (from < Times.DAY_MINUTES && to <= Times.DAY_MINUTES && (from != to || from == 0)) {
                return Season.cyclic(from, to, Times.DAY_MINUTES);
            }
        }
        throw node.fault(
                Wording.quote(node.text()) + " is not a span of hours.",
                "Write it like \"08:30-12:00\", and several as a list.");
    }

    private static int minute(String hour, @Nullable String minute) {
        return 60 * Integer.parseInt(hour) + (minute == null ? 0 : Integer.parseInt(minute));
    }

    private static Set<DayOfWeek> days(Node list) {
        Set<DayOfWeek> days = EnumSet.noneOf(DayOfWeek.class);
        for (Node node : each(list)) {
            String text = node.text()
                    .toLowerCase(Locale.ROOT)
                    .replace("weekdays", "mon-fri")
                    .replaceAll("weekends?", "sat-sun");
            Matcher names = NAMES.matcher(text);
            if (!names.matches()) {
                throw node.fault(
                        Wording.quote(node.text()) + " names no days.", "Write them like mon-fri, or [sat, sun].");
            }
            days.addAll(Times.days(
                    day(node, names.group(1)), day(node, requireNonNullElse(names.group(2), names.group(1)))));
        }
        return days;
    }

    Season season(Node list) {
        return each(list).stream()
                .map(node -> season(node, node.text()))
                .reduce(Season::and)
                .orElseThrow();
    }

    /** One of the tariff's seasons, a month, a span of months or a span of dates. */
    Season season(Node place, String text) {
        Season named = seasons.get(text);
        if (named != null) {
            return named;
        }
        Matcher dates = DATES.matcher(text);
        Matcher names = NAMES.matcher(text.toLowerCase(Locale.ROOT));
        if (dates.matches()) {
            return Season.between(date(place, dates.group(1)), date(place, dates.group(2)));
        }
        if (names.matches() && named(Month.values(), names.group(1)).isPresent()) {
            return Season.months(
                    month(place, names.group(1)), month(place, requireNonNullElse(names.group(2), names.group(1))));
        }
        throw place.fault(
                Wording.quote(text) + " is not a season.",
                (seasons.isEmpty() ? "" : Wording.suggest(text, seasons.keySet()) + " ")
                        + "A season is written like may-oct or \"06-15 to 09-14\", and may be named under seasons.");
    }

    private static MonthDay date(Node place, String text) {
        try {
            return MonthDay.parse("--" + text);
        } catch (DateTimeException e) {
            throw place.fault("no year has the day " + Wording.quote(text) + ".", "Write the month first, like 06-15.");
        }
    }

    static DayOfWeek day(Node place, String name) {
        return named(DayOfWeek.values(), name)
                .orElseThrow(() -> place.fault(
                        Wording.quote(name) + " is not a day of the week.",
                        "Use mon, tue, wed, thu, fri, sat or sun."));
    }

    static Month month(Node place, String name) {
        return named(Month.values(), name)
                .orElseThrow(() ->
                        place.fault(Wording.quote(name) + " is not a month.", "Use its name, like jan or january."));
    }

    private static <E extends Enum<E>> Optional<E> named(E[] all, String name) {
        return Stream.of(all)
                .filter(one -> name.length() >= 3 && one.name().startsWith(name.toUpperCase(Locale.ROOT)))
                .findFirst();
    }
}
