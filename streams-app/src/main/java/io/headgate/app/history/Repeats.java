package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.schemas.Quality;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the times that a series has twice. A file in order, either way, costs two numbers for each series. Otherwise it is
 * read twice more: for the times that are out of order, and for the values at those times.
 */
final class Repeats {
    private static final int MOST_OUT_OF_ORDER = 4_000_000;

    /** A good value and a bad one at one time are two events, so each quality is followed by itself. */
    private record Key(String series, Quality quality) {
        Key(SeriesFile.Value value) {
            this(value.series(), value.quality());
        }
    }

    /** The times of a series that may be repeats, in order, and for each the value that is kept and its number in the file. */
    private record Suspects(long[] times, double[] values, long[] numbers) {
        Suspects(long[] times) {
            this(times, new double[times.length], new long[times.length]);
        }

        int indexOf(SeriesFile.Value value) {
            return Arrays.binarySearch(times, value.time().toEpochMilli());
        }
    }

    private final FileOptions options;
    private final Consumer<Consumer<SeriesFile.Value>> file;
    private final Map<Key, LongSummaryStatistics> spans = new HashMap<>();
    private @Nullable Map<Key, Suspects> suspects;
    private long number;
    private long exact;
    private long different;
    private String firstDifferent = "";

    /** {@code file} gives all of the file's values again, as they will come to {@link #isKept}. */
    Repeats(FileOptions options, Consumer<Consumer<SeriesFile.Value>> file) {
        this.options = options;
        this.file = file;
    }

    /** @throws BadInputException if the series has another value at this time, and the user has not said which to keep */
    boolean isKept(SeriesFile.Value value) {
        number++;
        if (suspects == null && (options.repeats() == FileOptions.Keep.LAST || isWithin(spans, value))) {
            suspects = findSuspects();
        }
        Suspects own = suspects == null ? null : suspects.get(new Key(value));
        int at = own == null ? -1 : own.indexOf(value);
        if (own == null || at < 0 || own.numbers()[at] == number) {
            return true;
        }

        double kept = own.values()[at];
        if (kept == value.value()) {
            exact++;
            return false;
        }
        String both =
                quote(value.series()) + " has both " + kept + " and " + value.value() + " at " + value.writtenTime();
        if (options.repeats() == null && value.quality() == Quality.GOOD) {
            throw new BadInputException(
                    value.place(),
                    both + ".",
                    "Keep one with --repeats first or --repeats last. If the clocks went back then, give the region with --zone. If these are two series, add a column named tag.");
        }
        if (different++ == 0) {
            firstDifferent = value.place() + ": " + both;
        }
        return false;
    }

    /** Whether a value's time is within those that its series has had, to which it is then added. */
    private static boolean isWithin(Map<Key, LongSummaryStatistics> spans, SeriesFile.Value value) {
        LongSummaryStatistics span = spans.computeIfAbsent(new Key(value), key -> new LongSummaryStatistics());
        long time = value.time().toEpochMilli();
        boolean within = time >= span.getMin() && time <= span.getMax();
        span.accept(time);
        return within;
    }

    private Map<Key, Suspects> findSuspects() {
        Map<Key, LongSummaryStatistics> seen = new HashMap<>();
        Map<Key, LongStream.Builder> times = new HashMap<>();
        long[] count = {0};
        file.accept(value -> {
            if (isWithin(seen, value)) {
                if (++count[0] > MOST_OUT_OF_ORDER) {
                    throw new BadInputException(
                            value.place(),
                            "more than " + MOST_OUT_OF_ORDER
                                    + " values are out of order, which is too many to check for repeats.",
                            "Sort the rows by time.");
                }
                times.computeIfAbsent(new Key(value), key -> LongStream.builder())
                        .add(value.time().toEpochMilli());
            }
        });
        Map<Key, Suspects> found = new HashMap<>();
        times.forEach((key, list) ->
                found.put(key, new Suspects(list.build().sorted().distinct().toArray())));
        count[0] = 0;
        file.accept(value -> {
            count[0]++;
            Suspects own = found.get(new Key(value));
            int at = own == null ? -1 : own.indexOf(value);
            if (own != null && at >= 0 && (own.numbers()[at] == 0 || options.repeats() == FileOptions.Keep.LAST)) {
                own.numbers()[at] = count[0];
                own.values()[at] = value.value();
            }
        });
        return found;
    }

    void report(Tally tally) {
        if (exact > 0) {
            tally.note(String.format(
                    Locale.ROOT, "Exact repeats of a time and its value, which were dropped: %,d.", exact));
        }
        if (different > 0) {
            tally.note(String.format(
                    Locale.ROOT,
                    "Other values at a repeated time, which were dropped: %,d. The first is at %s.",
                    different,
                    firstDifferent));
        }
    }
}
