package io.headgate.app.input;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A unit of energy price, such as EUR/MWh or p/kWh.
 *
 * @param currency an ISO code, or empty if the unit names none, or only a dollar sign or cents
 * @param toPerKwh gives whole units of the currency for a kWh
 * @param inHundredths whether it counts pence or cents
 */
public record PriceUnit(String currency, double toPerKwh, boolean inHundredths) {
    private static final Pattern FORM = Pattern.compile("(.{0,12}?) ?(?:/|per ) ?(?i:([km])whr?)");
    private static final Pattern CODE = Pattern.compile("[A-Z]{3}|(?i:eur|usd)");
    private static final Map<String, String> SIGNS =
            Map.of("€", "EUR", "£", "GBP", "$", "", "", "", "US$", "USD", "A$", "AUD", "Euro", "EUR");
    private static final Pattern PENCE = Pattern.compile("p|[Pp]ence|GBp");
    private static final Pattern EURO_CENTS =
            Pattern.compile("(?i)(?:€|euro?) ?(?:c|ct|cents?)|(?:c|ct|cents?) ?(?:€|eur)");
    private static final Pattern CENTS = Pattern.compile("(?i)c|ct|cents?|¢|[öø]re");

    /** Whether it may be used at a site with this currency, which is empty if the site names none. */
    public boolean suits(String sitesCurrency) {
        return sitesCurrency.isEmpty() || currency.isEmpty() || sitesCurrency.equals(currency);
    }

    /** Whether the two differ at most in that one leaves its currency open. */
    public boolean isSameAs(PriceUnit other) {
        return suits(other.currency) && Double.compare(toPerKwh, other.toPerKwh) == 0;
    }

    public static Optional<PriceUnit> parse(String unit) {
        Matcher match = FORM.matcher(unit.strip());
        if (!match.matches()) {
            return Optional.empty();
        }
        String money = match.group(1);
        double perKwh = match.group(2).equalsIgnoreCase("k") ? 1 : 0.001;
        for (Map.Entry<Pattern, String> small :
                Map.of(PENCE, "GBP", EURO_CENTS, "EUR", CENTS, "").entrySet()) {
            if (small.getKey().matcher(money).matches()) {
                return Optional.of(new PriceUnit(small.getValue(), perKwh / 100, true));
            }
        }
        return Optional.ofNullable(CODE.matcher(money).matches() ? money.toUpperCase(Locale.ROOT) : SIGNS.get(money))
                .map(currency -> new PriceUnit(currency, perKwh, false));
    }
}
