package io.headgate.solvers.reservoirs;

import io.headgate.solvers.numerics.Cholesky;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Interruption;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Mehrotra's interior-point method, as a start for the reduced gradient. An active-set method changes one bound at a time,
 * so its work is quadratic in the horizon. This finds nearly all the active bounds in a few dozen steps of linear cost:
 * the Hessian is block diagonal by stage, so the normal equations are banded.
 */
final class InteriorStart {
    private static final int MAX_ITERATIONS = 150;
    private static final double TO_BOUNDARY = 0.995;
    private static final double CENTRED = 1e-13;
    private static final double REGULARISATION = 1e-9;

    /** A step below this share of the Newton step makes no real progress. */
    private static final double SHORT_STEP = 1e-3;

    /** After this many short steps on end the method has stalled, as it does on an infeasible program. */
    private static final int MOST_SHORT_STEPS = 8;

    /** Prices grow without limit on an infeasible program, so one beyond this ends the method. */
    private static final double DIVERGED_PRICE = 1e12;

    /** A point that meets the equalities this well is a good enough start for the reduced gradient. */
    private static final double USABLE_RESIDUAL = 1e-6;

    final double[] point;

    private final StaircaseProgram program;
    private final Objective objective;

    /** By side, lower then upper, and by variable. A side without a bound has a multiplier of zero. */
    private final double[][] bounds;

    private final double[][] multipliers;
    private final boolean[] fixed;
    private final double[] prices;
    private final double[] gradient;

    /** By stage: the inverse of its block of the barrier's Hessian. */
    private final double[][][] inverses;

    private final BandedCholesky normal;
    private int pairs;
    private int iterations;

    private record Step(double[] point, double[] prices, double[][] multipliers) {}

    InteriorStart(StaircaseProgram program, Objective objective, double[] start) {
        this.program = program;
        this.objective = objective;
        bounds = new double[][] {StaircaseProgram.array(program.lower), StaircaseProgram.array(program.upper)};
        point = start.clone();
        multipliers = new double[2][point.length];
        fixed = new boolean[point.length];
        for (int j = 0; j < point.length; j++) {
            double inset = Math.min(1, (bounds[1][j] - bounds[0][j]) / 4);
            fixed[j] = inset < 1e-11;
            point[j] = Math.max(bounds[0][j] + inset, Math.min(bounds[1][j] - inset, point[j]));
            for (int side = 0; side < 2; side++) {
                if (!fixed[j] && Double.isFinite(bounds[side][j])) {
                    multipliers[side][j] = 1 / Math.max(1, slack(side, j));
                    pairs++;
                }
            }
        }
        prices = new double[program.right.size()];
        gradient = new double[point.length];
        inverses = new double[program.stageStarts.size()][][];
        normal = new BandedCholesky(
                prices.length,
                IntStream.range(0, inverses.length).map(this::rowSpan).max().orElse(0));
    }

    private int rowSpan(int stage) {
        IntSummaryStatistics rows =
                program.columns.subList(program.stageStarts.get(stage), program.stageEnd(stage)).stream()
                        .flatMapToInt(SparseVector::support)
                        .summaryStatistics();
        return rows.getCount() == 0 ? 0 : rows.getMax() - rows.getMin();
    }

    private double slack(int side, int variable) {
        return side == 0 ? point[variable] - bounds[0][variable] : bounds[1][variable] - point[variable];
    }

    /** Returns whether it came near enough to meeting the equalities to be of use. */
    boolean run() {
        for (int crawling = 0; iterations < MAX_ITERATIONS && crawling < MOST_SHORT_STEPS; iterations++) {
            Interruption.check();
            objective.evaluate(point, gradient);
            double[] residuals = program.residuals(point);
            double gap = gapAfter(null, 0);
            if (gap < CENTRED || Dense.largest(prices) > DIVERGED_PRICE) {
                break;
            }
            factor();
            Step affine = step(residuals, 0, null);
            double target = gap * Math.pow(gapAfter(affine, Math.min(1, longest(affine))) / gap, 3);
            Step step = step(residuals, Math.max(target, CENTRED / 10), affine);
            double length = Math.min(1, TO_BOUNDARY * longest(step));
            if (!Double.isFinite(Dense.largest(step.point()))) {
                break;
            }
            Dense.addScaled(point, length, step.point());
            Dense.addScaled(prices, length, step.prices());
            Dense.addScaled(multipliers[0], length, step.multipliers()[0]);
            Dense.addScaled(multipliers[1], length, step.multipliers()[1]);
            crawling = length < SHORT_STEP ? crawling + 1 : 0;
        }
        return Dense.largest(program.residuals(point)) < USABLE_RESIDUAL;
    }

    private void factor() {
        normal.clear();
        for (int stage = 0; stage < inverses.length; stage++) {
            addStage(stage);
        }
        normal.factor();
    }

