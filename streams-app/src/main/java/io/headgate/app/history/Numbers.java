package io.headgate.app.history;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Numbers as people write them: with either decimal mark, and with or without a mark between thousands. */
final class Numbers {
    private static final int LONGEST = 100;
    private static final Set<String> MISSING =
            Set.of("", "-", "--", "na", "n/a", "#n/a", "n/e", "nan", "null", "none", "\u2013", "\u2014");
    private static final Pattern GROUPING = Pattern.compile("(?<=\\d)[ '\u2019\u00A0\u202F\u2009](?=\\d{3}(?!\\d))");
    private static final Pattern WITH_POINT = form(",", "\\.");
    private static final Pattern WITH_COMMA = form("\\.", ",");

    private Numbers() {}

    private static Pattern form(String group, String mark) {
        return Pattern.compile("[-+]?(?:(?:\\d+|[1-9]\\d{0,2}(?:" + group + "\\d{3})+)(?:" + mark + "\\d*)?|" + mark
                + "\\d+)(?:[eE][-+]?\\d{1,2})?");
    }

    static boolean isMissing(String text) {
        return text.length() <= 4 && MISSING.contains(text.toLowerCase(Locale.ROOT));
    }

    static boolean isNumber(String text) {
        return !Double.isNaN(parse(text, FileOptions.DecimalMark.POINT))
                || !Double.isNaN(parse(text, FileOptions.DecimalMark.COMMA));
    }

    /** NaN if it is no number under this mark. */
    static double parse(String text, FileOptions.DecimalMark mark) {
        if (text.length() > LONGEST) {
            return Double.NaN;
        }
        String plain = GROUPING.matcher(text).replaceAll("").replace('\u2212', '-');
        boolean point = mark == FileOptions.DecimalMark.POINT;
        return (point ? WITH_POINT : WITH_COMMA).matcher(plain).matches()
                ? Double.parseDouble(plain.replace(point ? "," : ".", "").replace(',', '.'))
                : Double.NaN;
    }

    /** The mark, if only one makes a number of this text. */
    static Optional<FileOptions.DecimalMark> markOf(String text) {
        List<FileOptions.DecimalMark> fitting = Stream.of(FileOptions.DecimalMark.values())
                .filter(mark -> !Double.isNaN(parse(text, mark)))
                .toList();
        return fitting.size() == 1 ? Optional.of(fitting.get(0)) : Optional.empty();
    }
}
