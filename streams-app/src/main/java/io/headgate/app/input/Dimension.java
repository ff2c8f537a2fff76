package io.headgate.app.input;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** A kind of quantity, with the units in which plants report it. */
public enum Dimension implements Units {
    /** In m. */
    LENGTH("m", Map.of("m", 1.0, "cm", 0.01, "mm", 0.001, "ft", 0.3048, "in", 0.0254)),
    /** In m³. */
    VOLUME("m3", volumes()),
    /** In m³/h. */
    FLOW("m3/h", flows()),
    /** In MW. */
    POWER("MW", Map.of("kw", 0.001, "mw", 1.0, "gw", 1000.0));

    private static final double US_GALLON = 0.003785411784;
    private static final double CUBIC_FOOT = 0.028316846592;

    private final String unit;

    @SuppressWarnings("ImmutableEnumChecker") // Map.copyOf is immutable.
    private final Map<String, Double> factors;

    Dimension(String unit, Map<String, Double> factors) {
        this.unit = unit;
        this.factors = Map.copyOf(factors);
    }

    @Override
    public String unit() {
        return unit;
    }

    @Override
    public double convert(double value, String from) {
        // A millilitre is a billionth of a megalitre, so here case matters.
        if (from.regionMatches(true, 0, "ml", 0, 2) && from.charAt(0) == 'm') {
            return Double.NaN;
        }
        String plain = from.replace("³", "3").replace("^", "").replace(" ", "").toLowerCase(Locale.ROOT);
        return value * factors.getOrDefault(plain, Double.NaN);
    }

    private static Map<String, Double> volumes() {
        return Map.of("m3", 1.0, "l", 0.001, "kl", 1.0, "ml", 1e3, "hm3", 1e6, "gal", US_GALLON, "ft3", CUBIC_FOOT);
    }

    private static Map<String, Double> flows() {
        Map<String, Double> perHour =
                Map.of("s", 3600.0, "min", 60.0, "h", 1.0, "hr", 1.0, "d", 1 / 24.0, "day", 1 / 24.0);
        Map<String, Double> flows = new HashMap<>(Map.of(
                "lps", 3.6, "cmh", 1.0, "gpm", 60 * US_GALLON, "mgd", 1e6 * US_GALLON / 24, "cfs", 3600 * CUBIC_FOOT));
        volumes()
                .forEach(
                        (volume, size) -> perHour.forEach((time, rate) -> flows.put(volume + "/" + time, size * rate)));
        return flows;
    }
}
