package io.headgate.app.billing;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.history.SeriesFile;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.PriceUnit;
import io.headgate.app.signal.Sort;
import io.headgate.schemas.Quality;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The values of one recorded series, and the steps that they stand for. */
final class LoadSeries {
    private static final Pattern UNIT_IN_NAME =
            Pattern.compile("(?i)(?<![a-z])[kmg]wh?(?![a-z])|(?<=[a-z])(?-i:[kKM]Wh?$)");
    /** An interval of up to this many usual ones has lost no value. */
    private static final double UNBROKEN_BEATS = 1.5;

    final String name;
    final String place;
    private final NavigableMap<Instant, Double> values = new TreeMap<>();
    private String unit = "";
    private boolean stampedAtEnd;

    /**
     * What the values come to.
     *
     * @param steps from each time to the next, or NaN, with NaN last
     * @param beat the usual interval
     */
    record Course(NavigableMap<Instant, Double> steps, Duration beat) {}

    LoadSeries(SeriesFile.Value first) {
        name = first.series();
        place = first.place();
    }

    /** As the file or an option gives it, or else as the series' name has it, like load_kw. */
    static String unitOf(SeriesFile.Value value) {
        Matcher inName = UNIT_IN_NAME.matcher(value.series());
        return value.unit().isEmpty() && inName.find() ? inName.group() : value.unit();
    }

    void add(SeriesFile.Value value) {
        if (!value.isGap()) {
            String own = unitOf(value);
            if (!unit.isEmpty() && !unit.equalsIgnoreCase(own)) {
                throw new BadInputException(
                        value.place(),
                        quote(name) + " is in " + quote(own) + " here, and was in " + quote(unit) + ".",
                        "Use one unit.");
            }
            unit = own;
        }
        stampedAtEnd |= !value.time().equals(value.writtenTime());
        double number = value.quality() == Quality.GOOD ? value.value() : Double.NaN;
        values.merge(value.time(), number, (old, other) -> {
            if (!old.isNaN() && !other.isNaN() && !old.equals(other)) {
                throw new BadInputException(
                        value.place(),
                        quote(name) + " has two values at " + value.time() + ".",
                        "Cut the files so that they do not overlap.");
            }
            return old.isNaN() ? other : old;
        });
    }

    boolean isEnergy() {
        return unit.matches("(?i)[kmg]?wh");
    }

    /** The kW of a value, or for an energy its kWh. NaN if it is neither a power nor an energy. */
    double factor() {
        return 1_000 * Dimension.POWER.convert(1, isEnergy() ? unit.substring(0, unit.length() - 1) : unit);
    }

    Optional<PriceUnit> priceUnit() {
        return unit.contains("/") ? PriceUnit.parse(unit) : Optional.empty();
    }

    /** Whether it never falls, and starts far above what it gains in a step, as a meter's register does. */
    boolean looksLikeARegister() {
        double[] known = values.values().stream()
                .mapToDouble(value -> value)
                .filter(Double::isFinite)
                .toArray();
        double rise = known.length < 2 ? 0 : known[known.length - 1] - known[0];
        return isEnergy()
                && rise > 0
                && IntStream.range(1, known.length).allMatch(at -> known[at] >= known[at - 1])
                && IntStream.range(1, known.length)
                                .filter(at -> known[at] > known[at - 1])
                                .count()
                        > Math.max(2, known.length / 10);
    }

    double first() {
        return values.values().stream().filter(Double::isFinite).findFirst().orElse(Double.NaN);
    }

    /** Each value times a factor, and for an energy over its hours. */
    Course course(Sort sort, double factor) {
        List<Instant> times = List.copyOf(values.keySet());
        if (times.size() < 2) {
            throw new BadInputException(
                    place,
                    quote(name) + " has one time, which does not tell how long its value lasts.",
                    "Give at least two rows.");
        }
        long[] intervals = IntStream.range(1, times.size())
                .mapToLong(
                        at -> Duration.between(times.get(at - 1), times.get(at)).toMillis())
                .toArray();
        long beat = LongStream.of(intervals)
                .sorted()
                .skip((intervals.length - 1) / 2)
                .findFirst()
                .orElseThrow();
        boolean ending = sort == Sort.MEAN_ENDING && !stampedAtEnd;
        NavigableMap<Instant, Double> steps = new TreeMap<>();
        for (int at = sort == Sort.TOTAL ? 1 : 0; at < times.size(); at++) {
            boolean back = ending || sort == Sort.TOTAL;
            long length = length(intervals, back ? at - 1 : at, beat, sort == Sort.HELD || sort == Sort.TOTAL);
            Instant from = back ? times.get(at).minusMillis(length) : times.get(at);
            double value = requireNonNull(values.get(times.get(at)))
                    - (sort == Sort.TOTAL ? requireNonNull(values.get(times.get(at - 1))) : 0);
            // A register that falls has been reset or has rolled over, and what it counted meanwhile is lost.
            boolean lost = sort == Sort.TOTAL && value < 0;
            steps.put(from, lost ? Double.NaN : factor * value / (isEnergy() ? length / 3_600_000.0 : 1));
            steps.put(from.plusMillis(length), Double.NaN);
        }
        return new Course(steps, Duration.ofMillis(beat));
    }

    /** How much of an interval a value stands for. A record may change its step, so one like its neighbours is whole too. */
    private static long length(long[] intervals, int at, long beat, boolean holds) {
        int within = Math.max(0, Math.min(at, intervals.length - 1));
        long interval = intervals[within];
        long alike = IntStream.rangeClosed(Math.max(0, within - 3), Math.min(intervals.length - 1, within + 3))
                .filter(other -> intervals[other] == interval)
                .count();
        if (at != within) {
            return alike > 3 ? interval : beat;
        }
        return holds || alike > 3 || interval <= UNBROKEN_BEATS * beat ? interval : beat;
    }
}
