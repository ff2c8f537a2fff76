package io.headgate.solvers.forecast;

import io.headgate.solvers.forecast.Slots.Slot;

/**
 * Seasonal exponential smoothing, after Taylor's double-seasonal method. A value is a level, plus a shape for every day,
 * one for its sort of day and one for its weekday, plus a quick and a slow disturbance that fade. A surprise counts only
 * up to a few times the usual one, so an outlier does little, and a lasting change still wins.
 */
final class Smoother {
    /**
     * Gains for an hour, or for one visit to a slot. The slow and the quick gain must add up to less than one.
     *
     * @param shared the share of what a Saturday teaches that goes to Sunday too, and the other way round
     */
    private record Gains(
            double level, double daily, double workday, double weekend, double shared, double weekday, double slow) {}

    private static final Gains STARTING = new Gains(0.005, 0.12, 0.04, 0.04, 0, 0.05, 0.1);
    private static final Gains SETTLED = new Gains(0.008, 0.05, 0.022, 0.07, 0.5, 0.075, 0.05);
    private static final double FIRST_SORT_GAIN = 0.8;
    private static final double QUICK_GAIN = 0.5;
    private static final double QUICK_KEPT = 0.5;
    private static final double SLOW_KEPT = 0.97;
    private static final double OUTLIER = 4;
    private static final double SATURDAY_IN_A_BRIDGE = 0.4;
    private static final double SURPRISE_GAIN = 0.02;

    /** A surprise of this share of the value or its forecast is never an outlier, so a series without noise can still change. */
    static final double LEAST_SURPRISE = 1e-3;

    /** Until it has seen each weekday twice, a surprise may be a shape that it has yet to learn. */
    private static final int START_UP_DAYS = 15;

    private static final int LEVEL = 0;
    private static final int QUICK = 1;
    private static final int SLOW = 2;
    private static final int USUAL_SURPRISE = 3;
    private static final int SEEN = 4;
    private static final int SHAPES = 5;

    final double[] state;
    private final Slots slots;

    /** The part of the state that changes with every value. The shapes change only once a day. */
    record Course(double level, double quick, double slow) {
        /** What is left of the slow disturbance this long after. */
        double slowAfter(double hours) {
            return slow * Math.pow(SLOW_KEPT, hours);
        }

        /** The value that is expected this long after, in a slot of this shape. */
        double expected(double seasonal, double hours) {
            return seasonal + quick * Math.pow(QUICK_KEPT, hours) + slowAfter(hours);
        }
    }

    Smoother(Slots slots, double[] state) {
        this.slots = slots;
        this.state = state;
    }

    static int size(int slotsPerDay) {
        return SHAPES + (1 + Slots.SORTS + 7) * slotsPerDay;
    }

    double seen() {
        return state[SEEN];
    }

    boolean isSettled() {
        return state[SEEN] >= START_UP_DAYS * slots.perDay;
    }

    double usualSurprise() {
        return state[USUAL_SURPRISE];
    }

    Course course() {
        return new Course(state[LEVEL], state[QUICK], state[SLOW]);
    }

    /** A level plus a slot's three shapes. */
    double seasonal(double level, Slot slot) {
        return level + state[daily(slot)] + state[ofSort(slot, slot.sort())] + weekdayShape(slot);
    }

    /** How far a bridge day departs from its weekday, towards a Saturday. Such days are too rare to have a shape. */
    double bridgeShift(Slot slot) {
        return slot.bridge() && isSettled()
                ? SATURDAY_IN_A_BRIDGE * (seasonal(0, slot.onSaturday()) - seasonal(0, slot))
                : 0;
    }

    double weekdayShape(Slot slot) {
        return state[ofWeekday(slot)];
    }

    /**
     * Learns a value that comes this many hours after the last.
     *
     * @param spread the size of this slot's surprises, as a multiple of the usual one
     * @return the part of the surprise that was believed
     */
    double learn(Slot slot, double hours, double value, double spread) {
        boolean settled = isSettled();
        state[QUICK] *= Math.pow(QUICK_KEPT, hours);
        state[SLOW] *= Math.pow(SLOW_KEPT, hours);
        state[LEVEL] = state[SEEN] == 0 ? value : state[LEVEL];
        double seasonal = seasonal(state[LEVEL], slot);
        double surprise = value - seasonal - state[QUICK] - state[SLOW];
        // The first days and weeks are averaged, so that a shape need not creep up from zero.
        double days = Math.floor(state[SEEN]++ / slots.perDay);
        if (days == 0) {
            state[daily(slot)] += surprise;
            return 0;
        }
        double most = OUTLIER * state[USUAL_SURPRISE] * spread
                + (settled ? LEAST_SURPRISE : 1) * Math.abs(seasonal)
                + LEAST_SURPRISE * Math.abs(value);
        double believed = within(most, surprise);
        state[USUAL_SURPRISE] += Math.max(slots.gain(SURPRISE_GAIN), 1 / (state[SEEN] - slots.perDay))
                * (Math.abs(believed) - state[USUAL_SURPRISE]);
        Gains gains = settled ? SETTLED : STARTING;
        double unexplained = state[QUICK] + state[SLOW] + believed;
        state[LEVEL] += slots.gain(gains.level) * unexplained;
        state[daily(slot)] += gains.daily * unexplained;
        boolean workday = slot.sort() == 0;
        double visits = Math.floor(days / 7) * (workday ? 5 : 1);
        double ofSort = Math.max(workday ? gains.workday : gains.weekend, FIRST_SORT_GAIN / (1 + visits)) * unexplained;
        state[ofSort(slot, slot.sort())] += ofSort;
        if (!workday) {
            state[ofSort(slot, Slots.SORTS - slot.sort())] += gains.shared * ofSort;
        }
        state[ofWeekday(slot)] += gains.weekday * unexplained;
        state[QUICK] += slots.gain(QUICK_GAIN) * believed;
        state[SLOW] += slots.gain(gains.slow) * believed;
        return believed;
    }

    /** A value, cut off at this distance from zero. */
    static double within(double most, double value) {
        return Math.max(-most, Math.min(most, value));
    }

    private static int daily(Slot slot) {
        return SHAPES + slot.index();
    }

    private int ofSort(Slot slot, int sort) {
        return daily(slot) + slots.perDay * (1 + sort);
    }

    private int ofWeekday(Slot slot) {
        return daily(slot) + slots.perDay * (1 + Slots.SORTS + slot.weekday());
    }
}
