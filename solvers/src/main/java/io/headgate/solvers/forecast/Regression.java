package io.headgate.solvers.forecast;

import io.headgate.solvers.numerics.Cholesky;
import java.util.Arrays;

/**
 * A ridge regression that takes one case at a time and slowly forgets. It lives in a stretch of its owner's state: the
 * coefficients, the sums of each input times the target, and the lower triangle of the sums of the inputs' products.
 */
final class Regression {
    /** Huber's rule: a case that misses by more than this many usual errors counts for less. */
    private static final double LARGE_MISS = 1.65;

    private final double[] state;
    private final int from;
    private final int count;

    Regression(double[] state, int from, int inputs) {
        this.state = state;
        this.from = from;
        count = inputs;
    }

    static int size(int inputs) {
        return 2 * inputs + inputs * (inputs + 1) / 2;
    }

    /** The weight of a case that was missed by this many usual errors. */
    static double trust(double miss) {
        return 1 / Math.max(LARGE_MISS, Math.abs(miss));
    }

    /** By the coefficients of the last {@link #fit}. */
    double estimate(double[] inputs) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += state[from + i] * inputs[i];
        }
        return sum;
    }

    /** Forgets a share of the earlier cases, and adds one. */
    void add(double[] inputs, double target, double weight, double forgotten) {
        int product = from + 2 * count;
        for (int i = 0; i < count; i++) {
            state[from + count + i] += weight * inputs[i] * target - forgotten * state[from + count + i];
            for (int j = 0; j <= i; j++) {
                state[product] += weight * inputs[i] * inputs[j] - forgotten * state[product];
                product++;
            }
        }
    }

    /** Sets the coefficients. The ridge holds them near zero until the cases outweigh it. */
    void fit(double ridge) {
        Cholesky factor = new Cholesky();
        int rowStart = from + 2 * count;
        for (int i = 0; i < count; i++) {
            double[] row = Arrays.copyOfRange(state, rowStart, rowStart + i + 1);
            row[i] += ridge;
            factor.append(row);
            rowStart += row.length;
        }
        double[] coefficients = factor.solve(Arrays.copyOfRange(state, from + count, from + 2 * count));
        System.arraycopy(coefficients, 0, state, from, count);
    }
}
