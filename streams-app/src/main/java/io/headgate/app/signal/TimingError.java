package io.headgate.app.signal;

/**
 * The error of an integral if the tag's values are samples, between which the quantity jumped at a moment that nobody
 * recorded, as a pump's flow does.
 *
 * @param shortfall the expected true amount, less the amount that was booked
 */
public record TimingError(double shortfall, double variance) {
    public static final TimingError NONE = new TimingError(0, 0);

    public TimingError plus(TimingError other) {
        return new TimingError(shortfall + other.shortfall, variance + other.variance);
    }

    public TimingError times(double factor) {
        return new TimingError(factor * shortfall, factor * factor * variance);
    }
}
