package io.headgate.solvers.forecast;

import static io.headgate.solvers.forecast.Weather.CONDITIONS;

import io.headgate.solvers.forecast.Slots.Slot;
import java.util.Arrays;

/**
 * What the weather adds to a forecast. The shapes already hold the effect of the last days' usual weather, so the errors
 * that are left are regressed on how far the conditions depart from that. A condition that is not known departs by nothing.
 * The effect differs through the day, so there is a regression for every second hour, and a slot blends the two beside it.
 */
final class WeatherEffect {
    private static final int KNOTS = 12;
    private static final int HOURS = 24;
    private static final double RIDGE = 0.9;
    private static final double FORGOTTEN = 0.0006;
    private static final double USUAL_GAIN = 0.09;
    private static final double LATELY_GAIN = 0.11;
    private static final double LATELY_KEPT = 0.96;

    /** What was usual before a longer silence says nothing of today's shapes. */
    private static final double LONGEST_SILENCE_HOURS = 7 * 24;

    /** The departure of the last hours, whose effect the smoother's disturbances already carry. */
    private static final int LATELY = 0;

    private static final int TRIAL_LATELY = LATELY + CONDITIONS;
    private static final int SILENT_HOURS = TRIAL_LATELY + CONDITIONS;
    /** By condition and hour of the day. NaN until it has been seen. */
    private static final int USUAL = SILENT_HOURS + CONDITIONS;

    private static final int REGRESSIONS = USUAL + CONDITIONS * HOURS;
    static final int SIZE = REGRESSIONS + KNOTS * Regression.size(CONDITIONS);

    final double[] state;
    private final Slots slots;

    WeatherEffect(Slots slots, double[] state) {
        this.slots = slots;
        this.state = state;
    }

    static WeatherEffect unlearnt(Slots slots) {
        double[] state = new double[SIZE];
        Arrays.fill(state, USUAL, REGRESSIONS, Double.NaN);
        return new WeatherEffect(slots, state);
    }

    /** The effect in a slot this many hours after the last value, in usual surprises. */
    double of(Slot slot, double hours, double[] conditions) {
        return estimate(slot, departures(slot, hours, conditions, LATELY));
    }

    /** Makes a new trial forecast, with all that has been learnt. */
    void renewTrial() {
        System.arraycopy(state, LATELY, state, TRIAL_LATELY, CONDITIONS);
        for (int knot = 0; knot < KNOTS; knot++) {
            regression(knot).fit(RIDGE);
        }
    }

    /** Learns from the error, in usual surprises, of a trial forecast that is this many hours old and knew no weather. */
    void judgeTrial(Slot slot, double age, double[] conditions, double error) {
        double[] departures = departures(slot, age, conditions, TRIAL_LATELY);
        double trust = Regression.trust(error - estimate(slot, departures));
        double place = placeOf(slot);
        double later = place % 1 * slots.weight();
        double earlier = slots.weight() - later;
        regression((int) place).add(departures, error, earlier * trust, earlier * FORGOTTEN);
        regression((int) place + 1).add(departures, error, later * trust, later * FORGOTTEN);
    }

    /** Notes the conditions of a value that comes this many hours after the last. */
    void note(Slot slot, double hours, double[] conditions) {
        for (int condition = 0; condition < CONDITIONS; condition++) {
            state[SILENT_HOURS + condition] += hours;
            if (state[SILENT_HOURS + condition] > LONGEST_SILENCE_HOURS) {
                Arrays.fill(state, USUAL + condition * HOURS, USUAL + (condition + 1) * HOURS, Double.NaN);
            }
            double departure = 0;
            if (!Double.isNaN(conditions[condition])) {
                int usual = usualOf(slot, condition);
                state[usual] = Double.isNaN(state[usual]) ? conditions[condition] : state[usual];
                departure = conditions[condition] - state[usual];
                state[usual] += slots.gain(USUAL_GAIN) * departure;
                state[SILENT_HOURS + condition] = 0;
            }
            state[LATELY + condition] += slots.gain(LATELY_GAIN) * (departure - state[LATELY + condition]);
        }
    }

    private double[] departures(Slot slot, double hours, double[] conditions, int lately) {
        double kept = Math.pow(LATELY_KEPT, hours);
        double[] departures = new double[CONDITIONS];
        for (int condition = 0; condition < CONDITIONS; condition++) {
            double departure =
                    conditions[condition] - state[usualOf(slot, condition)] - kept * state[lately + condition];
            departures[condition] = Double.isNaN(departure) ? 0 : departure;
        }
        return departures;
    }

    private double estimate(Slot slot, double[] departures) {
        double place = placeOf(slot);
        double later = place % 1;
        return (1 - later) * regression((int) place).estimate(departures)
                + later * regression((int) place + 1).estimate(departures);
    }

    /** Where a slot lies among the knots. */
    private double placeOf(Slot slot) {
        return (double) slot.index() * KNOTS / slots.perDay;
    }

    private Regression regression(int knot) {
        return new Regression(state, REGRESSIONS + knot % KNOTS * Regression.size(CONDITIONS), CONDITIONS);
    }

    private int usualOf(Slot slot, int condition) {
        return USUAL + condition * HOURS + slot.index() * HOURS / slots.perDay;
    }
}
