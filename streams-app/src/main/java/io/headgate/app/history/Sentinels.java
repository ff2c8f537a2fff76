package io.headgate.app.history;

import io.headgate.app.input.PriceUnit;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells the numbers and words that stand for a missing value from true values. */
final class Sentinels {
    /** The value of --missing that turns the usual numbers off. */
    private static final String NONE = "none";
    /** A float's largest value and its like. */
    private static final double OVERFLOW = 1e30;
    /** A doubtful number is a gap if it is this many times as far from zero as the series' others of its sign. */
    private static final double FAR = 3;

    private static final Set<Double> CERTAIN = Set.of(
            -9999.0, -9999.9, -9999.99, -9999.999, -99999.0, -99999.9, -99999.99, -999999.0, -9999999.0, -2147483648.0);
    private static final Set<Double> DOUBTFUL = Set.of(
            -99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -999.25, -888.88, -6999.0, -7999.0, -32767.0, -32768.0,
            999.9, 999.99, 6999.0, 7999.0, 9999.0, 9999.9, 9999.99, 99999.0, 99999.9, 999999.0, 32767.0, 65535.0);

    private final FileOptions options;
    private final Map<String, String> words = new HashMap<>();
    private final Map<Double, String> numbers = new HashMap<>();
    private final boolean usual;

    Sentinels(Table table) {
        options = table.options;
        usual = !options.missing().contains(NONE);
        Stream.concat(table.preamble.gapMarks().stream(), options.missing().stream())
                .forEach(mark -> {
                    words.put(mark.toLowerCase(Locale.ROOT), mark);
                    if (Numbers.isNumber(mark)) {
                        numbers.put(
                                Numbers.parse(mark, Numbers.markOf(mark).orElse(FileOptions.DecimalMark.POINT)), mark);
                    }
                });
    }

    static boolean isUsual(double value) {
        return Math.abs(value) >= OVERFLOW || CERTAIN.contains(value) || isDoubtful(value);
    }

    static boolean isDoubtful(double value) {
        return Math.abs(value) >= 99 && DOUBTFUL.contains(value);
    }

    /** Whether the file or the user names this text as the mark of a gap. */
    boolean isNamed(String text) {
        return !words.isEmpty() && isUsed(words.get(text.toLowerCase(Locale.ROOT)));
    }

    /**
     * @param others the range of the series' true values. It is asked for only if the number is one that a plant could
     *     also measure.
     */
    boolean isGap(double value, String unit, Supplier<DoubleSummaryStatistics> others) {
        if (!numbers.isEmpty() && isUsed(numbers.get(value))) {
            return true;
        }
        if (!isUsual(value)) {
            return false;
        }
        if (!usual) {
            isUsed(NONE);
            return false;
        }
        if (!isDoubtful(value)) {
            return true;
        }
        // Markets do clear at their caps and floors.
        if (PriceUnit.parse(unit).isPresent()) {
            return false;
        }
        DoubleSummaryStatistics range = others.get();
        return value < 0 ? value < FAR * range.getMin() : range.getMax() > 0 && value > FAR * range.getMax();
    }

    private boolean isUsed(@Nullable String mark) {
        if (mark != null) {
            options.use().mark("--missing " + mark);
        }
        return mark != null;
    }
}
