package io.headgate.app.recording;

import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.signal.Signal;
import io.headgate.app.signal.Sort;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** A recorded quantity as a function of time: its values in the site's own unit, and what they mean. */
public final class Trend {
    static final Trend EMPTY = new Trend(Series.EMPTY, new Signal(Sort.SAMPLE, 0, 0), Instant.EPOCH);

    private final Series values;
    private final Signal signal;
    private final Instant recordEnd;

    /** A value that holds, and has no later one, holds until {@code recordEnd}. */
    Trend(Series values, Signal signal, Instant recordEnd) {
        this.values = values;
        this.signal = signal;
        this.recordEnd = recordEnd;
    }

    /** The trend with the same values, taken as another sort. */
    Trend as(Sort sort) {
        return new Trend(values, new Signal(sort, signal.beatMillis(), signal.longestSilenceMillis()), recordEnd);
    }

    public Series values() {
        return values;
    }

    public Signal signal() {
        return signal;
    }

    public boolean isEmpty() {
        return values.isEmpty();
    }

    /** From when it is known. */
    public Instant start() {
        return values.time(0).minusMillis(signal.sort() == Sort.MEAN_ENDING ? signal.beatMillis() : 0);
    }

    /** Until when it is known. */
    public Instant end() {
        Instant last = values.time(values.size() - 1);
        Instant lastStepEnd = last.plusMillis(signalAt(values.size() - 2).beatMillis());
        return switch (signal.sort()) {
            case SAMPLE, MEAN_ENDING, TOTAL -> last;
            case MEAN_STARTING -> lastStepEnd;
            case HELD -> signal.longestSilenceMillis() == 0 ? lastStepEnd : Collections.max(List.of(last, recordEnd));
        };
    }

    /** The integral between two times. It is empty if less than half of that time is known. */
    public Integral over(Instant from, Instant to) {
        Integral sum = Integral.NONE;
        for (int i = values.upTo(from) - 1;
                !isEmpty() && i < values.size() && point(i).millis() < to.toEpochMilli();
                i++) {
            sum = sum.plus(signalAt(i).between(point(i), point(i + 1), from.toEpochMilli(), to.toEpochMilli()));
        }
        return 2 * sum.hours() < Integral.hoursBetween(from, to) ? Integral.NONE : sum;
    }

    /** The mean between two times, or NaN if less than half of that time is known. */
    public double mean(Instant from, Instant to) {
        return over(from, to).mean();
    }

    /** The mean, or in a gap that of the same hours a whole number of periods earlier. NaN if there are none. */
    public double meanOrEarlier(Instant from, Instant to, Duration period) {
        double mean = mean(from, to);
        for (Duration back = period;
                Double.isNaN(mean) && !isEmpty() && to.minus(back).isAfter(start());
                back = back.plus(period)) {
            mean = mean(from.minus(back), to.minus(back));
        }
        return mean;
    }

    /** A sampled quantity at a time, between the samples around it. Where none follows, it is the last one after {@code oldest}. */
    Optional<Point> sampleAt(Instant time, Instant oldest) {
        int at = values.upTo(time) - 1;
        if (at < 0) {
            return Optional.empty();
        }
        double between = at + 1 < values.size()
                ? signalAt(at).valueAt(point(at), point(at + 1), time.toEpochMilli())
                : Double.NaN;
        return Double.isNaN(between)
                ? Optional.of(point(at))
                        .filter(last -> last.millis() > oldest.toEpochMilli() && !Double.isNaN(last.value()))
                : Optional.of(Point.at(time, between));
    }

    /** The last known value up to a time, however old. */
    OptionalDouble latest(Instant time) {
        return IntStream.iterate(values.upTo(time) - 1, at -> at >= 0, at -> at - 1)
                .mapToDouble(values::value)
                .filter(Double::isFinite)
                .findFirst();
    }

    /** Before the first value and after the last there is a gap, which begins where they cease to stand. */
    private Point point(int index) {
        if (index < 0) {
            return Point.at(start(), Double.NaN);
        }
        return index < values.size() ? values.point(index) : Point.at(end(), Double.NaN);
    }

    /** A record may change its step, as markets did from hours to quarters, so an interval like its neighbour is a beat too. */
    private Signal signalAt(int index) {
        long interval = values.intervalAfter(index);
        return !Signal.isSameBeat(interval, signal.beatMillis())
                        && signal.sort() != Sort.HELD
                        && values.isLikeANeighbour(index)
                ? new Signal(signal.sort(), interval, signal.longestSilenceMillis())
                : signal;
    }
}
