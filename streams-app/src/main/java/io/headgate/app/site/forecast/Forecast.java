package io.headgate.app.site.forecast;

import io.headgate.app.stored.Segment;
import io.headgate.app.stored.Segments;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** One series as it is now expected: a step function pieced together from forecasts, where the latest issue counts. */
public final class Forecast {
    /** In one record, and in all that is kept for a series. This many fit a Kafka record of default size. */
    public static final int MAX_NUMBERS = 100_000;

    private static final int MAX_SEGMENTS = 400;

    private final List<Segment> segments;

    Forecast(List<Segment> segments) {
        this.segments = segments;
    }

    /** The mean over an interval, or NaN if any of it is not covered. */
    public double mean(Instant from, Instant to) {
        return mean(from, to, -1);
    }

    /** One ensemble member's mean over an interval. Where a forecast lacks that member, its central values stand in. */
    public double mean(Instant from, Instant to, int member) {
        long start = from.toEpochMilli();
        long end = Math.max(start + 1, to.toEpochMilli());
        double mean = 0;
        for (long time = start; time < end; ) {
            long until = end;
            int index = segments.size() - 1;
            for (; index >= 0 && !covers(segments.get(index), time); index--) {
                long begins = segments.get(index).getStart().toEpochMilli();
                until = begins > time ? Math.min(until, begins) : until;
            }
            if (index < 0) {
                return Double.NaN;
            }
            Segment segment = segments.get(index);
            long step = stepMillis(segment);
            int at = (int) ((time - segment.getStart().toEpochMilli()) / step);
            until = Math.min(until, segment.getStart().toEpochMilli() + (at + 1) * step);
            List<Double> values = member >= 0 && member < segment.getMembers().size()
                    ? segment.getMembers().get(member)
                    : segment.getValues();
            mean += values.get(at) * ((double) (until - time) / (end - start));
            time = until;
        }
        return mean;
    }

    /** The size of the ensemble in the forecast that counts at this time. */
    public int members(Instant time) {
        return counting(time).map(segment -> segment.getMembers().size()).orElse(0);
    }

    public Optional<Instant> issuedAt(Instant time) {
        return counting(time).map(Segment::getIssuedAt);
    }

    private Optional<Segment> counting(Instant time) {
        return segments.stream()
                .filter(segment -> covers(segment, time.toEpochMilli()))
                .reduce((earlier, later) -> later);
    }

    /** Adds a forecast, and forgets what ended before {@code keepFrom} or is hidden by later issues. */
    Segments with(Segment added, Instant keepFrom) {
        List<Segment> all = new ArrayList<>(segments);
        all.add(added);
        all.sort(Comparator.comparing(Segment::getIssuedAt));
        Deque<Segment> kept = new ArrayDeque<>();
        long numbers = 0;
        for (int index = all.size() - 1; index >= 0 && kept.size() < MAX_SEGMENTS; index--) {
            Segment segment = all.get(index);
            long from = Math.max(keepFrom.toEpochMilli(), segment.getStart().toEpochMilli());
            if (isHidden(from, end(segment), kept)) {
                continue;
            }
            if (numbers + size(segment) > MAX_NUMBERS) {
                segment = Segment.newBuilder(segment).setMembers(List.of()).build();
            }
            if (numbers + size(segment) <= MAX_NUMBERS) {
                numbers += size(segment);
                kept.addFirst(segment);
            }
        }
        return new Segments(List.copyOf(kept));
    }

    private static boolean isHidden(long from, long to, Collection<Segment> later) {
        for (long time = from; time < to; ) {
            long at = time;
            OptionalLong reach = later.stream()
                    .filter(segment -> covers(segment, at))
                    .mapToLong(Forecast::end)
                    .max();
            if (reach.isEmpty()) {
                return false;
            }
            time = reach.getAsLong();
        }
        return true;
    }

    private static long size(Segment segment) {
        return segment.getValues().size() * (1L + segment.getMembers().size());
    }

    private static boolean covers(Segment segment, long time) {
        return segment.getStart().toEpochMilli() <= time && time < end(segment);
    }

    private static long end(Segment segment) {
        return segment.getStart().toEpochMilli()
                + stepMillis(segment) * segment.getValues().size();
    }

    private static long stepMillis(Segment segment) {
        return 60_000L * segment.getStepMinutes();
    }
}
