package io.headgate.solvers.forecast;

import java.time.Instant;

/** The air temperature and the rain of a run of hours, past and coming. It is immutable. */
public final class Weather {
    /** Nothing is known of any hour. */
    public static final Weather NONE = new Weather(Instant.EPOCH, new double[0], new double[0]);

    /** The temperature, a warm spell, wet ground, a warm spell on wet ground, and rain that is falling. */
    static final int CONDITIONS = 5;

    private static final long HOUR_SECONDS = 3_600;
    private static final double DEGREES_A_UNIT = 10;
    private static final double WARM_CELSIUS = 15;
    private static final double SPELL_HOURS = 44;
    private static final double DRYING_HOURS = 29;
    private static final double WET_MILLIMETRES = 1.8;
    private static final double SHOWER_HOURS = 2.75;
    private static final double SHOWER_MILLIMETRES = 0.11;

    private final long startSecond;
    private final double[] celsius;
    // Fading sums of the hours so far, which are NaN at an hour whose own value is not known.
    private final double[] spell;
    private final double[] ground;
    private final double[] shower;

    /**
     * Takes a value for each hour from the start. An hour that is NaN or infinite, or past an array's end, is not known.
     *
     * @param celsius the mean air temperature
     * @param millimetres the depth of rain
     */
    public Weather(Instant start, double[] celsius, double[] millimetres) {
        startSecond = start.getEpochSecond();
        this.celsius = celsius.clone();
        spell = new double[celsius.length];
        double mean = Double.NaN;
        for (int hour = 0; hour < celsius.length; hour++) {
            boolean known = Double.isFinite(celsius[hour]);
            if (known) {
                mean = Double.isNaN(mean) ? celsius[hour] : mean + (celsius[hour] - mean) / SPELL_HOURS;
            }
            spell[hour] = known ? mean : Double.NaN;
        }
        ground = fadingSums(millimetres, DRYING_HOURS);
        shower = fadingSums(millimetres, SHOWER_HOURS);
    }

    private static double[] fadingSums(double[] millimetres, double hours) {
        double[] sums = new double[millimetres.length];
        double kept = 1 - 1 / hours;
        double sum = 0;
        for (int hour = 0; hour < sums.length; hour++) {
            boolean known = Double.isFinite(millimetres[hour]);
            sum = kept * sum + (known ? Math.max(0, millimetres[hour]) : 0);
            sums[hour] = known ? sum : Double.NaN;
        }
        return sums;
    }

    /** Whether the temperature or the rain is known in the middle of a step. */
    boolean covers(Instant start, int minutes) {
        long hour = hourOf(start, 30L * minutes);
        return !Double.isNaN(at(spell, hour)) || !Double.isNaN(at(ground, hour));
    }

    /** The mean of each condition over a step, of the order of one. It is NaN if any of its hours is not known. */
    double[] conditions(Instant start, int minutes) {
        double[] means = new double[CONDITIONS];
        int hours = Math.max(1, minutes / 60);
        for (int i = 0; i < hours; i++) {
            long hour = hourOf(start, 30L * minutes * (2L * i + 1) / hours);
            double warm = Math.max(0, at(spell, hour) - WARM_CELSIUS) / DEGREES_A_UNIT;
            double wet = 1 - Math.exp(-at(ground, hour) / WET_MILLIMETRES);
            means[0] += at(celsius, hour) / DEGREES_A_UNIT / hours;
            means[1] += warm / hours;
            means[2] += wet / hours;
            means[3] += warm * wet / hours;
            means[4] += (1 - Math.exp(-at(shower, hour) / SHOWER_MILLIMETRES)) / hours;
        }
        return means;
    }

    private long hourOf(Instant start, long secondsLater) {
        return Math.floorDiv(start.getEpochSecond() + secondsLater - startSecond, HOUR_SECONDS);
    }

    private static double at(double[] values, long hour) {
        return hour >= 0 && hour < values.length && Double.isFinite(values[(int) hour])
                ? values[(int) hour]
                : Double.NaN;
    }
}
