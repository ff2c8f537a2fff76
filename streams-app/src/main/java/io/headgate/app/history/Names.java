package io.headgate.app.history;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/** Column names as they are compared, so that TagName, tag_name and "Tag name" are one. */
final class Names {
    private static final Pattern TIME = Pattern.compile(
            "(?i)[#_]?(date|time|datum|zeit|fecha|hora|mtu|epoch|unix|t_?stamp|ts\\b|t$).*|.*(timestamp|date_?time).*");
    private static final Pattern WORD_BREAK = Pattern.compile("(?<=\\p{Ll})(?=\\p{Lu})|[^\\p{L}\\d]+");
    private static final Pattern NOT_PLAIN = Pattern.compile("[\\[(].*|[^\\p{L}\\d]");

    private Names() {}

    /** In small letters, without accents, spaces, punctuation or anything from the first bracket on. */
    static String plain(String name) {
        return NOT_PLAIN
                .matcher(Normalizer.normalize(name, Normalizer.Form.NFD))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }

    /** Whether the whole of the plain name matches the pattern. */
    static boolean is(String name, Pattern pattern) {
        return pattern.matcher(plain(name)).matches();
    }

    /** Whether one of the name's words matches the pattern. */
    static boolean hasWord(String name, Pattern pattern) {
        return WORD_BREAK.splitAsStream(name).anyMatch(word -> is(word, pattern));
    }

    static boolean isOfTime(String name) {
        return TIME.matcher(name).matches();
    }
}
