package io.headgate.app.history;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Numbers as people write them: with either decimal mark, and with or without a mark between thousands. */
final class Numbers {
    private static final int LONGEST = 100;
    private static final Pattern GROUPING = Pattern.compile("(?<=\\d)[ '\u2019\u00A0\u202F\u2009](?=\\d{3}(?!\\d))");
    private static final Pattern WITH_POINT = form(",", "\\.");
    private static final Pattern WITH_COMMA = form("\\.", ",");

    private Numbers() {}

    private static Pattern form(String group, String mark) {
        return Pattern.compile("[-+]?(?:(?:\\d+|[1-9]\\d{0,2}(?:" + group + "\\d{3})+)(?:" + mark + "\\d*)?|" + mark
                + "\\d+)(?:[eE][-+]?0?\\d{1,2})?");
    }

    /** Digits alone, and few enough for an int. */
    static boolean isWhole(String text) {
        return !text.isEmpty() && text.length() < 10 && text.chars().allMatch(one -> one >= '0' && one <= '9');
    }

    static boolean isNumber(String text) {
        return (text.length() <= LONGEST && (isBare(text, '.') || isBare(text, ',')))
                || !Double.isNaN(parse(text, FileOptions.DecimalMark.POINT))
                || !Double.isNaN(parse(text, FileOptions.DecimalMark.COMMA));
    }

    /** NaN if it is no number under this mark. */
    static double parse(String text, FileOptions.DecimalMark mark) {
        if (text.length() > LONGEST) {
            return Double.NaN;
        }
        if (isBare(text, mark == FileOptions.DecimalMark.POINT ? '.' : ',')) {
            return Double.parseDouble(text.replace(',', '.'));
        }
        String plain = GROUPING.matcher(text).replaceAll("").replace('\u2212', '-');
        boolean point = mark == FileOptions.DecimalMark.POINT;
        return (point ? WITH_POINT : WITH_COMMA).matcher(plain).matches()
                ? Double.parseDouble(plain.replace(point ? "," : ".", "").replace(',', '.'))
                : Double.NaN;
    }

    /** Nearly every cell is digits around one mark, which needs no regular expression. */
    private static boolean isBare(String text, char mark) {
        int digits = 0;
        int marks = 0;
        for (int at = text.startsWith("-") ? 1 : 0; at < text.length(); at++) {
            char next = text.charAt(at);
            if (next >= '0' && next <= '9') {
                digits++;
            } else if (next != mark || ++marks > 1) {
                return false;
            }
        }
        return digits > 0;
    }

    /** The mark, if only one makes a number of this text. */
    static Optional<FileOptions.DecimalMark> markOf(String text) {
        List<FileOptions.DecimalMark> fitting = Stream.of(FileOptions.DecimalMark.values())
                .filter(mark -> !Double.isNaN(parse(text, mark)))
                .toList();
        return fitting.size() == 1 ? Optional.of(fitting.get(0)) : Optional.empty();
    }
}
