package io.headgate.solvers.forecast;

import io.headgate.solvers.forecast.Slots.Slot;
import io.headgate.solvers.forecast.Smoother.Course;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Forecasts a series from its own past, and from the weather where that is given. Seasonal exponential smoothing follows
 * local time and passes over outliers. After fifteen days, a regression on its own errors corrects it, and another adds
 * the effect of the weather. The weather changes nothing else, so a step whose weather is not known gets the very forecast
 * that it would get had there never been any. The state does not grow with the history.
 */
public final class Forecaster {
    // The constants of this package were chosen by coordinate search on ten districts' inflow, scored without the weeks
    // on which the accuracy is reported. Unless its name says otherwise, a share that is kept is for an hour.
    private final Slots slots;
    private final Smoother smoother;
    private final Correction correction;
    private @Nullable WeatherEffect weatherEffect;
    private Instant last;

    /** What it has learnt. {@code last} is the start of the latest slot. */
    public record Memory(Instant last, double[] numbers) {}

    /**
     * A forecaster that has learnt nothing.
     *
     * @throws IllegalArgumentException if the step does not divide a day
     */
    public Forecaster(int stepMinutes, ZoneId zone, Holidays holidays) {
        this(
                stepMinutes,
                zone,
                holidays,
                new Memory(Instant.EPOCH, new double[Smoother.size(Slots.perDay(stepMinutes))]));
    }

    /**
     * A forecaster that carries on from a copy of this memory.
     *
     * @throws IllegalArgumentException if the step does not divide a day, or the memory is for another step
     */
    public Forecaster(int stepMinutes, ZoneId zone, Holidays holidays, Memory memory) {
        slots = new Slots(stepMinutes, zone, holidays);
        last = memory.last();
        // A memory of release 0.1.0 ends after the smoother, and one that has seen no weather after the correction.
        double[] numbers = memory.numbers();
        int smoothed = Smoother.size(slots.perDay);
        int corrected = smoothed + Correction.size(slots.perDay);
        if (numbers.length != smoothed
                && numbers.length != corrected
                && numbers.length != corrected + WeatherEffect.SIZE) {
            throw new IllegalArgumentException(
                    "A memory of " + numbers.length + " numbers is not for steps of " + stepMinutes + " minutes.");
        }
        smoother = new Smoother(slots, Arrays.copyOf(numbers, smoothed));
        correction = new Correction(slots, smoother, Arrays.copyOfRange(numbers, smoothed, corrected));
        if (numbers.length > corrected) {
            weatherEffect = new WeatherEffect(slots, Arrays.copyOfRange(numbers, corrected, numbers.length));
        }
    }

    /** The step to use for values that come this many minutes apart: it divides a day, and is a quarter-hour or more. */
    public static int stepFor(long minutes) {
        return IntStream.rangeClosed(15, Slots.DAY_MINUTES)
                .filter(step -> step >= minutes && Slots.DAY_MINUTES % step == 0)
                .findFirst()
                .orElse(Slots.DAY_MINUTES);
    }

    /** A copy of what it has learnt, from which another forecaster can carry on. */
    public Memory memory() {
        double[] ofWeather = weatherEffect == null ? new double[0] : weatherEffect.state;
        int corrected = smoother.state.length + correction.state.length;
        double[] numbers = Arrays.copyOf(smoother.state, corrected + ofWeather.length);
        System.arraycopy(correction.state, 0, numbers, smoother.state.length, correction.state.length);
        System.arraycopy(ofWeather, 0, numbers, corrected, ofWeather.length);
        return new Memory(last, numbers);
    }

    /** Whether it has seen a day's worth of values. */
    public boolean isReady() {
        return smoother.seen() >= slots.perDay;
    }

    /** Takes the mean over the slot that starts at this time. Slots may be missing; one out of order is ignored. */
    public void learn(Instant start, double value) {
        learn(start, value, Weather.NONE);
    }

    /** Takes the mean over a slot, with the weather of that slot and of the week before it, as far as that is known. */
    public void learn(Instant start, double value, Weather weather) {
        if (!Double.isFinite(value) || (smoother.seen() > 0 && !start.isAfter(last))) {
            return;
        }
        Slot slot = slots.at(start);
        double hours = hoursAhead(start);
        last = start;
        boolean settled = smoother.isSettled();
        double ordinary = value - smoother.bridgeShift(slot);
        if (settled) {
            learnFromErrors(start, slot, hours, ordinary, weather);
        }
        double usual = smoother.usualSurprise();
        double believed = smoother.learn(slot, hours, ordinary, correction.spread(slot));
        if (settled) {
            correction.noteSurprise(slot, believed, usual);
        }
    }

    private void learnFromErrors(Instant start, Slot slot, double hours, double value, Weather weather) {
        boolean renewed = correction.advance(hours);
        double error = correction.judgeTrial(slot, hours, value);
        correction.note(slot, value);
        boolean known = weather.covers(start, slots.stepMinutes);
        if (known && weatherEffect == null) {
            weatherEffect = WeatherEffect.unlearnt(slots);
        }
        if (weatherEffect != null) {
            double[] conditions = weather.conditions(start, slots.stepMinutes);
            if (renewed) {
                weatherEffect.renewTrial();
            }
            if (known) {
                weatherEffect.judgeTrial(slot, correction.trialAge(), conditions, error);
            }
            weatherEffect.note(slot, hours, conditions);
        }
    }

    /** The expected mean over the slot that starts at this time. It is never negative. */
    public double predict(Instant start) {
        return predict(start, Weather.NONE);
    }

    /** The expected mean over a slot, given the weather of that slot and of the week before it. It is never negative. */
    public double predict(Instant start, Weather weather) {
        Slot slot = slots.at(start);
        double hours = hoursAhead(start);
        Course course = smoother.course();
        double expected = course.expected(smoother.seasonal(course.level(), slot), hours)
                + smoother.bridgeShift(slot)
                + correction.of(slot, hours);
        if (weatherEffect != null && weather.covers(start, slots.stepMinutes)) {
            expected += smoother.usualSurprise()
                    * weatherEffect.of(slot, hours, weather.conditions(start, slots.stepMinutes));
        }
        return Math.max(0, expected);
    }

    private double hoursAhead(Instant start) {
        return Math.max(0, Duration.between(last, start).toSeconds() / 3600.0);
    }
}
