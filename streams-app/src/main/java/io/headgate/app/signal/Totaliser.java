package io.headgate.app.signal;

import java.util.OptionalDouble;
import java.util.stream.DoubleStream;

/** Turns the readings of a flow totaliser or an energy meter into rates. */
public final class Totaliser {
    /** A counter that falls by less than this share has only flickered in its last digit, or run back a little. */
    private static final double FLICKER = 0.01;

    /** Counters of 16, 31 and 32 bits roll over here. Others roll over at a power of ten. */
    private static final double[] REGISTER_SIZES = {0x1p16, 0x1p31, 0x1p32};

    /** A roll-over is believed if the rate across it is at most this many times the rate before. */
    private static final double BELIEVABLE_RISE = 3;

    /** After a time at rest, a roll-over is believed if the counter stood within this share of its size. */
    private static final double NEARLY_FULL = 0.01;

    private Totaliser() {}

    /** The unit of the rate of an amount in this unit: m3/h for m3, and kW for kWh. */
    public static String rateUnit(String amountUnit) {
        String unit = amountUnit.strip();
        return unit.matches("(?i)[kmg]wh") ? unit.substring(0, 2) : unit + "/h";
    }

    /**
     * The mean rate an hour between two readings of a counter.
     *
     * @param rateBefore over the interval before, or NaN
     * @param rollOver where the counter starts again from zero, or NaN to infer that
     */
    public static double rate(Point earlier, Point later, double rateBefore, double rollOver) {
        double hours = (later.millis() - earlier.millis()) / Integral.HOUR_MILLIS;
        double rise = later.value() - earlier.value();
        // A small fall is booked as it is, so that it cancels when the counter comes back.
        if (!(rise < -FLICKER * earlier.value())) {
            return rise / hours;
        }
        double expected = rateBefore > 0 ? rateBefore * hours : 0;
        if (rollOver + rise <= Math.max(BELIEVABLE_RISE * expected, rollOver / 2)) {
            return (rollOver + rise) / hours;
        }
        double nextPowerOfTen = Math.pow(10, Math.floor(Math.log10(earlier.value())) + 1);
        OptionalDouble size = DoubleStream.concat(DoubleStream.of(nextPowerOfTen), DoubleStream.of(REGISTER_SIZES))
                .filter(full -> Double.isNaN(rollOver) && full > earlier.value())
                .filter(full -> isRollOver(full - earlier.value(), later.value(), expected, full))
                .min();
        if (size.isPresent()) {
            return (size.getAsDouble() + rise) / hours;
        }
        // It was reset. One that reads zero has lost the whole interval, for which the rate before stands in.
        return (later.value() > 0 ? later.value() : expected) / hours;
    }

    /** A counter that is reset each day may pass near a power of ten, so the nearer explanation wins. */
    private static boolean isRollOver(double untilFull, double afterwards, double expected, double size) {
        double across = untilFull + afterwards;
        return untilFull <= NEARLY_FULL * size
                || (across <= BELIEVABLE_RISE * expected
                        && Math.abs(across - expected) < Math.abs(afterwards - expected));
    }
}
