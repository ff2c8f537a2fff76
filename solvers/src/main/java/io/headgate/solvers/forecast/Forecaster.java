package io.headgate.solvers.forecast;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.stream.IntStream;

/**
 * Seasonal exponential smoothing, after Taylor's double-seasonal method. A value is a level, plus a shape for every day,
 * one for its sort of day and one for its weekday, plus a quick and a slow disturbance that fade. Shapes follow local
 * time. A surprise counts only up to a few times the usual one, so an outlier does little, and a lasting change still
 * wins. The state is eleven numbers for each slot of a day, and five more.
 */
public final class Forecaster {
    private static final int DAY_MINUTES = 24 * 60;

    // Gains are for an hour or for one visit to a slot, and what is kept is for an hour. They were chosen by coordinate
    // search on ten districts' inflow, leaving out the weeks on which the accuracy is reported.
    private static final double LEVEL_GAIN = 0.005;
    private static final double DAILY_GAIN = 0.12;
    private static final double SORT_GAIN = 0.04;
    private static final double FIRST_SORT_GAIN = 0.8;
    private static final double WEEKDAY_GAIN = 0.05;
    private static final double QUICK_GAIN = 0.5;
    private static final double QUICK_KEPT = 0.5;
    private static final double SLOW_GAIN = 0.1;
    private static final double SLOW_KEPT = 0.97;
    private static final double OUTLIER = 4;
    private static final double SURPRISE_GAIN = 0.02;

    private static final int LEVEL = 0;
    private static final int QUICK = 1;
    private static final int SLOW = 2;
    private static final int USUAL_SURPRISE = 3;
    private static final int SEEN = 4;
    private static final int SHAPES = 5;

    /** Until it has seen each weekday twice, a surprise may be a shape that it has yet to learn. */
    private static final int START_UP_DAYS = 15;

    private final int stepMinutes;
    private final int slots;
    private final double stepHours;
    private final ZoneId zone;
    private final Holidays holidays;
    private final double[] state;
    private Instant last;

    /** What it has learnt. {@code last} is the start of the latest slot. */
    public record Memory(Instant last, double[] numbers) {}

    /**
     * A forecaster that has learnt nothing.
     *
     * @throws IllegalArgumentException if the step does not divide a day
     */
    public Forecaster(int stepMinutes, ZoneId zone, Holidays holidays) {
        this(stepMinutes, zone, holidays, new Memory(Instant.EPOCH, new double[SHAPES + 11 * slots(stepMinutes)]));
    }

    /**
     * A forecaster that carries on from a copy of this memory.
     *
     * @throws IllegalArgumentException if the step does not divide a day, or the memory is for another step
     */
    public Forecaster(int stepMinutes, ZoneId zone, Holidays holidays, Memory memory) {
        this.stepMinutes = stepMinutes;
        this.zone = zone;
        this.holidays = holidays;
        slots = slots(stepMinutes);
        stepHours = stepMinutes / 60.0;
        state = memory.numbers().clone();
        last = memory.last();
        if (state.length != SHAPES + 11 * slots) {
            throw new IllegalArgumentException(
                    "A memory of " + state.length + " numbers is not for steps of " + stepMinutes + " minutes.");
        }
    }

    private static int slots(int stepMinutes) {
        if (stepMinutes < 1 || DAY_MINUTES % stepMinutes != 0) {
            throw new IllegalArgumentException("A step of " + stepMinutes + " minutes does not divide a day.");
        }
        return DAY_MINUTES / stepMinutes;
    }

    /** The step to use for values that come this many minutes apart: it divides a day, and is a quarter-hour or more. */
    public static int stepFor(long minutes) {
        return IntStream.rangeClosed(15, DAY_MINUTES)
                .filter(step -> step >= minutes && DAY_MINUTES % step == 0)
                .findFirst()
                .orElse(DAY_MINUTES);
    }

    /** A copy of what it has learnt, from which another forecaster can carry on. */
    public Memory memory() {
        return new Memory(last, state.clone());
    }

    /** Whether it has seen a day's worth of values. */
    public boolean isReady() {
        return state[SEEN] >= slots;
    }

    /** Takes the mean over the slot that starts at this time. Slots may be missing; one out of order is ignored. */
    public void learn(Instant start, double value) {
        if (!Double.isFinite(value) || (state[SEEN] > 0 && !start.isAfter(last))) {
            return;
        }
        int[] shapes = shapes(start);
        double hours = hoursAhead(start);
        state[QUICK] *= Math.pow(QUICK_KEPT, hours);
        state[SLOW] *= Math.pow(SLOW_KEPT, hours);
        state[LEVEL] = state[SEEN] == 0 ? value : state[LEVEL];
        double surprise = value - seasonal(shapes) - state[QUICK] - state[SLOW];
        // The first days and weeks are averaged, so that a shape need not creep up from zero.
        double days = Math.floor(state[SEEN]++ / slots);
        last = start;
        if (days == 0) {
            state[shapes[0]] += surprise;
            return;
        }
        double startUpAllowance = days < START_UP_DAYS ? Math.abs(seasonal(shapes)) : 0;
        double most = OUTLIER * state[USUAL_SURPRISE] + startUpAllowance + 1e-3 * Math.abs(value);
        double believed = Math.max(-most, Math.min(most, surprise));
        state[USUAL_SURPRISE] +=
                Math.max(gain(SURPRISE_GAIN), 1 / (state[SEEN] - slots)) * (Math.abs(believed) - state[USUAL_SURPRISE]);
        double unexplained = state[QUICK] + state[SLOW] + believed;
        state[LEVEL] += gain(LEVEL_GAIN) * unexplained;
        state[shapes[0]] += DAILY_GAIN * unexplained;
        double visits = Math.floor(days / 7) * (shapes[1] == shapes[0] + slots ? 5 : 1);
        state[shapes[1]] += Math.max(SORT_GAIN, FIRST_SORT_GAIN / (1 + visits)) * unexplained;
        state[shapes[2]] += WEEKDAY_GAIN * unexplained;
        state[QUICK] += gain(QUICK_GAIN) * believed;
        state[SLOW] += gain(SLOW_GAIN) * believed;
    }

    /** The expected mean over the slot that starts at this time. It is never negative. */
    public double predict(Instant start) {
        double hours = hoursAhead(start);
        return Math.max(
                0,
                seasonal(shapes(start))
                        + state[QUICK] * Math.pow(QUICK_KEPT, hours)
                        + state[SLOW] * Math.pow(SLOW_KEPT, hours));
    }

    private double hoursAhead(Instant start) {
        return Math.max(0, Duration.between(last, start).toSeconds() / 3600.0);
    }

    /** An hourly gain, for a step of any length. The disturbances' two must add up to less than one. */
    private double gain(double hourly) {
        return 1 - Math.pow(1 - hourly, Math.min(1, stepHours));
    }

    private double seasonal(int[] shapes) {
        return state[LEVEL] + state[shapes[0]] + state[shapes[1]] + state[shapes[2]];
    }

    /** Where a slot's three shapes are kept. The sorts of day are workday, Saturday and Sunday. */
    private int[] shapes(Instant start) {
        LocalDateTime local = LocalDateTime.ofInstant(start.plusSeconds(30L * stepMinutes), zone);
        int slot = SHAPES + local.toLocalTime().toSecondOfDay() / 60 / stepMinutes;
        int weekday = holidays.countsAs(local.toLocalDate()).getValue();
        return new int[] {slot, slot + slots * Math.max(1, weekday - 4), slot + slots * (3 + weekday)};
    }
}
