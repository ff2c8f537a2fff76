package io.headgate.solvers.forecast;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * A forecast from one known time, with a 90% band. While it learns, it makes the same forecast on each of the days before.
 * The band is the spread of those forecasts' errors at about the same lead, each scaled by how large the errors have been
 * lately beside how large they had been when it was made.
 */
public final class BandedForecaster {
    /** The band comes from the errors of this many past days: twelve whole weeks. */
    private static final int DAYS = 84;

    /** A 90% band leaves one error in twenty outside each end, so it needs at least this many. */
    private static final int FEWEST_ERRORS = 20;

    /** Errors come in runs, so a sample's tails are thinner than those to come. One in this many lies past each end. */
    private static final int ONE_IN = 22;

    /** The weight of the latest day in the size of recent errors. */
    private static final double SIZE_GAIN = 0.2;

    /** The band follows this power of that size, since a spell of large or small errors does not last. */
    private static final double SIZE_POWER = 0.75;

    /** No error is scaled up or down by more than this, as one that ended a spell without any would be. */
    private static final double MOST_SCALING = 4;

    /** Errors at leads within this time of a step's own count towards its band. */
    private static final Duration NEARBY = Duration.ofHours(2);
    /** Leads past a week share the errors of the week's last day, which bounds the memory. */
    private static final Duration LONGEST_LEAD = Duration.ofDays(7);

    private final Forecaster forecaster;
    private final Weather weather;
    private final Instant origin;
    private final int stepMinutes;
    private final int perDay;
    private final int leads;
    /** By day back and lead: first what was predicted, and then the error. NaN where there is none. */
    private final float[][] predicted;

    private final float[][] errors;
    private int nextDay = DAYS;
    /** By day back, what its errors are multiplied by. It is empty until a band is asked for. */
    private double[] scaling = new double[0];

    /** Any of these is NaN if too little is known. */
    public record Estimate(double value, double low, double high) {}

    /**
     * A forecaster for this many steps from the origin.
     *
     * @throws IllegalArgumentException if the step does not divide a day
     */
    public BandedForecaster(int stepMinutes, ZoneId zone, Holidays holidays, Instant origin, int steps) {
        this(stepMinutes, zone, holidays, origin, steps, Weather.NONE);
    }

    /**
     * A forecaster that also has the weather, before the origin and after it. The band takes the coming weather to be as
     * true as the past's.
     *
     * @throws IllegalArgumentException if the step does not divide a day
     */
    public BandedForecaster(
            int stepMinutes, ZoneId zone, Holidays holidays, Instant origin, int steps, Weather weather) {
        forecaster = new Forecaster(stepMinutes, zone, holidays);
        this.weather = weather;
        this.origin = origin;
        this.stepMinutes = stepMinutes;
        perDay = Slots.perDay(stepMinutes);
        // At least a day, since the size of recent errors is that of whole days.
        leads = (int) Math.min(Math.max(steps, perDay), LONGEST_LEAD.toMinutes() / stepMinutes);
        predicted = new float[DAYS + 1][leads];
        errors = new float[DAYS + 1][leads];
        Stream.of(predicted, errors).flatMap(Stream::of).forEach(day -> Arrays.fill(day, Float.NaN));
    }

    /** Slots come in order, and lie a whole number of steps before the origin. */
    public void learn(Instant start, double value) {
        long back = Duration.between(start, origin).toMinutes() / stepMinutes;
        for (; nextDay > 0 && (long) nextDay * perDay >= back; nextDay--) {
            for (int lead = 0; forecaster.isReady() && lead < leads; lead++) {
                // A past forecast knows the weather only as far ahead as the real one does.
                Weather known = weather.covers(after(lead), stepMinutes) ? weather : Weather.NONE;
                predicted[nextDay][lead] = (float) forecaster.predict(after(lead - (long) nextDay * perDay), known);
            }
        }
        for (int day = nextDay + 1; day <= DAYS && (long) day * perDay - back < leads; day++) {
            int lead = (int) ((long) day * perDay - back);
            errors[day][lead] = (float) (value - predicted[day][lead]);
        }
        scaling = new double[0];
        forecaster.learn(start, value, weather);
    }

    public boolean isReady() {
        return forecaster.isReady();
    }

    /** For the step that starts this many after the origin. */
    public Estimate predict(int lead) {
        double value = isReady() ? forecaster.predict(after(lead), weather) : Double.NaN;
        int like = lead < leads ? lead : leads - 1 - Math.floorMod(leads - 1 - lead, perDay);
        double[] sorted = errorsNear(like);
        // A short history has too few errors at long leads, so those at the same time of an earlier day stand in.
        for (like -= perDay; like >= 0 && sorted.length < FEWEST_ERRORS; like -= perDay) {
            sorted = errorsNear(like);
        }
        int tail = Math.max(1, sorted.length / ONE_IN);
        return sorted.length < FEWEST_ERRORS
                ? new Estimate(value, Double.NaN, Double.NaN)
                : new Estimate(
                        value,
                        Math.max(0, value + Math.min(0, sorted[tail - 1])),
                        value + Math.max(0, sorted[sorted.length - tail]));
    }

    /** The scaled errors at about this lead, in rising order. */
    private double[] errorsNear(int lead) {
        if (scaling.length == 0) {
            scaling = scalingByDay();
        }
        int near = (int) NEARBY.toMinutes() / stepMinutes;
        double[] found = new double[DAYS * (2 * near + 1)];
        int count = 0;
        for (int day = 1; day <= DAYS; day++) {
            for (int at = Math.max(0, lead - near); at <= Math.min(leads - 1, lead + near); at++) {
                if (Float.isFinite(errors[day][at])) {
                    found[count++] = scaling[day] * errors[day][at];
                }
            }
        }
        Arrays.sort(found, 0, count);
        return Arrays.copyOf(found, count);
    }

    private double[] scalingByDay() {
        double[] sizeBefore = new double[DAYS + 1];
        double sum = 0;
        double weight = 0;
        for (int day = DAYS; day > 0; day--) {
            sum *= 1 - SIZE_GAIN;
            weight *= 1 - SIZE_GAIN;
            for (int lead = 0; lead < perDay; lead++) {
                if (Float.isFinite(errors[day][lead])) {
                    sum += Math.abs(errors[day][lead]);
                    weight++;
                }
            }
            sizeBefore[day - 1] = sum / weight;
        }
        return Arrays.stream(sizeBefore)
                .map(then -> then > 0 ? Math.pow(sizeBefore[0] / then, SIZE_POWER) : 1)
                .map(factor -> Math.max(1 / MOST_SCALING, Math.min(MOST_SCALING, factor)))
                .toArray();
    }

    private Instant after(long steps) {
        return origin.plusSeconds(60 * steps * stepMinutes);
    }
}
