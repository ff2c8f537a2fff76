package io.headgate.app.flows;

import static java.util.Objects.requireNonNull;

import io.headgate.app.terms.LaterDays;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Cuts the later days into a few pieces. It starts from hours, and joins the neighbours that differ least in their
 * prices, other loads and demand, by Ward's criterion.
 */
final class CoarseCuts {
    private static final int PIECES_IN_DAY = 6;
    private static final int LONGEST_MINUTES = 12 * 60;

    /** A mean demand misplaces a little water, where a mean price or load hides when to pump. */
    private static final double DEMAND_WEIGHT = 0.25;

    private final int stepMinutes;

    /** By step, each as a share of its range. */
    private final List<double[]> series = new ArrayList<>();

    CoarseCuts(LaterDays later, int steps, int stepMinutes) {
        this.stepMinutes = stepMinutes;
        later.pricePerKwh().values().forEach(prices -> add(prices, 1));
        later.meters().forEach(meter -> add(meter.otherKilowatts(), 1));
        add(
                IntStream.range(0, steps + later.steps())
                        .mapToObj(step -> later.forecast().values().stream()
                                .mapToDouble(flows -> flows.get(step))
                                .sum())
                        .toList(),
                DEMAND_WEIGHT);
    }

    private void add(List<Double> values, double weight) {
        double range = Collections.max(values) - Collections.min(values);
        if (range > 0) {
            series.add(
                    values.stream().mapToDouble(value -> weight * value / range).toArray());
        }
    }

    /** The ends of the pieces, with all that are required. Those include the first minute, which is left out, and the last. */
    NavigableSet<Integer> ends(NavigableSet<Integer> required) {
        NavigableSet<Integer> cuts = new TreeSet<>(required);
        int stride = stepMinutes * Math.max(1, 60 / stepMinutes);
        for (int minute = required.first(); minute < required.last(); minute += stride) {
            cuts.add(minute);
        }
        Map<Integer, Double> losses = new TreeMap<>();
        cuts.stream().filter(cut -> !required.contains(cut)).forEach(cut -> losses.put(cut, loss(cuts, cut)));
        int most = PIECES_IN_DAY * (required.last() - required.first()) / Timeline.DAY_MINUTES;
        while (cuts.size() - 1 > most && !losses.isEmpty()) {
            int cut = Collections.min(losses.entrySet(), Map.Entry.comparingByValue())
                    .getKey();
            if (Double.isInfinite(requireNonNull(losses.remove(cut)))) {
                break;
            }
            cuts.remove(cut);
            losses.computeIfPresent(cuts.lower(cut), (neighbour, any) -> loss(cuts, neighbour));
            losses.computeIfPresent(cuts.higher(cut), (neighbour, any) -> loss(cuts, neighbour));
        }
        return cuts.tailSet(required.first(), false);
    }

    private double loss(NavigableSet<Integer> cuts, int cut) {
        int from = requireNonNull(cuts.lower(cut));
        int to = requireNonNull(cuts.higher(cut));
        double squares = 0;
        for (double[] values : series) {
            double difference = Timeline.mean(step -> values[step], stepMinutes, from, cut)
                    - Timeline.mean(step -> values[step], stepMinutes, cut, to);
            squares += difference * difference;
        }
        return to - from > LONGEST_MINUTES
                ? Double.POSITIVE_INFINITY
                : squares * (cut - from) * (to - cut) / (to - from);
    }
}
