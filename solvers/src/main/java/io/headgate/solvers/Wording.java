package io.headgate.solvers;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Comparator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Numbers and suggestions as they appear in messages. It is public for Headgate's own modules, and is no API. */
public final class Wording {
    private static final int LONGEST_QUOTE = 80;

    private Wording() {}

    /** Six significant digits, without trailing zeros, and the same in every locale. */
    public static String number(double value) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        BigDecimal rounded = new BigDecimal(value, new MathContext(6)).stripTrailingZeros();
        return Math.abs(rounded.scale()) > 12 ? rounded.toString() : rounded.toPlainString();
    }

    /** With the plural that adds an s. */
    public static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    /** A user's text in quotes: cut short, and with nothing that a terminal or a log would act on. */
    public static String quote(String text) {
        String shown = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
        return '"' + shown.replaceAll("\\p{Cc}", "?") + '"';
    }

    /** A sentence that offers the valid name nearest to a wrong one, or lists the names when none is near. */
    public static String suggest(String wrong, Collection<String> valid) {
        String typed = wrong.substring(0, Math.min(wrong.length(), LONGEST_QUOTE));
        return valid.stream()
                .min(Comparator.comparingInt(name -> edits(typed, name)))
                .map(nearest -> edits(typed, nearest) <= Math.max(2, nearest.length() / 2)
                        ? "Did you mean " + quote(nearest) + "?"
                        : "Use one of: " + valid.stream().limit(20).collect(Collectors.joining(", "))
                                + (valid.size() > 20 ? ", ..." : "."))
                .orElse("None is declared.");
    }

    /** Whether a name differs from a valid one only by a slip of the finger, or by how its words are joined. */
    public static boolean isMisspelling(String typed, String valid) {
        return typed.length() <= LONGEST_QUOTE
                && edits(typed.replaceAll("[_ -]", ""), valid) <= Math.min(2, (valid.length() - 1) / 3);
    }

    /** Levenshtein distance, ignoring case. */
    private static int edits(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 0; i < from.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 0; j < to.length(); j++) {
                int replace = diagonal + (from.regionMatches(true, i, to, j, 1) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replace, Math.min(row[j], diagonal) + 1);
            }
        }
        return row[to.length()];
    }
}
