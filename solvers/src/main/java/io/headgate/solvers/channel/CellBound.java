package io.headgate.solvers.channel;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/**
 * Branch and bound over cells of shifts, for what a grid cannot give: a true lower bound, or a proof that no schedule
 * exists. It closes small problems, and gives a weak bound for large ones.
 *
 * <p>The breaches of one schedule in a cell say where to look. At such a time each load's effect is bounded over its whole
 * interval of shifts. If the limit is broken even with every load at its most helpful, the cell is empty.
 */
final class CellBound {
    /**
     * A load's interval of shifts is bounded in this many pieces. More give a tighter bound, at a proportional cost.
     */
    private static final int SEGMENTS = 8;

    /** How many of the worst breaches are tried as a proof that a cell is empty. */
    private static final int WITNESSES = 4;

    private record Cell(double[] from, double[] to, double bound, long age) {}

    private final SchedulingProblem problem;
    private final StepResponses responses;
    private final Levels levels;
    private final PriorityQueue<Cell> open =
            new PriorityQueue<>(Comparator.comparingDouble(Cell::bound).thenComparingLong(Cell::age));
    private final double[] sum = new double[2];
    private long cells;
    private double[] found = {};

    CellBound(SchedulingProblem problem, StepResponses responses, Levels levels) {
        this.problem = problem;
        this.responses = responses;
        this.levels = levels;
        add(
                problem.loads().stream().mapToDouble(Load::minShift).toArray(),
                problem.loads().stream().mapToDouble(Load::maxShift).toArray());
    }

    /** Infinite once every cell has been shown to be empty. */
    double bound() {
        return open.isEmpty() ? Double.POSITIVE_INFINITY : open.element().bound();
    }

    /** The cheapest certified schedule that it came across, or an empty array. */
    double[] found() {
        return found;
    }

    /** Examines up to this many cells, and stops once the bound reaches {@code enough}. */
    void tighten(int most, double enough) {
        for (int examined = 0; examined < most && bound() < enough; examined++) {
            Cell cell = open.remove();
            double[] middle = new double[cell.from().length];
            Arrays.setAll(middle, load -> (cell.from()[load] + cell.to()[load]) / 2);
            List<Levels.Peak> peaks = levels.set(middle).peaks(0);
            double[] splitPriority = new double[middle.length];
            if (Levels.areMet(peaks)
                    && (found.length == 0 || problem.cost(middle) < problem.cost(found))
                    && levels.certify(middle)) {
                found = middle;
            }
            // Without a breach to prove, the bound rises only where the cost is in doubt.
            Arrays.setAll(
                    splitPriority, i -> problem.loads().get(i).cost().at(middle[i]) - least(i, cell.from(), cell.to()));
            if (isEmpty(cell, peaks, splitPriority)) {
                continue;
            }
            OptionalInt widest = IntStream.range(0, splitPriority.length)
                    .filter(load -> cell.from()[load] < middle[load])
                    .reduce((one, other) -> splitPriority[other] > splitPriority[one] ? other : one);
            if (widest.isEmpty()) {
                // Nothing is left to split, so this cell's bound is final.
                open.add(cell);
                return;
            }
            add(cell.from(), replaced(cell.to(), widest.getAsInt(), middle));
            add(replaced(cell.from(), widest.getAsInt(), middle), cell.to());
        }
    }

    /** Otherwise sets how much each load could help at the breach that came nearest to a proof. */
    private boolean isEmpty(Cell cell, List<Levels.Peak> peaks, double[] splitPriority) {
        double nearest = 0;
        for (Levels.Peak peak : peaks.stream()
                .sorted(Comparator.comparingDouble(one -> -one.excess()))
                .limit(WITNESSES)
                .toList()) {
            double[] help = new double[splitPriority.length];
            Arrays.setAll(help, load -> help(peak, problem.loads().get(load), cell.from()[load], cell.to()[load]));
            // The clearance is not part of the real limit, and as much again covers the tables' error.
            double proof = (peak.excess() - 2 * Levels.CLEARANCE)
                    / (Arrays.stream(help).sum() + Double.MIN_NORMAL);
            if (proof > 1) {
                return true;
            }
            if (proof > nearest) {
                nearest = proof;
                System.arraycopy(help, 0, splitPriority, 0, help.length);
            }
        }
        return false;
    }

    /** A bound on how far any shift in an interval can lower the excess, from that of the interval's middle. */
    private double help(Levels.Peak peak, Load load, double from, double to) {
        if (from == to || !responses.affects(load.input(), peak.output()) || load.edgeTime(0, from) >= peak.time()) {
            return 0;
        }
        double step = (to - from) / SEGMENTS;
        double least = Double.POSITIVE_INFINITY;
        double before = effect(peak, load, from);
        for (int segment = 1; segment <= SEGMENTS; segment++) {
            double shift = from + segment * step;
            double steepest = 0;
            for (int edge = 0; edge < load.times().length; edge++) {
                if (load.edgeTime(edge, shift - step) < peak.time()) {
                    steepest += Math.abs(load.jump(edge))
                            * responses.steepestFrom(
                                    load.input(), peak.output(), peak.time() - load.edgeTime(edge, shift));
                }
            }
            double after = effect(peak, load, shift);
            least = Math.min(least, (before + after - steepest * step) / 2);
            before = after;
        }
        return Math.max(0, effect(peak, load, (from + to) / 2) - least)
                / problem.system().band(peak.output());
    }

    private double effect(Levels.Peak peak, Load load, double shift) {
        sum[0] = 0;
        for (int edge = 0; edge < load.times().length; edge++) {
            responses.add(load.input(), peak.output(), peak.time() - load.edgeTime(edge, shift), load.jump(edge), sum);
        }
        return peak.side() * sum[0];
    }

    private void add(double[] from, double[] to) {
        open.add(new Cell(
                from,
                to,
                IntStream.range(0, from.length)
                        .mapToDouble(load -> least(load, from, to))
                        .sum(),
                cells++));
    }

    private double least(int load, double[] from, double[] to) {
        ShiftCost cost = problem.loads().get(load).cost();
        return from[load] == to[load] ? cost.at(from[load]) : cost.least(from[load], to[load]);
    }

    private static double[] replaced(double[] ends, int load, double[] middle) {
        double[] copy = ends.clone();
        copy[load] = middle[load];
        return copy;
    }
}
