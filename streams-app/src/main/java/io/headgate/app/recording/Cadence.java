package io.headgate.app.recording;

import io.headgate.app.signal.Signal;
import java.time.Duration;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** When a whole recorded series has its values: on a beat, or whenever the quantity changed. */
final class Cadence {
    /** A series is reported on change if over this share of its intervals are off the beat. */
    private static final double OFF_BEAT_SHARE = 0.25;

    /** A smaller share will do where the values show a deadband. */
    private static final double OFF_BEAT_SHARE_WITH_DEADBAND = 0.03;

    /** In a series with a deadband and few silences, one of up to this many beats hides no change. */
    private static final int SHORT_SILENCE_BEATS = 4;

    /** Without a deadband, the least of n changes is about a typical one over n. This many times that shows a deadband. */
    private static final double DEADBAND_EVIDENCE = 8;

    /** The beat and the typical change are medians of up to this many, spread over the series. */
    private static final int MOST_SAMPLED = 20_000;

    private final long beat;
    private final double typicalChange;
    private int intervals;
    private int offBeat;
    private int repeats;
    private int startsAndStops;
    private int silencesAtRest;
    private int beatsAtRest;
    private double leastChange = Double.POSITIVE_INFINITY;

    Cadence(Series series) {
        int stride = 1 + series.size() / MOST_SAMPLED;
        double medianInterval = median(series, stride, series::intervalAfter);
        beat = Double.isNaN(medianInterval) ? Duration.ofHours(1).toMillis() : (long) medianInterval;
        typicalChange = median(series, stride, i -> Math.abs(series.value(i + 1) - series.value(i)));
        for (int i = 0; i + 1 < series.size(); i++) {
            if (series.intervalAfter(i) > 0 && !Double.isNaN(series.value(i) + series.value(i + 1))) {
                count(series, i);
            }
        }
    }

    private static double median(Series series, int stride, IntToDoubleFunction measure) {
        double[] sorted = IntStream.iterate(0, i -> i + 1 < series.size(), i -> i + stride)
                .mapToDouble(measure)
                .filter(size -> size > 0)
                .sorted()
                .toArray();
        return sorted.length == 0 ? Double.NaN : sorted[(sorted.length - 1) / 2];
    }

    private void count(Series series, int i) {
        double before = series.value(i);
        double after = series.value(i + 1);
        boolean onBeat = Signal.isSameBeat(series.intervalAfter(i), beat);
        intervals++;
        offBeat += onBeat || series.isLikeANeighbour(i) ? 0 : 1;
        repeats += before == after ? 1 : 0;
        startsAndStops += (before == 0) != (after == 0) ? 1 : 0;
        silencesAtRest += before == 0 && series.intervalAfter(i) > beat && !onBeat ? 1 : 0;
        beatsAtRest += before == 0 && after == 0 && onBeat ? 1 : 0;
        leastChange = before == after ? leastChange : Math.min(leastChange, Math.abs(after - before));
    }

    long beatMillis() {
        return beat;
    }

    boolean isOnChange() {
        return offBeat > OFF_BEAT_SHARE * intervals
                || (intervals > 2 && startsAndStops >= intervals - 1)
                || silencesAtRest > beatsAtRest
                || (hasDeadband() && offBeat > Math.max(2, OFF_BEAT_SHARE_WITH_DEADBAND * intervals));
    }

    /** The longest interval that is not a gap, where that is more than a beat. */
    long longestSilenceMillis() {
        return isOnChange() ? Signal.WITHOUT_LIMIT : hasDeadband() ? SHORT_SILENCE_BEATS * beat : 0;
    }

    /** An export often repeats the last value at its end. */
    private boolean hasDeadband() {
        return repeats <= 1 && leastChange * intervals >= DEADBAND_EVIDENCE * typicalChange;
    }
}
