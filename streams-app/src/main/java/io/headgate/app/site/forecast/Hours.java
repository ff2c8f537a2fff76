package io.headgate.app.site.forecast;

import io.headgate.app.site.state.Moment;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.Segment;
import io.headgate.app.stored.Segments;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * A value for each of a run of hours, or NaN where none is known. It is stored as a forecast of one segment.
 *
 * @param asOf the time of the latest reading or forecast that went into it
 */
record Hours(Instant asOf, Instant start, double[] values) {
    static final Duration HOUR = Duration.ofHours(1);
    static final Hours NONE = new Hours(Moment.NEVER, Moment.NEVER, new double[0]);

    static Hours load(StateTransaction transaction, String key) {
        return transaction
                .load(key, Segments.class)
                .map(stored -> stored.getSegments().get(0))
                .map(segment -> new Hours(
                        segment.getIssuedAt(),
                        segment.getStart(),
                        segment.getValues().stream()
                                .mapToDouble(Double::doubleValue)
                                .toArray()))
                .orElse(NONE);
    }

    void save(StateTransaction transaction, String key, Instant time) {
        List<Double> boxed = Arrays.stream(values).boxed().toList();
        Instant latest = Collections.max(List.of(asOf, time));
        transaction.save(key, new Segments(List.of(new Segment(latest, start, 60, boxed, List.of()))));
    }

    Instant startOf(int hour) {
        return start.plus(HOUR.multipliedBy(hour));
    }

    Instant end() {
        return startOf(values.length);
    }

    /** A copy that has this many hours, up to a time. */
    Hours endingAt(Instant end, int count) {
        Instant from = end.minus(HOUR.multipliedBy(count));
        long offset = Duration.between(start, from).toHours();
        double[] moved = new double[count];
        Arrays.setAll(
                moved,
                hour -> offset + hour >= 0 && offset + hour < values.length
                        ? values[(int) (offset + hour)]
                        : Double.NaN);
        return new Hours(asOf, from, moved);
    }
}
