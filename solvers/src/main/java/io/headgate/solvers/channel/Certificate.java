package io.headgate.solvers.channel;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Bounds on every output over continuous time, for one schedule. It shares nothing with the tables that the search uses.
 *
 * <p>On each piece of the trajectory an output is a polynomial, which lies within an eighth of its greatest curvature of
 * the chord between its ends. Pieces that could hold an extreme are halved until that bound meets a value actually taken.
 * So the bounds are true, apart from floating-point rounding, and tight.
 */
public final class Certificate {
    /** How near a bound comes to the true extreme, as a share of the output's band. */
    private static final double TIGHTNESS = 1e-10;

    /**
     * The highest (side 1) or lowest (side -1) that an output goes.
     *
     * @param excess how far that is beyond the limit; negative inside
     */
    public record Extreme(int output, int side, double time, double level, double excess) {}

    private final SchedulingProblem problem;
    private final LinearSystem system;
    private final int[][] observed;
    private final double[] polynomial = new double[64];

    /** By {@code 2 × output + (side > 0 ? 1 : 0)}, with the level times the side, so that both are maxima. */
    private final double[] reached;

    private final double[] reachedAt;
    private double truncation;
    private double lastBreach = Double.NEGATIVE_INFINITY;

    private int degree;
    private double curvature;
    private double start;
    private double length;

    private Certificate(SchedulingProblem problem) {
        this.problem = problem;
        system = problem.system();
        observed = Arrays.stream(system.outputs())
                .map(row ->
                        IntStream.range(0, row.length).filter(j -> row[j] != 0).toArray())
                .toArray(int[][]::new);
        reached = new double[2 * observed.length];
        reachedAt = new double[reached.length];
        Arrays.fill(reached, Double.NEGATIVE_INFINITY);
    }

    /**
     * Bounds every output from the problem's {@code enforcedFrom} to its horizon, with each load at its shift.
     *
     * @throws InvalidModelException if there is not one finite shift for each load
     */
    public static Certificate of(SchedulingProblem problem, double[] shifts) {
        Certificate certificate = new Certificate(problem);
        Trajectory.follow(problem, shifts, new double[] {problem.enforcedFrom()}, certificate::bound);
        return certificate;
    }

    /** The outputs at these rising times, as {@code [output][time]}. */
    public static double[][] sample(SchedulingProblem problem, double[] shifts, double[] times) {
        double[][] levels = new double[problem.system().outputs().length][times.length];
        int[] next = {0};
        Trajectory.follow(problem, shifts, new double[0], (start, length, terms, degree, remainder) -> {
            for (; next[0] < times.length && times[next[0]] <= (start + length) * (1 + 1e-12); next[0]++) {
                double[] state = new double[terms[0].length];
                for (int k = 0; k <= degree; k++) {
                    Dense.addScaled(state, Math.pow((times[next[0]] - start) / length, k), terms[k]);
                }
                for (int output = 0; output < levels.length; output++) {
                    levels[output][next[0]] = Dense.dot(problem.system().outputs()[output], state);
                }
            }
        });
        return levels;
    }

    private void bound(double pieceStart, double pieceLength, double[][] terms, int pieceDegree, double remainder) {
        if (pieceStart < problem.enforcedFrom()) {
            return;
        }
        start = pieceStart;
        length = pieceLength;
        degree = pieceDegree;
        truncation = Math.max(truncation, remainder);
        for (int output = 0; output < observed.length; output++) {
            curvature = 0;
            for (int k = 0; k <= degree; k++) {
                polynomial[k] = 0;
                for (int state : observed[output]) {
                    polynomial[k] += system.outputs()[output][state] * terms[k][state];
                }
                curvature += k * (k - 1) * Math.abs(polynomial[k]);
            }
            double end = valueAt(1);
            for (int side = -1; side <= 1; side += 2) {
                search(output, side, 0, 1, side * polynomial[0], side * end);
                if (!(Math.max(system.excess(output, side, polynomial[0]), system.excess(output, side, end))
                                + curvature / 8
                        <= 0)) {
                    lastBreach = start + length;
                }
            }
        }
    }

    private void search(int output, int side, double from, double to, double atFrom, double atTo) {
        int index = index(output, side);
        double higher = Math.max(atFrom, atTo);
        if (!(higher <= reached[index])) {
            reached[index] = Double.isFinite(higher + curvature) ? higher : Double.POSITIVE_INFINITY;
            reachedAt[index] = start + length * (atFrom > atTo ? from : to);
        }
        double bulge = curvature * (to - from) * (to - from) / 8;
        // Far outside its band an output needs no more than relative precision.
        if (higher + bulge > reached[index] + TIGHTNESS * Math.max(system.band(output), Math.abs(reached[index]))) {
            double middle = (from + to) / 2;
            double atMiddle = side * valueAt(middle);
            search(output, side, from, middle, atFrom, atMiddle);
            search(output, side, middle, to, atMiddle, atTo);
        }
    }

    private double valueAt(double share) {
        double value = 0;
        for (int k = degree; k >= 0; k--) {
            value = value * share + polynomial[k];
        }
        return value;
    }

    private static int index(int output, int side) {
        return 2 * output + (side > 0 ? 1 : 0);
    }

    /** A bound on the highest (side 1) or lowest (side -1) that an output goes, which errs away from its band. */
    public Extreme extreme(int output, int side) {
        int index = index(output, side);
        double slack = TIGHTNESS * Math.max(system.band(output), Math.abs(reached[index]))
                + truncation
                        * Arrays.stream(system.outputs()[output]).map(Math::abs).sum();
        double level = side * (reached[index] + slack);
        return new Extreme(output, side, reachedAt[index], level, system.excess(output, side, level));
    }

    /** The lowest and then the highest extreme of each output in turn. */
    public List<Extreme> extremes() {
        return IntStream.range(0, reached.length)
                .mapToObj(index -> extreme(index / 2, index % 2 * 2 - 1))
                .toList();
    }

    /** The extreme that is furthest outside its limit, or else nearest to it. */
    public Extreme worst() {
        return Collections.max(extremes(), Comparator.comparingDouble(Extreme::excess));
    }

    /** Whether every output is within its limits at every instant. */
    public boolean holds() {
        return worst().excess() <= 0;
    }

    /** A time after which every limit holds. */
    double lastBreach() {
        return lastBreach;
    }
}
