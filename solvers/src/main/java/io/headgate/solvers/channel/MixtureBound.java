package io.headgate.solvers.channel;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;

/**
 * A lower bound for many loads, where {@link CellBound} has too many cells to examine. It cuts in two the window of a load
 * that the {@link Lagrangian}'s mixture splits, and always takes next the part with the least bound.
 */
final class MixtureBound {
    /** The last temperature, as a share of what the target allows a load above its least cost. */
    private static final double COOLEST = 0.06;

    /** The first prices are found at these multiples of that temperature in turn, since a hot start is a smooth one. */
    private static final double[] COOLING = {64, 16, 4, 1};

    private static final int STEPS_AT_A_TEMPERATURE = 30;

    /** A part starts from the prices of the one that it was cut from, so it needs few steps. */
    private static final int STEPS_FOR_A_PART = 5;

    /** Where to cut a part, and the {@linkplain Lagrangian#spread spread} of that load. */
    private record Split(int load, int corner, double spread) {}

    /** Each load lies between two of its corners. There is no split once every load is down to one piece. */
    private record Part(
            int[] from, int[] to, Lagrangian.Prices prices, double bound, Optional<Split> split, long age) {}

    private final Lagrangian lagrangian;
    private final double target;
    private final double temperature;

    /** By load: what cutting its window has gained so far, and the spreads at which it was cut. */
    private final double[] gains;

    private final double[] spreads;
    private long splits;
    private long created;

    private MixtureBound(Lagrangian lagrangian, int loads, double target, double temperature) {
        this.lagrangian = lagrangian;
        this.target = target;
        this.temperature = temperature;
        gains = new double[loads];
        spreads = new double[loads];
    }

    /**
     * A lower bound on what the loads that can move cost in any schedule. They must {@linkplain
     * SchedulingProblem#startingInTime start in time}.
     *
     * @param target a finite bound that would be enough, such as the cost of a known schedule. The result is true for any.
     * @param budget in multiplications, roughly
     */
    static double of(SchedulingProblem problem, StepResponses responses, double target, long budget) {
        WorkBudget work = new WorkBudget(budget);
        LimitRows limits = new LimitRows(problem, responses, work);
        int count = limits.loads.size();
        double least = limits.loads.stream()
                .mapToDouble(load -> load.cost().least(load.minShift(), load.maxShift()))
                .sum();
        if (target <= least) {
            return least;
        }
        MixtureBound search =
                new MixtureBound(new Lagrangian(limits, work), count, target, COOLEST * (target - least) / count);
        PriorityQueue<Part> open =
                new PriorityQueue<>(Comparator.comparingDouble(Part::bound).thenComparingLong(Part::age));
        open.add(search.whole(limits.corners, least));
        while (work.remains()
                && open.element().split().isPresent()
                && open.element().bound() < target) {
            open.addAll(search.halves(open.remove()));
        }
        return open.element().bound();
    }

    private Part whole(double[][] corners, double least) {
        int[] from = new int[corners.length];
        int[] to = Arrays.stream(corners).mapToInt(shifts -> shifts.length - 1).toArray();
        lagrangian.start(from, to, Lagrangian.Prices.NONE);
        double bound = least;
        for (double heat : COOLING) {
            lagrangian.ascend(heat * temperature, target, STEPS_AT_A_TEMPERATURE);
            bound = raised(bound);
        }
        return new Part(from, to, lagrangian.prices(), bound, bestSplit(from, to), created++);
    }

    /** The better of a bound and the present prices' own, which is passed over if it has overflowed. */
    private double raised(double bound) {
        double priced = lagrangian.bound();
        return Double.isFinite(priced) ? Math.max(bound, priced) : bound;
    }

    /** The halves share the corner between them, so that no shift is lost. */
    private List<Part> halves(Part part) {
        Split split = part.split().orElseThrow();
        int[] to = part.to().clone();
        int[] from = part.from().clone();
        to[split.load()] = split.corner();
        from[split.load()] = split.corner();
        Part early = within(part, part.from(), to);
        Part late = within(part, from, part.to());
        gains[split.load()] += Math.sqrt(Math.min(target, early.bound()) - part.bound())
                * Math.sqrt(Math.min(target, late.bound()) - part.bound());
        spreads[split.load()] += split.spread();
        splits++;
        return List.of(early, late);
    }

    private Part within(Part parent, int[] from, int[] to) {
        lagrangian.start(from, to, parent.prices());
        lagrangian.ascend(temperature, target, STEPS_FOR_A_PART);
        return new Part(from, to, lagrangian.prices(), raised(parent.bound()), bestSplit(from, to), created++);
    }

    /** At the mean shift of the load that promises most: its spread, times what its spread has gained before. */
    private Optional<Split> bestSplit(int[] from, int[] to) {
        // Each load is credited with one average cut, so that one that was never cut has a chance.
        double usualGain = (Arrays.stream(gains).sum() + temperature) / (splits + 1);
        double usualSpread = (Arrays.stream(spreads).sum() + temperature) / (splits + 1);
        Optional<Split> best = Optional.empty();
        double most = Double.NEGATIVE_INFINITY;
        for (int load = 0; load < from.length; load++) {
            if (to[load] - from[load] > 1) {
                double spread = lagrangian.spread(load);
                double promise = spread * ((gains[load] + usualGain) / (spreads[load] + usualSpread));
                if (promise > most) {
                    int mean = (int) Math.round(lagrangian.meanCorner(load));
                    best = Optional.of(new Split(load, Math.max(from[load] + 1, Math.min(to[load] - 1, mean)), spread));
                    most = promise;
                }
            }
        }
        return best;
    }
}
