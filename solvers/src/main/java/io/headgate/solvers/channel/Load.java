package io.headgate.solvers.channel;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.InvalidModelException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A piecewise-constant profile on one input, which can be shifted whole. What falls before time 0 is already in the
 * initial state, so it has no further effect.
 *
 * @param times rising, when unshifted
 * @param values the input from each of those times until the next; the last holds for ever
 */
public record Load(
        String id, int input, double[] times, double[] values, double minShift, double maxShift, ShiftCost cost) {
    /** A cost that is not a quadratic is bounded in this many pieces. */
    private static final int PIECES = 8;

    /**
     * The arrays are not copied.
     *
     * @throws InvalidModelException if the profile is not finite values at rising times, or the shifts are out of order
     */
    public Load {
        boolean rising = IntStream.range(1, times.length).allMatch(i -> times[i - 1] < times[i]);
        if (times.length != values.length
                || !rising
                || !Stream.of(times, values).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
            throw new InvalidModelException(
                    "times",
                    "the profile of " + quote(id) + " is not finite values at rising times.",
                    "Give one value for each time.");
        }
        if (!(minShift <= maxShift && Double.isFinite(maxShift - minShift))) {
            throw new InvalidModelException(
                    "minShiftMinutes",
                    quote(id) + " may shift from " + number(minShift) + " to " + number(maxShift) + ".",
                    "Make the least shift no more than the greatest.");
        }
    }

    /** A constant flow for a while. */
    public static Load pulse(
            String id,
            int input,
            double start,
            double duration,
            double flow,
            double minShift,
            double maxShift,
            ShiftCost cost) {
        return new Load(
                id, input, new double[] {start, start + duration}, new double[] {flow, 0}, minShift, maxShift, cost);
    }

    /**
     * This load with another window of shifts.
     *
     * @throws InvalidModelException if {@code least} is above {@code most}
     */
    public Load within(double least, double most) {
        return new Load(id, input, times, values, least, most, cost);
    }

    Load scaled(double factor) {
        return new Load(
                id,
                input,
                times,
                Arrays.stream(values).map(value -> factor * value).toArray(),
                minShift,
                maxShift,
                cost);
    }

    Load costing(ShiftCost other) {
        return new Load(id, input, times, values, minShift, maxShift, other);
    }

    double width() {
        return maxShift - minShift;
    }

    double clamp(double shift) {
        return Math.max(minShift, Math.min(maxShift, shift));
    }

    /** A lower bound on the cost plus {@code slope × (shift - middle)}, over the interval with that middle. */
    double leastCost(double from, double to, double slope) {
        double middle = from + (to - from) / 2;
        if (cost instanceof ShiftCost.Quadratic quadratic) {
            double free = quadratic.weight() > 0
                    ? quadratic.best() - slope / (2 * quadratic.weight())
                    : slope > 0 ? from : to;
            double shift = Math.max(from, Math.min(to, free));
            return quadratic.at(shift) + slope * (shift - middle);
        }
        double step = (to - from) / PIECES;
        double least = Double.POSITIVE_INFINITY;
        for (int piece = 0; piece < PIECES; piece++) {
            double start = from + piece * step;
            double nearest = slope > 0 ? start : start + step;
            least = Math.min(least, cost.least(start, start + step) + slope * (nearest - middle));
        }
        return least;
    }

    /** The jump in the input at an edge. */
    double jump(int edge) {
        return values[edge] - (edge == 0 ? 0 : values[edge - 1]);
    }

    /** When an edge takes effect. */
    double edgeTime(int edge, double shift) {
        return Math.max(0, times[edge] + shift);
    }

    /** Shifts about {@code spacing} apart, cheapest first. They include both ends, and no shift if that is allowed. */
    double[] byCost(double spacing) {
        double step = Math.max(spacing, width() / 4_000);
        double anchor = clamp(0);
        return LongStream.rangeClosed(
                        (long) Math.floor((minShift - anchor) / step), (long) Math.ceil((maxShift - anchor) / step))
                .mapToObj(i -> clamp(anchor + i * step))
                .distinct()
                .sorted(Comparator.comparingDouble(cost::at).thenComparingDouble(Math::abs))
                .mapToDouble(Double::doubleValue)
                .toArray();
    }
}
