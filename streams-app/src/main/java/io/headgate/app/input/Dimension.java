package io.headgate.app.input;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A kind of quantity, with the units in which plants report it. */
public enum Dimension implements Units {
    /** In m. */
    LENGTH("m", Map.of("m", 1.0, "cm", 0.01, "mm", 0.001, "ft", 0.3048, "in", 0.0254)),
    /** In m³. */
    VOLUME("m3", volumes()),
    /** In m³/h. */
    FLOW("m3/h", flows()),
    /** In MW. */
    POWER("MW", Map.of("w", 1e-6, "kw", 0.001, "mw", 1.0, "gw", 1000.0));

    private static final double US_GALLON = 0.003785411784;
    private static final double CUBIC_FOOT = 0.028316846592;
    private static final double ACRE_FOOT = 43_560 * CUBIC_FOOT;

    private static final int MOST_REMEMBERED = 1_000;
    private static final int LONGEST_REMEMBERED = 64;

    private final String unit;

    @SuppressWarnings("ImmutableEnumChecker") // Map.copyOf is immutable.
    private final Map<String, Double> factors;

    /** Factors by the unit as it was written. Each reading asks for several, and an unknown one takes many patterns to refuse. */
    @SuppressWarnings("ImmutableEnumChecker") // It changes no result.
    private final Map<String, Double> remembered = new ConcurrentHashMap<>();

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
        Double factor = remembered.get(from);
        if (factor == null) {
            factor = factorOf(from);
            if (from.length() <= LONGEST_REMEMBERED && remembered.size() < MOST_REMEMBERED) {
                remembered.put(from, factor);
            }
        }
        return value * factor;
    }

    private double factorOf(String from) {
        // Case matters here: ml, mg and mm3 are not ML, MG (a million gallons) and Mm3.
        if (from.regionMatches(true, 0, "ml", 0, 2) && from.charAt(0) == 'm') {
            return Double.NaN;
        }
        String plain = from.replace("³", "3").replace("^", "").replace(" ", "").toLowerCase(Locale.ROOT);
        if (((plain.equals("mg") || plain.startsWith("mg/")) && !from.contains("MG"))
                || (plain.startsWith("mm3") && !from.startsWith("M"))) {
            return Double.NaN;
        }
        Double factor = factors.get(plain);
        return factor != null ? factor : factors.getOrDefault(UnitWords.asSymbols(plain), Double.NaN);
    }

    /** Whether this is a unit of any dimension. */
    public static boolean isKnown(String unit) {
        return Stream.of(values()).anyMatch(dimension -> !Double.isNaN(dimension.convert(1, unit)));
    }

    private static Map<String, Double> volumes() {
        Map<String, Double> volumes = new HashMap<>(Map.of(
                "m3", 1.0, "l", 0.001, "kl", 1.0, "ml", 1e3, "gl", 1e6, "dam3", 1e3, "hm3", 1e6, "mm3", 1e6, "mcm",
                1e6));
        volumes.putAll(
                Map.of("gal", US_GALLON, "kgal", 1e3 * US_GALLON, "mgal", 1e6 * US_GALLON, "mg", 1e6 * US_GALLON));
        volumes.putAll(Map.of("ft3", CUBIC_FOOT, "af", ACRE_FOOT, "kaf", 1e3 * ACRE_FOOT, "taf", 1e3 * ACRE_FOOT));
        return volumes;
    }

    private static Map<String, Double> flows() {
        Map<String, Double> perHour =
                Map.of("s", 3600.0, "min", 60.0, "h", 1.0, "hr", 1.0, "d", 1 / 24.0, "day", 1 / 24.0);
        Map<String, Double> flows = new HashMap<>(Map.of(
                "lps", 3.6, "cmh", 1.0, "gpm", 60 * US_GALLON, "mgd", 1e6 * US_GALLON / 24, "cfs", 3600 * CUBIC_FOOT));
        flows.putAll(Map.of("lpm", 0.06, "cms", 3600.0, "cumec", 3600.0, "cumecs", 3600.0, "mld", 1e3 / 24));
        flows.putAll(Map.of("gph", US_GALLON, "gpd", US_GALLON / 24, "afd", ACRE_FOOT / 24));
        flows.putAll(Map.of("cusec", 3600 * CUBIC_FOOT, "cusecs", 3600 * CUBIC_FOOT, "kcfs", 3.6e6 * CUBIC_FOOT));
        volumes()
                .forEach(
                        (volume, size) -> perHour.forEach((time, rate) -> flows.put(volume + "/" + time, size * rate)));
        return flows;
    }
}
