package io.headgate.solvers.forecast;

import static io.headgate.solvers.forecast.Smoother.within;

import io.headgate.solvers.forecast.Slots.Slot;
import io.headgate.solvers.forecast.Smoother.Course;

/**
 * Fits the smoother, whose gains are the same for all series, to one series. It holds on to a forecast for most of a day,
 * and regresses that forecast's errors on what else was known when it was made. A state of zeros corrects nothing.
 */
final class Correction {
    /** A trial forecast is held for less than a day, so that its origin goes round the clock. */
    private static final double TRIAL_HOURS = 23;

    private static final int INPUTS = 8;
    private static final double RIDGE = 14;

    /** A case is scaled down if its error and inputs add up to more than this many usual surprises. */
    private static final double LARGEST_CASE = 15;

    /** In usual surprises. It keeps what a sudden change has taught from doing harm afterwards. */
    private static final double LARGEST_CORRECTION = 1.25;

    private static final double FORGOTTEN = 0.0007;
    private static final double QUICK_KEPT = 0.94;
    private static final double RESIDUAL_KEPT_A_DAY = 0.5;
    private static final double SWING_KEPT = 0.995;
    private static final double SWING_GAIN = 0.023;
    private static final double SHAPE_GAIN = 0.01;
    private static final double RECENT_GAIN = 0.65;
    private static final double SPREAD_GAIN = 0.12;
    private static final double OUTLIER = 2.5;
    private static final double LEAST_SPREAD = 0.25;
    private static final double MOST_SPREAD = 24;

    private static final int TRIAL_AGE = 0;
    private static final int TRIAL_LEVEL = 1;
    private static final int TRIAL_QUICK = 2;
    private static final int TRIAL_SLOW = 3;
    private static final int TRIAL_SWING = 4;
    private static final int SHAPE_MEAN = 5;
    private static final int SHAPE_VARIANCE = 6;
    private static final int SHAPE_TIMES_RESIDUAL = 7;
    /** The last slot's shape before it learnt its value, which the trial forecast could not have known. */
    private static final int LAST_SHAPE = 8;

    private static final int REGRESSION = 9;
    /** For each slot: its last residual, its spread less one, and its recent value on each sort of day. */
    private static final int BY_SLOT = REGRESSION + Regression.size(INPUTS);

    final double[] state;
    private final Slots slots;
    private final Smoother smoother;
    private final Regression regression;

    Correction(Slots slots, Smoother smoother, double[] state) {
        this.slots = slots;
        this.smoother = smoother;
        this.state = state;
        regression = new Regression(state, REGRESSION, INPUTS);
    }

    static int size(int slotsPerDay) {
        return BY_SLOT + (2 + Slots.SORTS) * slotsPerDay;
    }

    /** What to add to the smoother's forecast for a slot this many hours after the last value. */
    double of(Slot slot, double hours) {
        double[] inputs = inputs(slot, hours, smoother.course(), swing(), shape(slots.beside(slot, -1)));
        return within(LARGEST_CORRECTION * smoother.usualSurprise(), regression.estimate(inputs));
    }

    /** The size of a slot's surprises, as a multiple of the usual one. */
    double spread(Slot slot) {
        return 1 + state[spreadOf(slot)];
    }

    /** Moves on to a value this many hours after the last, and tells whether a new trial forecast was made for it. */
    boolean advance(double hours) {
        boolean renewed = state[TRIAL_AGE] == 0 || state[TRIAL_AGE] + hours > TRIAL_HOURS;
        if (renewed) {
            Course course = smoother.course();
            state[TRIAL_AGE] = 0;
            state[TRIAL_LEVEL] = course.level();
            state[TRIAL_QUICK] = course.quick();
            state[TRIAL_SLOW] = course.slow();
            state[TRIAL_SWING] = swing();
            regression.fit(RIDGE);
        }
        state[TRIAL_AGE] += hours;
        return renewed;
    }

    /** The hours from the trial forecast's origin to the value that it has advanced to. */
    double trialAge() {
        return state[TRIAL_AGE];
    }

