package io.headgate.app.backtest;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** Says now and then how far a controller has come through the period, and how long the rest will take. */
final class Headway {
    private static final long NANOS_BETWEEN_LINES = 5_000_000_000L;

    /** The pace is that of this many lines, because a run starts slowly while the JVM compiles it. */
    private static final int LINES_OF_PACE = 3;

    private record Mark(long nanos, double share) {}

    private final String name;
    private final Period period;
    private final ZoneId zone;
    private final LongSupplier nanos;
    private final Consumer<String> lines;
    private final Deque<Mark> marks = new ArrayDeque<>();

    Headway(String name, Period period, ZoneId zone, LongSupplier nanos, Consumer<String> lines) {
        this.name = name;
        this.period = period;
        this.zone = zone;
        this.nanos = nanos;
        this.lines = lines;
        marks.add(new Mark(nanos.getAsLong(), 0));
    }

    void reached(Instant time) {
        long now = nanos.getAsLong();
        double share = (double) Duration.between(period.from(), time).toSeconds()
                / Duration.between(period.from(), period.to()).toSeconds();
        if (now - marks.getLast().nanos() < NANOS_BETWEEN_LINES
                || !(share > marks.getLast().share() && share < 1)) {
            return;
        }
        Mark since = marks.size() < LINES_OF_PACE ? marks.getFirst() : marks.removeFirst();
        double secondsLeft = (now - since.nanos()) / 1e9 * (1 - share) / (share - since.share());
        marks.add(new Mark(now, share));
        lines.accept(name + " has reached " + LocalDate.ofInstant(time, zone) + ": " + (int) (100 * share)
                + "%, with about " + inWords(secondsLeft) + " left");
    }

    private static String inWords(double seconds) {
        return seconds < 100 ? Math.max(1, Math.round(seconds)) + " s" : Math.round(seconds / 60) + " min";
    }
}
