package io.headgate.solvers.forecast;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A forecast from one known time, with a 90% band. While it learns, it makes the same forecast on each of the days before,
 * and the band is the spread of those forecasts' errors at about the same lead.
 */
public final class BandedForecaster {
    /** The band comes from the errors of this many past days: twelve whole weeks. */
    private static final int DAYS = 84;

    /** A 90% band leaves one error in twenty outside each end, so it needs at least this many. */
    private static final int FEWEST_ERRORS = 20;

    /** Errors at leads within this time of a step's own count towards its band. */
    private static final Duration NEARBY = Duration.ofHours(2);
    /** Leads past a week share the errors of the week's last day, which bounds the memory. */
    private static final Duration LONGEST_LEAD = Duration.ofDays(7);

    private final Forecaster forecaster;
    private final Instant origin;
    private final Duration step;
    private final int perDay;
    /** By day back and lead: first what was predicted, and then the error. NaN where there is none. */
    private final float[][] predicted;

    private final float[][] errors;
    private int nextDay = DAYS;

    /** Any of these is NaN if too little is known. */
    public record Estimate(double value, double low, double high) {}

    /**
     * A forecaster for this many steps from the origin.
     *
     * @throws IllegalArgumentException if the step does not divide a day
     */
    public BandedForecaster(int stepMinutes, ZoneId zone, Holidays holidays, Instant origin, int steps) {
        forecaster = new Forecaster(stepMinutes, zone, holidays);
        this.origin = origin;
        step = Duration.ofMinutes(stepMinutes);
        perDay = (int) Duration.ofDays(1).dividedBy(step);
        predicted = new float[DAYS + 1][(int) Math.min(steps, LONGEST_LEAD.dividedBy(step))];
        errors = new float[DAYS + 1][predicted[0].length];
        Stream.of(predicted, errors).flatMap(Stream::of).forEach(day -> Arrays.fill(day, Float.NaN));
    }

    /** Slots come in order, and lie a whole number of steps before the origin. */
    public void learn(Instant start, double value) {
        long back = Duration.between(start, origin).dividedBy(step);
        for (; nextDay > 0 && (long) nextDay * perDay >= back; nextDay--) {
            for (int lead = 0; forecaster.isReady() && lead < predicted[0].length; lead++) {
                predicted[nextDay][lead] =
                        (float) forecaster.predict(origin.plus(step.multipliedBy(lead - (long) nextDay * perDay)));
            }
        }
        for (int day = nextDay + 1; day <= DAYS && (long) day * perDay - back < predicted[0].length; day++) {
            int lead = (int) ((long) day * perDay - back);
            errors[day][lead] = (float) (value - predicted[day][lead]);
        }
        forecaster.learn(start, value);
    }

    public boolean isReady() {
        return forecaster.isReady();
    }

    /** For the step that starts this many after the origin. */
    public Estimate predict(int lead) {
        double value = isReady() ? forecaster.predict(origin.plus(step.multipliedBy(lead))) : Double.NaN;
        int leads = errors[0].length;
        int like = lead < leads ? lead : leads - perDay + lead % perDay;
        int near = (int) NEARBY.dividedBy(step);
        double[] sorted = Stream.of(errors)
                .flatMapToDouble(day -> IntStream.range(Math.max(0, like - near), Math.min(leads, like + near + 1))
                        .mapToDouble(k -> day[k]))
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        int tail = sorted.length / 20;
        return sorted.length < FEWEST_ERRORS
                ? new Estimate(value, Double.NaN, Double.NaN)
                : new Estimate(
                        value,
                        Math.max(0, value + Math.min(0, sorted[tail - 1])),
                        value + Math.max(0, sorted[sorted.length - tail]));
    }
}
