package io.headgate.app.site.layout;

import java.time.Duration;
import java.time.Instant;

/** The time from one instant up to another. */
public record TimeSpan(Instant from, Instant until) {
    public boolean contains(Instant time) {
        return !time.isBefore(from) && time.isBefore(until);
    }

    public boolean overlaps(TimeSpan other) {
        return within(other).hours() > 0;
    }

    /** The part that both have, which may have no length. */
    public TimeSpan within(TimeSpan other) {
        return new TimeSpan(
                from.isAfter(other.from) ? from : other.from, until.isBefore(other.until) ? until : other.until);
    }

    /** Its length, which is 0 if it ends before it begins. */
    public double hours() {
        return Math.max(0, Duration.between(from, until).toMillis() / 3.6e6);
    }
}
