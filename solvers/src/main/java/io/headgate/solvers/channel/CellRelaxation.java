package io.headgate.solvers.channel;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.ElasticQp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The least cost in a cell of shifts, under the {@link Cuts} of some witnesses. A quadratic program only suggests the
 * multipliers. The bound is the Lagrangian's least value, which is true for any.
 */
final class CellRelaxation {
    /** The softness of a cut, for a cost of 1. Soft cuts always give multipliers, which are huge where they conflict. */
    private static final double SOFTNESS = 1e-9;

    /** A cost with no curvature of its own is given this much, as a share of the cell's costs, to keep the program convex. */
    private static final double LEAST_CURVATURE = 1e-6;

    private final List<Load> loads;
    private final double[] from;
    private final double[] to;
    private final List<Cuts.Witness> witnesses = new ArrayList<>();
    private final List<Cuts.Cut> cuts = new ArrayList<>();
    private double[] multipliers = {};
    private double[] point;
    private double bound;
    private boolean empty;

    /** The loads are those that can move. */
    CellRelaxation(List<Load> loads, double[] from, double[] to) {
        this.loads = loads;
        this.from = from;
        this.to = to;
        point = from;
    }

    void add(Cuts.Witness witness, Cuts.Cut[] slopedAndLevel) {
        witnesses.add(witness);
        cuts.addAll(Arrays.asList(slopedAndLevel));
        for (Cuts.Cut cut : slopedAndLevel) {
            empty |= cut.value() > reach(cut.slopes());
        }
    }

    /** The most that a function with these slopes falls from the middle of the cell. */
    private double reach(double[] slopes) {
        double reach = 0;
        for (int i = 0; i < slopes.length; i++) {
            reach += Math.abs(slopes[i]) * half(i);
        }
        return reach;
    }

    private double half(int load) {
        return (to[load] - from[load]) / 2;
    }

    double middle(int load) {
        return from[load] + half(load);
    }

    void solve() {
        if (empty) {
            return;
        }
        suggest();
        double value = 0;
        double[] slopes = new double[from.length];
        for (int c = 0; c < multipliers.length; c++) {
            value += multipliers[c] * cuts.get(c).value();
            Dense.addScaled(slopes, multipliers[c], cuts.get(c).slopes());
        }
        empty = value > reach(slopes) * (1 + 1e-9);
        bound = value;
        for (int i = 0; i < from.length; i++) {
            bound += loads.get(i).leastCost(from[i], to[i], slopes[i]);
        }
    }

    /** Works in shares of each half-width and of the greatest cost, so that no unit matters. */
    private void suggest() {
        int count = from.length;
        double dearest = 0;
        for (int i = 0; i < count; i++) {
            dearest += Math.max(cost(i).at(from[i]), cost(i).at(to[i]));
        }
        double unit = dearest > 0 ? dearest : 1;
        double[] slopes = new double[count];
        Arrays.setAll(slopes, i -> cost(i).slope(middle(i)) * half(i) / unit);
        double[][] curvatures = Dense.diagonal(
                count,
                i -> Math.max(
                        LEAST_CURVATURE * Math.max(LEAST_CURVATURE, Dense.largest(slopes)),
                        (cost(i).slope(to[i]) - cost(i).slope(from[i])) * half(i) / 2 / unit));
        ElasticQp program = new ElasticQp(curvatures, slopes);
        for (Cuts.Cut cut : cuts) {
            double[] gradient = new double[count];
            Arrays.setAll(gradient, i -> cut.slopes()[i] * half(i));
            program.addRow(cut.value(), gradient, SOFTNESS);
        }
        double[] ones = new double[count];
        Arrays.fill(ones, 1);
        ElasticQp.Step step = program.solve(Arrays.stream(ones).map(one -> -one).toArray(), ones);
        multipliers = Arrays.stream(step.multipliers())
                .map(multiplier -> multiplier > 0 ? multiplier * unit : 0)
                .toArray();
        point = new double[count];
        Arrays.setAll(point, i -> Math.max(from[i], Math.min(to[i], middle(i) + half(i) * step.direction()[i])));
    }

    private ShiftCost cost(int load) {
        return loads.get(load).cost();
    }

    /** Infinite if the cell holds no schedule. */
    double bound() {
        return empty ? Double.POSITIVE_INFINITY : bound;
    }

    /** The bound for schedules that stay this share of each band inside the limits. */
    double boundInside(double share) {
        return bound() + share * Arrays.stream(multipliers).sum();
    }

    /** The cheapest shifts that the cuts allow. */
    double[] point() {
        return point;
    }

    /** The witnesses that the bound rests on most. Near copies share a multiplier, and would pile up if all were kept. */
    List<Cuts.Witness> binding() {
        return IntStream.range(0, multipliers.length / 2)
                .filter(w -> multipliers[2 * w] + multipliers[2 * w + 1] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(w -> -multipliers[2 * w] - multipliers[2 * w + 1]))
                .limit(from.length + 1L)
                .map(witnesses::get)
                .toList();
    }

    /** The load whose interval does most to weaken the bound, or -1 if none can be halved. */
    int weakest() {
        double[] doubts = new double[from.length];
        for (int w = 0; w < witnesses.size(); w++) {
            Dense.addScaled(doubts, 1, cuts.get(2 * w).doubts());
        }
        int weakest = -1;
        double most = -1;
        for (int i = 0; i < from.length; i++) {
            // Where the cuts are exact, the doubt is in the cost.
            double doubt = doubts[i] + Levels.CLEARANCE * half(i) / loads.get(i).width();
            if (doubt > most && from[i] < middle(i) && middle(i) < to[i]) {
                weakest = i;
                most = doubt;
            }
        }
        return weakest;
    }
}