    private void addStage(int stage) {
        int first = program.stageStarts.get(stage);
        int size = program.stageEnd(stage) - first;
        double[][] block = new double[size][size];
        objective.addCurvature(point, stage, first, block);
        inverses[stage] = new double[size][size];
        for (int i = 0; i < size; i++) {
            block[i][i] += fixed[first + i] ? 1e40 : REGULARISATION + stiffness(0, first + i) + stiffness(1, first + i);
            inverses[stage][i][i] = 1;
        }
        Cholesky factor = Cholesky.of(block);
        for (int i = 0; i < size; i++) {
            double[] inverse = factor.solve(inverses[stage][i]);
            for (int j = 0; j < size; j++) {
                if (inverse[j] != 0 && !fixed[first + i] && !fixed[first + j]) {
                    addOuter(program.columns.get(first + i), program.columns.get(first + j), inverse[j]);
                }
            }
        }
    }

    private double stiffness(int side, int variable) {
        return multipliers[side][variable] == 0 ? 0 : multipliers[side][variable] / slack(side, variable);
    }

    private void addOuter(SparseVector one, SparseVector other, double factor) {
        for (int i = 0; i < one.size; i++) {
            for (int j = 0; j < other.size; j++) {
                normal.add(one.indices[i], other.indices[j], factor * one.values[i] * other.values[j]);
            }
        }
    }

    /** Newton's step to where each slack times its multiplier is the target, less the second-order term of {@code affine}. */
    private Step step(double[] residuals, double target, @Nullable Step affine) {
        double[][] aims = new double[2][point.length];
        double[] force = new double[point.length];
        for (int j = 0; j < point.length; j++) {
            aims[0][j] = aim(0, j, target, affine);
            aims[1][j] = aim(1, j, target, affine);
            force[j] = program.columns.get(j).dot(prices) - gradient[j] + aims[0][j] - aims[1][j];
        }
        double[] move = yieldTo(force);
        double[] ofPrices = new double[prices.length];
        // The second pass wins back the digits that the normal equations lose near the end.
        for (int pass = 0; pass < 2; pass++) {
            double[] left = residuals.clone();
            IntStream.range(0, move.length).forEach(j -> program.columns.get(j).addTo(left, -move[j]));
            normal.solve(left);
            Dense.addScaled(ofPrices, 1, left);
            Arrays.setAll(force, j -> program.columns.get(j).dot(left));
            Dense.addScaled(move, 1, yieldTo(force));
        }
        for (int side = 0, sign = 1; side < 2; side++, sign = -sign) {
            for (int j = 0; j < point.length; j++) {
                aims[side][j] -= multipliers[side][j] + sign * stiffness(side, j) * move[j];
            }
        }
        return new Step(move, ofPrices, aims);
    }

    private double aim(int side, int variable, double target, @Nullable Step affine) {
        double secondOrder =
                affine == null ? 0 : (1 - 2 * side) * affine.point()[variable] * affine.multipliers()[side][variable];
        return multipliers[side][variable] > 0 ? (target - secondOrder) / slack(side, variable) : 0;
    }

    private double[] yieldTo(double[] force) {
        double[] move = new double[force.length];
        for (int stage = 0; stage < inverses.length; stage++) {
            yieldTo(force, inverses[stage], program.stageStarts.get(stage), move);
        }
        return move;
    }

    private void yieldTo(double[] force, double[][] inverse, int first, double[] move) {
        for (int i = 0; i < inverse.length; i++) {
            for (int j = 0; !fixed[first + i] && j < inverse.length; j++) {
                move[first + i] += inverse[i][j] * force[first + j];
            }
        }
    }

    private double longest(Step step) {
        double inverse = 0;
        for (int side = 0, sign = 1; side < 2; side++, sign = -sign) {
            for (int j = 0; j < point.length; j++) {
                if (multipliers[side][j] > 0) {
                    inverse = Math.max(
                            inverse,
                            Math.max(
                                    -sign * step.point()[j] / slack(side, j),
                                    -step.multipliers()[side][j] / multipliers[side][j]));
                }
            }
        }
        return 1 / inverse;
    }

    /** The mean of slack times multiplier. With no bounds at all, it falls with the steps taken instead. */
    private double gapAfter(@Nullable Step step, double length) {
        double sum = 0;
        for (int side = 0, sign = 1; side < 2; side++, sign = -sign) {
            for (int j = 0; j < point.length; j++) {
                if (multipliers[side][j] > 0) {
                    sum += (slack(side, j) + (step == null ? 0 : length * sign * step.point()[j]))
                            * (multipliers[side][j] + (step == null ? 0 : length * step.multipliers()[side][j]));
                }
            }
        }
        return pairs == 0 ? Math.pow(0.01, iterations) : sum / pairs;
    }

    /** Slack over multiplier: huge for a variable between its bounds, and tiny for one that they hold. */
    double[] freedom() {
        return IntStream.range(0, point.length)
                .mapToDouble(j -> 1 / (stiffness(0, j) + stiffness(1, j)))
                .toArray();
    }

    int iterations() {
        return iterations;
    }
}
