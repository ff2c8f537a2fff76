package io.headgate.app.signal;

import java.time.Instant;

/**
 * A tag's integral over the part of some time for which it is known.
 *
 * @param amount the value times hours, such as m³ for a flow in m³/h
 * @param hours how much of the time is known
 * @param timing how wrong the amount would be if the values were mere samples
 */
public record Integral(double amount, double hours, TimingError timing) {
    public static final Integral NONE = new Integral(0, 0, TimingError.NONE);

    static final double HOUR_MILLIS = 3_600_000;

    public static double hoursBetween(Instant from, Instant to) {
        return (to.toEpochMilli() - from.toEpochMilli()) / HOUR_MILLIS;
    }

    /** A steady value from one time to another. It is empty if the value is NaN or the times are the wrong way round. */
    public static Integral steady(double value, long fromMillis, long toMillis) {
        double hours = (toMillis - fromMillis) / HOUR_MILLIS;
        return hours > 0 && !Double.isNaN(value) ? new Integral(value * hours, hours, TimingError.NONE) : NONE;
    }

    public Integral plus(Integral other) {
        return new Integral(amount + other.amount, hours + other.hours, timing.plus(other.timing));
    }

    /** The mean, weighted by time, or NaN if nothing is known. */
    public double mean() {
        return hours > 0 ? amount / hours : Double.NaN;
    }
}
