package io.headgate.solvers.network;

import java.util.Arrays;
import java.util.stream.Stream;

/**
 * An ADMM penalty that follows the problem's own scale.
 *
 * <p>ADMM contracts {@code penalty |copy error|² + |multiplier error|² / penalty}, which is least when the two terms are
 * equal. The errors are unknown, so the distances travelled since the last change stand in for them.
 */
final class AdaptivePenalty {
    /** One adaptation changes the penalty by at most this factor, because its estimate is rough. */
    private static final double LARGEST_CHANGE = 5;

    /** A penalty on limits that never bind would fall for ever, and overflow its reciprocal. */
    private static final double LARGEST_DRIFT = 1e8;

    private final Blocks tree;
    private final double initial;
    private final double bias;
    private final double[][][] copies;
    private final double[][][][] multipliers;
    private final double[][][] lastCopies;
    private final double[][][] lastMultipliers;
    private final double[] sum;
    private boolean started;
    private double value;

    /** Aims at {@code bias} times the balancing value, for these copies and the sum of these multipliers. */
    AdaptivePenalty(Blocks tree, double initial, double bias, double[][][] copies, double[][][]... multipliers) {
        this.tree = tree;
        this.initial = initial;
        this.bias = bias;
        this.copies = copies;
        this.multipliers = multipliers;
        lastCopies = tree.field(copies[0].length);
        lastMultipliers = tree.field(copies[0].length);
        sum = new double[Stream.of(tree.all).mapToInt(Blocks.Block::size).max().orElse(0)];
        value = initial;
    }

    double value() {
        return value;
    }

    void adapt() {
        double copyTravel = 0;
        double multiplierTravel = 0;
        for (Blocks.Block block : tree.all) {
            int b = block.index();

            for (int asset = 0; asset < copies[b].length; asset++) {
                Arrays.fill(sum, 0);
                for (double[][][] part : multipliers) {
                    TreeSweep.add(sum, sum, 1, part[b][asset], block.size());
                }
                copyTravel += follow(lastCopies[b][asset], copies[b][asset], block.probability());
                multiplierTravel += follow(lastMultipliers[b][asset], sum, block.probability());
            }
        }
        if (started && copyTravel + multiplierTravel > 0) {
            // Half way there on a log scale, because the estimate is rough.
            double change = Math.sqrt(bias * Math.sqrt(multiplierTravel / copyTravel) / value);
            value *= Math.max(1 / LARGEST_CHANGE, Math.min(LARGEST_CHANGE, change));
            value = Math.max(initial / LARGEST_DRIFT, Math.min(initial * LARGEST_DRIFT, value));
        }
        started = true;
    }

    /** Moves {@code last} to {@code now}, and returns the expected squared distance. */
    private static double follow(double[] last, double[] now, double[] probability) {
        double squared = 0;
        for (int i = 0; i < last.length; i++) {
            squared += probability[i] * (now[i] - last[i]) * (now[i] - last[i]);
            last[i] = now[i];
        }
        return squared;
    }
}
