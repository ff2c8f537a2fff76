package io.headgate.solvers.numerics;

import java.util.Arrays;

/** The product in plain loops, which the compiler vectorises: the faster one for a small matrix or a short run. */
final class PlainProduct implements RowProduct {
    private final double[][] matrix;

    PlainProduct(double[][] matrix) {
        this.matrix = matrix;
    }

    @Override
    public void multiply(double[][] in, double[][] out, int size) {
        for (int row = 0; row < matrix.length; row++) {
            double[] weights = matrix[row];
            Arrays.fill(out[row], 0, size, 0);
            int k = 0;
            for (; k + 4 <= weights.length; k += 4) {
                addFour(
                        out[row],
                        weights[k],
                        in[k],
                        weights[k + 1],
                        in[k + 1],
                        weights[k + 2],
                        in[k + 2],
                        weights[k + 3],
                        in[k + 3],
                        size);
            }
            for (; k < weights.length; k++) {
                addOne(out[row], weights[k], in[k], size);
            }
        }
    }

    private static void addFour(
            double[] sum,
            double a,
            double[] w,
            double b,
            double[] x,
            double c,
            double[] y,
            double d,
            double[] z,
            int size) {
        for (int i = 0; i < size; i++) {
            sum[i] += a * w[i] + b * x[i] + c * y[i] + d * z[i];
        }
    }

    private static void addOne(double[] sum, double a, double[] w, int size) {
        for (int i = 0; i < size; i++) {
            sum[i] += a * w[i];
        }
    }
}
