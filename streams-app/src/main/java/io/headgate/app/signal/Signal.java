package io.headgate.app.signal;

/**
 * How to read a tag between two of its values.
 *
 * @param beatMillis the usual interval between values
 * @param longestSilenceMillis a longer interval, if it is also well over the beat, is a gap in the record
 */
public record Signal(Sort sort, long beatMillis, long longestSilenceMillis) {
    /** A silence that is longer than any record, and short enough to add to a time. */
    public static final long WITHOUT_LIMIT = Long.MAX_VALUE / 4;

    /** Two intervals that differ by no more than this share are the same beat, seen through jitter or a clock change. */
    private static final double JITTER = 0.2;

    /** An interval of up to this many beats has lost no value. */
    private static final double UNBROKEN_BEATS = 1.5;

    public static boolean isSameBeat(long intervalMillis, long beatMillis) {
        return beatMillis > 0 && Math.abs(intervalMillis - beatMillis) <= JITTER * beatMillis;
    }

    /** The longest interval that is not a gap. */
    public long reachMillis() {
        return Math.max(longestSilenceMillis, (long) (UNBROKEN_BEATS * beatMillis));
    }

    /** The integral between two neighbouring values, as far as it lies between two times. */
    public Integral between(Point earlier, Point later, long fromMillis, long toMillis) {
        long from = Math.max(fromMillis, earlier.millis());
        long to = Math.min(toMillis, later.millis());
        if (from >= to) {
            return Integral.NONE;
        }
        long interval = later.millis() - earlier.millis();
        boolean bridged = interval <= reachMillis();
        Integral integral = switch (sort) {
            case SAMPLE -> Integral.steady(valueAt(earlier, later, from + (to - from) / 2), from, to);
            case HELD, MEAN_STARTING -> {
                long stands = bridged ? interval : sort == Sort.HELD ? reachMillis() : beatMillis;
                yield Integral.steady(earlier.value(), from, Math.min(to, earlier.millis() + stands));
            }
            case MEAN_ENDING -> {
                long lastBeat =
                        interval <= UNBROKEN_BEATS * beatMillis ? earlier.millis() : later.millis() - beatMillis;
                yield Integral.steady(bridged ? earlier.value() : Double.NaN, from, Math.min(to, lastBeat))
                        .plus(Integral.steady(later.value(), Math.max(from, lastBeat), to));
            }
            case TOTAL -> Integral.steady(bridged ? later.value() : Double.NaN, from, to);
        };
        double jump = (later.value() - earlier.value()) * interval / Integral.HOUR_MILLIS;
        if (sort == Sort.TOTAL || !isSameBeat(interval, beatMillis) || Double.isNaN(jump)) {
            return integral;
        }
        double share = (double) (to - from) / interval;
        double shortfall = sort == Sort.SAMPLE ? 0 : sort == Sort.MEAN_ENDING ? -jump / 2 : jump / 2;
        // The moment of the jump is uniform over the interval, which gives a variance of a twelfth.
        return new Integral(
                integral.amount(), integral.hours(), new TimingError(share * shortfall, share * jump * jump / 12));
    }

    /** The value on the straight line between two neighbouring samples, or NaN if there is a gap between them. */
    public double valueAt(Point earlier, Point later, long millis) {
        long interval = later.millis() - earlier.millis();
        return interval <= reachMillis()
                ? earlier.value() + (later.value() - earlier.value()) * (millis - earlier.millis()) / interval
                : Double.NaN;
    }
}
