package io.headgate.app.input;

import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A unit of energy price, such as EUR/MWh.
 *
 * @param currency an ISO code, or empty if the unit names none or only a dollar sign
 */
public record PriceUnit(String currency, double toPerKwh) {
    /** Pence and cents do not match, so they are refused instead of being read a hundred times too high. */
    private static final Pattern FORM = Pattern.compile("([A-Z]{3}|[€£$]|) ?/ ?(?i:([km])wh)");

    /** Whether it may be used at a site with this currency, which is empty if the site names none. */
    public boolean suits(String sitesCurrency) {
        return sitesCurrency.isEmpty() || currency.isEmpty() || sitesCurrency.equals(currency);
    }

    public static Optional<PriceUnit> parse(String unit) {
        Matcher match = FORM.matcher(unit.strip());
        if (!match.matches()) {
            return Optional.empty();
        }
        String currency = Map.of("€", "EUR", "£", "GBP", "$", "").getOrDefault(match.group(1), match.group(1));
        return Optional.of(new PriceUnit(currency, match.group(2).equalsIgnoreCase("k") ? 1 : 0.001));
    }
}
