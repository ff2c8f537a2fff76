package io.headgate.app.input;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A part of the weather that the forecaster uses, with the units in which stations and services report it. */
public enum WeatherElement implements Units {
    /** In °C. */
    TEMPERATURE("°C", "°C, °F or K", -90, 60),
    /** In mm if it is a depth, and in mm/h if it is a rate. */
    RAIN("mm/h", "a depth such as mm or in, or a rate such as mm/h", 0, 2_000);

    private static final Pattern DEGREES =
            Pattern.compile("(?:[°º˚]|deg(?:rees?)?[._]?)?(c|cel|celsius|℃|f|fahrenheit|℉|k|kelvin)");
    private static final Pattern FALLEN = Pattern.compile("(.{1,20}?)(?:(?:/|per)(h|hr|hour|d|day))?");
    private static final Map<String, Double> MILLIMETRES =
            Map.of("l/m2", 1.0, "l/m²", 1.0, "kg/m2", 1.0, "kg/m²", 1.0, "\"", 25.4);

    private final String unit;
    private final String units;
    private final double least;
    private final double most;

    WeatherElement(String unit, String units, double least, double most) {
        this.unit = unit;
        this.units = units;
        this.least = least;
        this.most = most;
    }

    /** Its name in a site file, an option or a message. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    @Override
    public String unit() {
        return unit;
    }

    /** The units that it accepts, for messages. */
    public String units() {
        return units;
    }

    /** The least believable value, after conversion. */
    public double least() {
        return least;
    }

    /** The greatest believable value, after conversion. */
    public double most() {
        return most;
    }

    public boolean believes(double converted) {
        return converted >= least && converted <= most;
    }

    public boolean accepts(String from) {
        return !Double.isNaN(convert(1, from));
    }

    /** Whether a value in this unit is the total of its interval, and so has yet to be divided by the hours of that. */
    public boolean isTotal(String from) {
        Matcher fallen = FALLEN.matcher(plain(from));
        return this == RAIN && fallen.matches() && fallen.group(2) == null;
    }

    @Override
    public double convert(double value, String from) {
        return this == TEMPERATURE ? celsius(value, plain(from)) : millimetres(value, plain(from));
    }

    private static String plain(String unit) {
        return unit.replace(" ", "").toLowerCase(Locale.ROOT);
    }

    private static double celsius(double value, String unit) {
        Matcher degrees = DEGREES.matcher(unit);
        if (!degrees.matches()) {
            return Double.NaN;
        }
        return switch (degrees.group(1).charAt(0)) {
            case 'f', '℉' -> (value - 32) / 1.8;
            case 'k' -> value - 273.15;
            default -> value;
        };
    }

    private static double millimetres(double value, String unit) {
        Matcher fallen = FALLEN.matcher(unit);
        if (!fallen.matches()) {
            return Double.NaN;
        }
        double size = MILLIMETRES.getOrDefault(fallen.group(1), Dimension.LENGTH.convert(1_000, fallen.group(1)));
        boolean daily = fallen.group(2) != null && fallen.group(2).startsWith("d");
        // What is given in metres or feet is a level.
        return size < 100 ? value * size / (daily ? 24 : 1) : Double.NaN;
    }
}
