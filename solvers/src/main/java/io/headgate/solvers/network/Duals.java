package io.headgate.solvers.network;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/**
 * The multipliers of the flow limits, the safety levels and the volume limits, as fields and for each unit of
 * probability, with the proximal steps that update them (the paper's Appendix C).
 *
 * <p>By Moreau's identity, a proximal step on {@code weight * distance to a box} leaves the multiplier
 * {@code step * (point - nearest point of the box)}, cut to length {@code weight}: entry by entry for the
 * per-tank penalty, and as one vector for the Euclidean. The steps are written that way, so the multipliers always lie
 * where the conjugate is finite, and always give a true lower bound.
 */
final class Duals {
    final double[][][] flow;
    final double[][][] safety;
    final double[][][] bounds;

    private final TreeModel model;
    /** By block and node: the two penalties' weights, and room for the shares that a cut leaves. */
    private final double[][] safetyWeight;

    private final double[][] boundsWeight;
    private final double[][] kept;

    Duals(TreeModel model) {
        this.model = model;
        flow = model.tree.field(model.links);
        safety = model.tree.field(model.tanks);
        bounds = model.tree.field(model.tanks);
        safetyWeight = byNode(probability -> model.weights.safety());
        // The penalty on the volume limits is not an expectation.
        boundsWeight = byNode(probability -> model.weights.bounds() / probability);
        kept = byNode(probability -> 1);
    }

    private double[][] byNode(DoubleUnaryOperator ofProbability) {
        return Stream.of(model.tree.all)
                .map(block ->
                        Arrays.stream(block.probability()).map(ofProbability).toArray())
                .toArray(double[][]::new);
    }

    /** Takes the points from the safety multipliers' own rows, and leaves the multipliers there. Steps are by node. */
    void stepSafety(int block, double[] steps) {
        for (int tank = 0; tank < model.tanks; tank++) {
            excess(safety[block][tank], model.safetyVolume[tank], Double.POSITIVE_INFINITY, steps);
        }
        cut(safety[block], safetyWeight[block], kept[block]);
    }

    /**
     * Takes the points from the rows of the volume limits' multipliers, and leaves the multipliers there. Steps are by
     * node.
     */
    void stepBounds(int block, double[] steps) {
        for (int tank = 0; tank < model.tanks; tank++) {
            excess(bounds[block][tank], model.minVolume[tank], model.maxVolume[tank], steps);
        }
        cut(bounds[block], boundsWeight[block], kept[block]);
    }

    /**
     * Sets a tank's two multipliers from their sum, under the per-tank penalty. The higher of its two lower levels takes
     * what its weight allows, and the other the rest.
     */
    void split(int block, int tank, int at, double sum) {
        double forSafety = 0;
        double forBounds = 0;
        if (sum != 0) {
            double mostForBounds = boundsWeight[block][at];
            double beyondBounds = model.safetyVolume[tank] < model.minVolume[tank] ? sum + mostForBounds : sum;
            forSafety = Math.max(-safetyWeight[block][at], Math.min(0, beyondBounds));
            forBounds = Math.max(-mostForBounds, Math.min(mostForBounds, sum - forSafety));
        }
        safety[block][tank][at] = forSafety;
        bounds[block][tank][at] = forBounds;
    }

    /** A multiplier shorter than its weight means that the penalty is not worth paying for this tank at this node. */
    void findKeptLevels(int block, int at, boolean[] keepsSafety, boolean[] keepsBounds) {
        findShorter(safety[block], at, safetyWeight[block][at], keepsSafety);
        findShorter(bounds[block], at, boundsWeight[block][at], keepsBounds);
    }

    private void findShorter(double[][] duals, int at, double length, boolean[] shorter) {
        double limit = 0.999_999 * length * length;
        double squared = 0;
        for (int tank = 0; tank < duals.length; tank++) {
            double own = duals[tank][at] * duals[tank][at];
            shorter[tank] = own < limit;
            squared += own;
        }
        if (!model.perTank) {
            Arrays.fill(shorter, 0, duals.length, squared < limit);
        }
    }

    private static void excess(double[] points, double low, double high, double[] steps) {
        for (int i = 0; i < points.length; i++) {
            points[i] = steps[i] * (points[i] - Math.max(low, Math.min(high, points[i])));
        }
    }

    private void cut(double[][] duals, double[] lengths, double[] kept) {
        if (model.perTank) {
            for (double[] dual : duals) {
                clamp(dual, lengths);
            }
            return;
        }
        Arrays.fill(kept, 1e-300);
        for (double[] dual : duals) {
            addSquares(kept, dual);
        }
        shareWithin(kept, lengths);
        for (double[] dual : duals) {
            multiply(dual, kept);
        }
    }

    private static void clamp(double[] values, double[] lengths) {
        for (int i = 0; i < values.length; i++) {
            values[i] = Math.max(-lengths[i], Math.min(lengths[i], values[i]));
        }
    }

    private static void addSquares(double[] sums, double[] values) {
        for (int i = 0; i < sums.length; i++) {
            sums[i] += values[i] * values[i];
        }
    }

    private static void shareWithin(double[] squares, double[] lengths) {
        for (int i = 0; i < squares.length; i++) {
            squares[i] = Math.min(1, lengths[i] / Math.sqrt(squares[i]));
        }
    }

    private static void multiply(double[] values, double[] factors) {
        for (int i = 0; i < values.length; i++) {
            values[i] *= factors[i];
        }
    }
}
