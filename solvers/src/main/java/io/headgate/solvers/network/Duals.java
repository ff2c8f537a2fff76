package io.headgate.solvers.network;

import io.headgate.solvers.numerics.Dense;

/**
 * The multipliers of the flow limits, the safety levels and the volume limits, for each unit of probability, with the
 * proximal steps that update them (the paper's Appendix C).
 *
 * <p>By Moreau's identity, a proximal step on {@code weight * distance to a box} leaves the multiplier
 * {@code step * (point - nearest point of the box)}, cut to length {@code weight}. The steps are written that way, so
 * the multipliers always lie where the conjugate is finite, and always give a true lower bound.
 */
final class Duals {
    final double[][] flow;
    final double[][] safety;
    final double[][] bounds;

    private final TreeModel model;

    Duals(TreeModel model) {
        this.model = model;
        flow = model.tree.rows(model.links);
        safety = model.tree.rows(model.tanks);
        bounds = model.tree.rows(model.tanks);
    }

    /** Sets a node's safety multipliers from the proximal step at {@code point}, which may be their own row. */
    void stepSafety(int node, double[] point, double step) {
        double[] dual = safety[node];
        double[] level = model.safetyVolume;
        for (int tank = 0; tank < dual.length; tank++) {
            dual[tank] = step * Math.min(0, point[tank] - level[tank]);
        }
        cut(dual, model.weights.safety());
    }

    /** Likewise for the volume limits. */
    void stepBounds(int node, double[] point, double step) {
        double[] dual = bounds[node];
        double[] low = model.minVolume;
        double[] high = model.maxVolume;
        for (int tank = 0; tank < dual.length; tank++) {
            dual[tank] = step * (point[tank] - Math.max(low[tank], Math.min(high[tank], point[tank])));
        }
        cut(dual, model.boundsWeight(node));
    }

    /** A multiplier shorter than its weight means that the penalty is not worth paying at this node. */
    boolean keepsSafety(int node) {
        return isShorter(safety[node], model.weights.safety());
    }

    boolean keepsBounds(int node) {
        return isShorter(bounds[node], model.boundsWeight(node));
    }

    private static boolean isShorter(double[] dual, double length) {
        return Dense.dot(dual, dual) < 0.999_999 * length * length;
    }

    private static void cut(double[] dual, double length) {
        double squared = Dense.dot(dual, dual);
        if (squared > length * length) {
            double shrink = length / Math.sqrt(squared);
            for (int i = 0; i < dual.length; i++) {
                dual[i] *= shrink;
            }
        }
    }
}
