package io.headgate.solvers.network;

/**
 * An ADMM penalty that follows the problem's own scale.
 *
 * <p>ADMM contracts {@code penalty |copy error|² + |multiplier error|² / penalty}, which is least when the two terms are
 * equal. The errors are unknown, so the distances travelled since the last change stand in for them.
 */
final class AdaptivePenalty {
    private static final double LARGEST_CHANGE = 5;

    /** A penalty on limits that never bind would fall for ever, and overflow its reciprocal. */
    private static final double LARGEST_DRIFT = 1e8;

    private final Subtrees tree;
    private final double initial;
    private final double bias;
    private final double[][] copies;
    private final double[][][] multipliers;
    private final double[][] lastCopies;
    private final double[][] lastMultipliers;
    private boolean started;
    private double value;

    /** Aims at {@code bias} times the balancing value, for these copies and the sum of these multipliers. */
    AdaptivePenalty(Subtrees tree, double initial, double bias, double[][] copies, double[][]... multipliers) {
        this.tree = tree;
        this.initial = initial;
        this.bias = bias;
        this.copies = copies;
        this.multipliers = multipliers;
        lastCopies = tree.rows(copies[0].length);
        lastMultipliers = tree.rows(copies[0].length);
        value = initial;
    }

    double value() {
        return value;
    }

    void adapt() {
        double copyTravel = 0;
        double multiplierTravel = 0;
        for (int node = 0; node < tree.nodes; node++) {
            copyTravel += tree.probability[node] * follow(lastCopies[node], copies[node]);
            multiplierTravel += tree.probability[node] * followMultipliers(node);
        }
        if (started && copyTravel + multiplierTravel > 0) {
            // Half way there on a log scale, because the estimate is rough.
            double change = Math.sqrt(bias * Math.sqrt(multiplierTravel / copyTravel) / value);
            value *= Math.max(1 / LARGEST_CHANGE, Math.min(LARGEST_CHANGE, change));
            value = Math.max(initial / LARGEST_DRIFT, Math.min(initial * LARGEST_DRIFT, value));
        }
        started = true;
    }

    /** Moves {@code last} to {@code now}, and returns the squared distance. */
    private static double follow(double[] last, double[] now) {
        double squared = 0;
        for (int i = 0; i < now.length; i++) {
            squared += (now[i] - last[i]) * (now[i] - last[i]);
            last[i] = now[i];
        }
        return squared;
    }

    private double followMultipliers(int node) {
        double[] last = lastMultipliers[node];
        double squared = 0;
        for (int i = 0; i < last.length; i++) {
            double now = 0;
            for (double[][] part : multipliers) {
                now += part[node][i];
            }
            squared += (now - last[i]) * (now - last[i]);
            last[i] = now;
        }
        return squared;
    }
}
