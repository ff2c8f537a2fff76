package io.headgate.app.history;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.TextStyle;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A time as it is written, before the order of its date and its zone are known.
 *
 * @param fields the date's three numbers, in the order written
 * @param orders those that its spelling allows
 * @param offset null unless it is written in numbers
 * @param zoneName an abbreviation such as EDT, or empty
 */
record Stamp(
        int[] fields,
        Set<FileOptions.DateOrder> orders,
        Duration sinceMidnight,
        @Nullable ZoneOffset offset,
        String zoneName) {
    private static final int SHORTEST = 5;
    private static final int LONGEST = 100;
    private static final String CLOCK =
            "(?<hour>\\d\\d?)(?:[:.h]?(?<minute>\\d\\d)(?:[:.]?(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?)?(?: ?(?<half>[AaPp])\\.?[Mm]\\.?)?";
    private static final Pattern CLOCK_ALONE =
            Pattern.compile("(?=.*:)" + CLOCK + "(?: ?[A-Z]{1,4})?(?:[-+]\\d\\d:?\\d\\d)?");
    private static final Pattern CLOCK_RANGE =
            Pattern.compile("(\\d\\d?(?::\\d\\d)?)\\h*[-\u2013]\\h*\\d\\d?(?::\\d\\d)?");
    private static final Pattern FORM = Pattern.compile("(?:\\p{L}{2,9}\\.?,? (?=\\d+[-/. ]|\\p{L}))?"
            + "(?:(?<compact>(?:19|20)\\d{6})|(?<a>\\d{1,4}|\\p{L}{3,10})(?<mark>[-/. ]) ?(?<b>\\d\\d?|\\p{L}{3,10})(?:st|nd|rd|th)?[-/.,]? ?(?<![0-9])(?<c>\\d{1,4}))"
            + "(?:(?:T|,? +|[:_]|(?<=\\d{8}))" + CLOCK
            + " ?\\(?(?<zone>[A-Z]{1,4})?(?<offset>[-+](?:\\d\\d(?::?\\d\\d)?|(?<=[CT][-+])\\d(?::\\d\\d)?))?\\)?"
            + "(?:(?<=[-+]\\d\\d:?\\d\\d)(?: [A-Z]{3,4}| ?[\\[(][\\w/ ]+[\\])]))?)?(?: [-\u2013] .*)?");
    /** As Java and the date command print a time: Tue Jul 14 08:00:00 EDT 2026. */
    private static final Pattern YEAR_LAST =
            Pattern.compile("[A-Z][a-z]{2} ([A-Z][a-z]{2}) +(\\d\\d?) ([\\d:]{8}(?: \\S+)?) (\\d{4})");

    private static final Map<String, Integer> MONTHS = months();

    private static Map<String, Integer> months() {
        Map<String, Integer> months = new HashMap<>(Map.of("sept", 9));
        for (String language : List.of("en", "de", "fr", "es", "it", "pt", "nl")) {
            for (Month month : Month.values()) {
                for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT)) {
                    months.putIfAbsent(
                            month.getDisplayName(style, Locale.forLanguageTag(language))
                                    .replace(".", "")
                                    .toLowerCase(Locale.ROOT),
                            month.getValue());
                }
            }
        }
        return Map.copyOf(months);
    }

    /** A time of day, or the start of a range such as 00:00-01:00, on a day that means nothing. */
    static Optional<Stamp> parseClock(String text) {
        Matcher range = CLOCK_RANGE.matcher(text);
        if (range.matches()) {
            return parse("2000-01-01 " + range.group(1));
        }
        return text.length() < LONGEST && CLOCK_ALONE.matcher(text).matches()
                ? parse("2000-01-01 " + text)
                : Optional.empty();
    }

    static boolean isClockRange(String text) {
        return CLOCK_RANGE.matcher(text).matches();
    }

    /** An interval, such as a market's, is read as its start. */
    static Optional<Stamp> parse(String text) {
        if (text.length() < SHORTEST || text.length() > LONGEST) {
            return Optional.empty();
        }
        String spaced = text.replace('\u00A0', ' ').replace('\u202F', ' ');
        Matcher parts =
                FORM.matcher(text.charAt(0) > '9' ? YEAR_LAST.matcher(spaced).replaceFirst("$1 $2 $4 $3") : spaced);
        if (!parts.matches()) {
            return Optional.empty();
        }
        String compact = parts.group("compact");
        List<String> date = compact == null
                ? List.of(parts.group("a"), parts.group("b"), parts.group("c"))
                : List.of(compact.substring(0, 4), compact.substring(4, 6), compact.substring(6));
        int[] fields = date.stream()
                .mapToInt(field -> field.charAt(0) <= '9'
                        ? Integer.parseInt(field)
                        : MONTHS.getOrDefault(field.toLowerCase(Locale.ROOT), -1))
                .toArray();
        // Some markets flag the repeated hour with DST, which the order of the rows tells as well.
        String zone = requireNonNullElse(parts.group("zone"), "").replace("DST", "");
        int hour = number(parts.group("hour"));
        int minute = number(parts.group("minute"));
        int second = number(parts.group("second"));
        String half = parts.group("half");
        if (fields[0] < 0
                || fields[1] < 0
                || hour > (half == null ? 24 : 12)
                || minute > 59
                || second > 59
                || !(zone.isEmpty() || Zones.isAbbreviation(zone))) {
            return Optional.empty();
        }
        Duration clock = Duration.ofHours(half == null ? hour : hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0))
                .plusMinutes(minute)
                .plusSeconds(second)
                .plusMillis(number((requireNonNullElse(parts.group("fraction"), "") + "000").substring(0, 3)));
        try {
            ZoneOffset offset = parts.group("offset") == null
                    ? null
                    : ZoneOffset.of(parts.group("offset").replaceFirst("^([-+])(\\d:)", "$10$2"));
            return Optional.of(new Stamp(fields, ordersOf(date, ".".equals(parts.group("mark"))), clock, offset, zone));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    private static int number(@Nullable String digits) {
        return digits == null ? 0 : Integer.parseInt(digits);
    }

    /** No convention puts the month first with dots, or a year of two digits first beside a month's name. */
    private static Set<FileOptions.DateOrder> ordersOf(List<String> date, boolean dotted) {
        if (date.get(0).charAt(0) > '9') {
            return EnumSet.of(FileOptions.DateOrder.MDY);
        }
        if (date.get(0).length() > 2) {
            return EnumSet.of(FileOptions.DateOrder.YMD);
        }
        if (dotted || date.get(1).charAt(0) > '9') {
            return EnumSet.of(FileOptions.DateOrder.DMY);
        }
        return date.get(2).length() > 2
                ? EnumSet.of(FileOptions.DateOrder.DMY, FileOptions.DateOrder.MDY)
                : EnumSet.allOf(FileOptions.DateOrder.class);
    }

    /** The zone that it states, if any. The user's zone settles an abbreviation with several meanings. */
    Optional<ZoneId> zone(LocalDateTime local, @Nullable ZoneId given) {
        if (offset != null || zoneName.isEmpty()) {
            return Optional.ofNullable(offset);
        }
        return Zones.ofAbbreviation(zoneName, local, given);
    }

    /** Empty if there is no such day. A year of two digits is from 1970 to 2069. */
    Optional<LocalDateTime> in(FileOptions.DateOrder order) {
        int year = fields[order == FileOptions.DateOrder.YMD ? 0 : 2];
        int month = fields[order == FileOptions.DateOrder.MDY ? 0 : 1];
        int day = fields[order == FileOptions.DateOrder.DMY ? 0 : order == FileOptions.DateOrder.MDY ? 1 : 2];
        int whole = year < 100 ? 1970 + Math.floorMod(year - 70, 100) : year;
        return orders.contains(order)
                        && whole > 1800
                        && month >= 1
                        && month <= 12
                        && YearMonth.of(whole, month).isValidDay(day)
                ? Optional.of(LocalDate.of(whole, month, day).atStartOfDay().plus(sinceMidnight))
                : Optional.empty();
    }
}
