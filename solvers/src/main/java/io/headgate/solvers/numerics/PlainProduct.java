package io.headgate.solvers.numerics;

import java.util.Arrays;

/** The product in plain Java: the reference for the vector kernel, and the faster one for a narrow matrix. */
final class PlainProduct implements RowProduct {
    private final double[][] matrix;
    private final int columns;

    PlainProduct(double[][] matrix, int columns) {
        this.matrix = matrix;
        this.columns = columns;
    }

    @Override
    public void multiply(double[][] in, double[][] out, int from, int to) {
        for (int row = from; row < to; row++) {
            multiply(in[row], out[row]);
        }
    }

    private void multiply(double[] in, double[] out) {
        Arrays.fill(out, 0);
        for (int k = 0; k < matrix.length; k++) {
            double factor = in[k];
            double[] matrixRow = matrix[k];
            for (int j = 0; j < columns; j++) {
                out[j] += factor * matrixRow[j];
            }
        }
    }
}
