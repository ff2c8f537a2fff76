package io.headgate.app.site.measure;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.state.Moment;
import io.headgate.app.stored.TagTrace;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Keeps the course of a few tags through the last cycles, to the minute, where a cycle's mean would hide a peak. */
public final class Traces {
    public static final String PREFIX = "trace/";

    private static final long MINUTE = 60_000;

    private Traces() {}

    /** Takes the interval that a tag's latest reading ends. */
    public static void add(Moment moment, String tag, TagSignal.Interval interval) {
        SiteSettings settings = moment.settings();
        long end = interval.later().millis();
        long keepFrom = settings.cycleStart(
                        Instant.ofEpochMilli(Math.min(end, moment.time().toEpochMilli())))
                .minus(settings.cycle())
                .toEpochMilli();
        NavigableMap<Long, Double> means = stored(moment, tag);
        long from = Math.max(keepFrom, interval.earlier().millis());
        // What falls within one minute is merged, so that a fast tag takes no more room than a slow one.
        long minute = from - Math.floorMod(from, MINUTE);
        Map.Entry<Long, Double> before = means.lowerEntry(from);
        if (before != null && means.subMap(minute, from).size() > 1) {
            Map.Entry<Long, Double> first = requireNonNull(means.lowerEntry(before.getKey()));
            double share = (double) (from - before.getKey()) / (from - first.getKey());
            means.put(first.getKey(), first.getValue() + share * (before.getValue() - first.getValue()));
            means.remove(before.getKey());
        }
        means.put(
                from,
                interval.within(Instant.ofEpochMilli(from), Instant.ofEpochMilli(end))
                        .mean());
        means.put(end, Double.NaN);
        means = means.tailMap(requireNonNullElse(means.floorKey(keepFrom), keepFrom), true);
        moment.transaction().save(PREFIX + tag, new TagTrace(List.copyOf(means.keySet()), List.copyOf(means.values())));
    }

    /** A tag's value from each time on, or NaN. The latest reading stands for the time since it came, if it still does. */
    public static NavigableMap<Instant, Double> of(Moment moment, String tag, double latest) {
        NavigableMap<Instant, Double> course = new TreeMap<>(Map.of(Moment.NEVER, Double.NaN));
        stored(moment, tag).forEach((millis, mean) -> course.put(Instant.ofEpochMilli(millis), mean));
        if (course.size() > 1) {
            course.put(course.lastKey(), latest);
        }
        return course;
    }

    private static NavigableMap<Long, Double> stored(Moment moment, String tag) {
        NavigableMap<Long, Double> means = new TreeMap<>();
        moment.transaction()
                .load(PREFIX + tag, TagTrace.class)
                .ifPresent(trace -> IntStream.range(0, trace.getTimes().size())
                        .forEach(i -> means.put(
                                trace.getTimes().get(i), trace.getMeans().get(i))));
        return means;
    }
}
