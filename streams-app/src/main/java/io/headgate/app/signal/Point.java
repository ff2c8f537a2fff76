package io.headgate.app.signal;

import java.time.Instant;

/** One value of a tag, at a time in milliseconds since 1970. A value of NaN marks the start of a gap. */
public record Point(long millis, double value) {
    public static Point at(Instant time, double value) {
        return new Point(time.toEpochMilli(), value);
    }
}
