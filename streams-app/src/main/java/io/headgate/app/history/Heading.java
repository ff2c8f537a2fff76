package io.headgate.app.history;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.PriceUnit;
import io.headgate.app.input.Text;
import io.headgate.app.input.Units;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A column's name and its unit, which is empty if the header gives none. */
record Heading(String name, String unit) {
    private static final Pattern BRACKETS_AT_END = Pattern.compile("(.{1,200}?) ?[\\[(]([^\\[(]{1,40})[\\])]");
    private static final Pattern BRACKETS_WITHIN =
            Pattern.compile("(.{1,200}?) ?[\\[(]([^\\[(]{1,40})[\\])](.{1,100})");
    private static final Pattern AFTER_COMMA = Pattern.compile("(.{1,200}), ?([^,]{1,20})");
    private static final Pattern SERIAL_NUMBERS = Pattern.compile(" ?\\((?:LGR|SEN) S/N.*");
    /** Units that no site converts, but that show a cell to hold a unit. */
    private static final Pattern OTHER_UNIT = Pattern.compile("(?i)%|% ?rh|m?bar|psi[ag]?|[khm]?pa|m ?h2o|mca|mwc"
            + "|[°º] ?[cf]|deg ?[cf]|volts?|m[va]|amps?|hz|rpm|[kmg]?wh|ntu|fnu|[mµμu]g/l|pp[mb]|[mµμu]s/cm|m/s|mm/h"
            + "|ft/s|w/m[2²]|m ?a(hd|od|sl)");

    /**
     * @param searching whether to look for a unit after a comma or in the middle of the name. A name that the user has
     *     given a unit for stays whole.
     */
    static Heading of(String cell, boolean searching) {
        String text = SERIAL_NUMBERS.matcher(cell).replaceFirst("");
        boolean logger = text.length() < cell.length();
        Matcher atEnd = BRACKETS_AT_END.matcher(text);
        Matcher afterComma = AFTER_COMMA.matcher(text);
        Matcher within = BRACKETS_WITHIN.matcher(text);
        if (atEnd.matches()) {
            return new Heading(Text.tidy(atEnd.group(1)), atEnd.group(2).strip());
        }
        if (afterComma.matches() && (logger || (searching && isUnit(afterComma.group(2))))) {
            return new Heading(
                    Text.tidy(afterComma.group(1)), afterComma.group(2).strip());
        }
        return searching && within.matches() && isUnit(within.group(2))
                ? new Heading(
                        Text.tidy(within.group(1) + within.group(3)),
                        within.group(2).strip())
                : new Heading(text, "");
    }

    static boolean isUnit(String text) {
        return !text.isEmpty()
                && (OTHER_UNIT.matcher(text).matches()
                        || Dimension.isKnown(text)
                        || PriceUnit.parse(text).isPresent());
    }

    /** Whether two spellings mean one unit. */
    static boolean isSameUnit(String one, String other) {
        return Math.abs(new Units.Named(one).convert(1, other) - 1) < 1e-9
                || (PriceUnit.parse(one).isPresent()
                        && PriceUnit.parse(other)
                                .filter(price ->
                                        price.isSameAs(PriceUnit.parse(one).orElseThrow()))
                                .isPresent());
    }
}
