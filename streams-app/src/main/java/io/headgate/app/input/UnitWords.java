package io.headgate.app.input;

import java.util.List;
import java.util.regex.Pattern;

/** Units that are spelled out, such as "cubic metres per second". */
final class UnitWords {
    private static final int LONGEST = 40;

    private record Spelling(Pattern words, String symbol) {
        Spelling(String words, String symbol) {
            this(Pattern.compile(words), symbol);
        }
    }

    /** Applied in order, so that a later one sees the symbols of the earlier. */
    private static final List<Spelling> SPELLINGS = List.of(
            new Spelling("per", "/"),
            new Spelling("[.·]?(s|h|d|min)(?:-1|⁻¹)$", "/$1"),
            new Spelling("met(?:re|er)s?", "m"),
            new Spelling("lit(?:re|er)s?|ltr", "l"),
            new Spelling("f(?:ee|oo)t", "ft"),
            new Spelling("inch(?:es)?", "in"),
            new Spelling("(?:us)?gal(?:lon)?s?", "gal"),
            new Spelling("watts?", "w"),
            new Spelling("^centi", "c"),
            new Spelling("^milli(?=m$)", "m"),
            new Spelling("^kilo", "k"),
            new Spelling("^mega(?=[lw])|^million(?=gal|l)", "m"),
            new Spelling("^giga", "g"),
            new Spelling("^cu(?:bic|\\.)?(m|ft)", "$13"),
            new Spelling("^ac(?:re)?[-.·]?ft", "af"),
            new Spelling("/sec(?:ond)?$", "/s"),
            new Spelling("/minute$", "/min"),
            new Spelling("/hour$", "/h"));

    private UnitWords() {}

    /** {@code plain} is in small letters and has no spaces. What is not known stays as it is. */
    static String asSymbols(String plain) {
        String symbols = plain;
        if (plain.length() > 3 && plain.length() <= LONGEST) {
            for (Spelling spelling : SPELLINGS) {
                symbols = spelling.words().matcher(symbols).replaceFirst(spelling.symbol());
            }
        }
        return symbols;
    }
}
