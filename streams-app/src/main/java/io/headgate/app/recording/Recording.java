package io.headgate.app.recording;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.app.signal.Sort;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The series of some exports or topics as they were recorded, which it then gives to a site's sensors. */
public final class Recording {
    private final Scratch scratch;
    private final Map<List<String>, Channel> channels = new LinkedHashMap<>();
    private final Map<List<String>, Series.Writer> writers = new HashMap<>();
    private final Map<List<String>, Series> series = new HashMap<>();
    private final Map<String, Series.Writer> prices = new LinkedHashMap<>();
    private final Map<String, Series> finishedPrices = new LinkedHashMap<>();
    private final Set<String> stampedAtEnd = new HashSet<>();
    private final Sort usual;
    private Instant end = Instant.EPOCH;

    /** {@code usual} is the sort of a flow that keeps a beat, unless the levels show otherwise. */
    Recording(Scratch scratch, Sort usual) {
        this.scratch = scratch;
        this.usual = usual;
    }

    /** A value of NaN marks a gap. */
    void add(String name, String unit, String place, Instant time, double value) {
        Channel.note(channels, name, unit, place, value);
        writers.computeIfAbsent(List.of(name, unit), same -> scratch.series()).add(time, value);
        end = time.isAfter(end) ? time : end;
    }

    /** Notes that the file of a series says that its rows are stamped at the end of their intervals. */
    void markStampedAtEnd(String name) {
        stampedAtEnd.add(name);
    }

    /** The sort that a series' file states, if it does. */
    Optional<Sort> statedSort(String name) {
        return stampedAtEnd.contains(name) ? Optional.of(Sort.MEAN_ENDING) : Optional.empty();
    }

    void addPrice(String name, Instant time, double perKwh) {
        prices.computeIfAbsent(name, same -> scratch.series()).add(time, perKwh);
    }

    void finish() {
        writers.forEach((key, writer) -> series.put(key, writer.finish()));
        prices.forEach((name, writer) -> finishedPrices.put(name, writer.finish()));
    }

    /** Files that overlap may repeat a value, but must not differ on it. */
    void requireOneValueATime() {
        channels.values().forEach(channel -> requireOneValueATime(channel.name(), series(channel)));
        finishedPrices.forEach(Recording::requireOneValueATime);
    }

    private static void requireOneValueATime(String name, Series values) {
        for (int i = 1; i < values.size(); i++) {
            if (values.intervalAfter(i - 1) == 0 && Math.abs(values.value(i) - values.value(i - 1)) > 0) {
                throw new BadInputException(
                        quote(name),
                        "at " + values.time(i) + " it is both " + number(values.value(i - 1)) + " and "
                                + number(values.value(i)) + ".",
                        "Check the --zone of files that overlap, or tell the series apart with --column OLD=NEW.");
            }
        }
    }

    Collection<Channel> channels() {
        return channels.values();
    }

    Series series(Channel channel) {
        return requireNonNull(series.get(List.of(channel.name(), channel.unit())));
    }

    Map<String, Series> prices() {
        return finishedPrices;
    }

    Scratch scratch() {
        return scratch;
    }

    Sort usualSort() {
        return usual;
    }

    /** The time of the latest reading. */
    Instant end() {
        return end;
    }
}