    /** Learns from the trial forecast's error, and returns what the correction left of it, in usual surprises. */
    double judgeTrial(Slot slot, double hours, double value) {
        Course trial = new Course(state[TRIAL_LEVEL], state[TRIAL_QUICK], state[TRIAL_SLOW]);
        boolean follows = hours == slots.stepHours() && trialAge() > hours && slot.index() > 0;
        double before = follows ? state[LAST_SHAPE] : shape(slots.beside(slot, -1));
        double[] inputs = inputs(slot, trialAge(), trial, state[TRIAL_SWING], before);
        double error = value - trial.expected(smoother.seasonal(trial.level(), slot), trialAge());
        double size = Math.abs(error);
        for (double input : inputs) {
            size += Math.abs(input);
        }
        // A sudden change would otherwise outweigh months of ordinary cases.
        double scale = Math.max(smoother.usualSurprise(), size / LARGEST_CASE) + Double.MIN_NORMAL;
        for (int i = 0; i < INPUTS; i++) {
            inputs[i] /= scale;
        }
        double left = error / scale - regression.estimate(inputs);
        regression.add(inputs, error / scale, slots.weight() * Regression.trust(left), slots.weight() * FORGOTTEN);
        return left;
    }

    /** Notes a value that the smoother has yet to learn. */
    void note(Slot slot, double value) {
        double seasonal = smoother.seasonal(smoother.course().level(), slot);
        double most = OUTLIER * smoother.usualSurprise() * spread(slot) + Smoother.LEAST_SURPRISE * Math.abs(value);
        double residual = within(most, value - seasonal);
        double recent = recent(slot, seasonal);
        state[residualOf(slot)] = residual;
        state[recentOf(slot)] = recent + RECENT_GAIN * within(most, value - recent);
        state[LAST_SHAPE] = shape(slot);
        double gain = slots.gain(SHAPE_GAIN);
        state[SHAPE_MEAN] += gain * (shape(slot) - state[SHAPE_MEAN]);
        double height = shape(slot) - state[SHAPE_MEAN];
        state[SHAPE_VARIANCE] += gain * (height * height - state[SHAPE_VARIANCE]);
        state[SHAPE_TIMES_RESIDUAL] += slots.gain(SWING_GAIN) * (residual * height - state[SHAPE_TIMES_RESIDUAL]);
    }

    /** Notes how large a slot's believed surprise was beside the usual one. */
    void noteSurprise(Slot slot, double believed, double usual) {
        if (usual > 0) {
            double ratio = Math.min(MOST_SPREAD, Math.abs(believed) / usual);
            state[spreadOf(slot)] = Math.max(LEAST_SPREAD, spread(slot) + SPREAD_GAIN * (ratio - spread(slot))) - 1;
        }
    }

    private double[] inputs(Slot slot, double hours, Course course, double swing, double shapeBefore) {
        Slot next = slots.beside(slot, 1);
        double shape = shape(slot);
        double seasonal = course.level() + shape;
        double residualKept = Math.pow(RESIDUAL_KEPT_A_DAY, Math.max(0, Math.ceil(hours / 24) - 1));
        return new double[] {
            // Either disturbance may count for more or less in this series.
            course.quick() * Math.pow(QUICK_KEPT, hours),
            course.slowAfter(hours),
            // What happened at about this time on the last day may happen again.
            state[residualOf(slot)] * residualKept,
            state[residualOf(next)] * residualKept,
            // The shapes may hold noise, be out of date, or differ too much between weekdays.
            (shapeBefore + shape(next)) / 2 - shape,
            recent(slot, seasonal) - seasonal,
            smoother.weekdayShape(slot),
            // The whole day's swing may have grown or shrunk.
            swing * Math.pow(SWING_KEPT, hours) * (shape - state[SHAPE_MEAN])
        };
    }

    /** The share by which the day's swing has lately exceeded that of the shapes. */
    private double swing() {
        return state[SHAPE_VARIANCE] > 0 ? within(1, state[SHAPE_TIMES_RESIDUAL] / state[SHAPE_VARIANCE]) : 0;
    }

    private double shape(Slot slot) {
        return smoother.seasonal(0, slot);
    }

    private double recent(Slot slot, double ifNone) {
        return state[recentOf(slot)] == 0 ? ifNone : state[recentOf(slot)];
    }

    private static int residualOf(Slot slot) {
        return BY_SLOT + slot.index();
    }

    private int spreadOf(Slot slot) {
        return residualOf(slot) + slots.perDay;
    }

    private int recentOf(Slot slot) {
        return residualOf(slot) + slots.perDay * (2 + slot.sort());
    }
}
