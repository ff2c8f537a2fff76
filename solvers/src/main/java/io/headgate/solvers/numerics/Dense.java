package io.headgate.solvers.numerics;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Small dense vectors and matrices, as arrays of rows. Products skip zeros, since the models here are mostly sparse. */
public final class Dense {
    private static final int TAYLOR_TERMS = 14;

    private Dense() {}

    /** Over the length of {@code left}. */
    public static double dot(double[] left, double[] right) {
        double sum = 0;
        for (int i = 0; i < left.length; i++) {
            sum += left[i] * right[i];
        }
        return sum;
    }

    /** Over the length of {@code row}. */
    public static void addScaled(double[] sum, double factor, double[] row) {
        if (factor != 0) {
            for (int i = 0; i < row.length; i++) {
                sum[i] += factor * row[i];
            }
        }
    }

    public static double largest(double[] vector) {
        double largest = 0;
        for (double entry : vector) {
            largest = Math.max(largest, Math.abs(entry));
        }
        return largest;
    }

    /** The entries at these indices. */
    public static double[] pick(double[] vector, int[] indices) {
        double[] picked = new double[indices.length];
        Arrays.setAll(picked, i -> vector[indices[i]]);
        return picked;
    }

    /** A copy with these values at these indices. */
    public static double[] with(double[] vector, int[] indices, double[] values) {
        double[] copy = vector.clone();
        for (int i = 0; i < indices.length; i++) {
            copy[indices[i]] = values[i];
        }
        return copy;
    }

    public static double[] times(double[][] matrix, double[] vector) {
        double[] product = new double[matrix.length];
        Arrays.setAll(product, i -> dot(matrix[i], vector));
        return product;
    }

    public static double[][] times(double[][] left, double[][] right) {
        double[][] product = new double[left.length][right[0].length];
        for (int i = 0; i < left.length; i++) {
            for (int k = 0; k < right.length; k++) {
                addScaled(product[i], left[i][k], right[k]);
            }
        }
        return product;
    }

    public static double[][] transposed(double[][] matrix) {
        double[][] transposed = new double[matrix[0].length][matrix.length];
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < transposed.length; j++) {
                transposed[j][i] = matrix[i][j];
            }
        }
        return transposed;
    }

    public static double[][] diagonal(int size, IntToDoubleFunction entry) {
        double[][] matrix = new double[size][size];
        for (int i = 0; i < size; i++) {
            matrix[i][i] = entry.applyAsDouble(i);
        }
        return matrix;
    }

    /** The largest absolute row sum. */
    public static double norm(double[][] matrix) {
        return Arrays.stream(matrix)
                .mapToDouble(row -> Arrays.stream(row).map(Math::abs).sum())
                .max()
                .orElse(0);
    }

    /** {@code exp(matrix × time)}, by scaling and squaring a Taylor series. */
    public static double[][] exponential(double[][] matrix, double time) {
        int squarings = Math.max(0, Math.getExponent(norm(matrix) * time) + 2);
        double step = Math.scalb(time, -squarings);
        double[][] sum = diagonal(matrix.length, i -> 1);
        for (int term = TAYLOR_TERMS; term > 0; term--) {
            sum = times(matrix, sum);
            for (int i = 0; i < sum.length; i++) {
                for (int j = 0; j < sum.length; j++) {
                    sum[i][j] = sum[i][j] * step / term + (i == j ? 1 : 0);
                }
            }
        }
        for (int i = 0; i < squarings; i++) {
            sum = times(sum, sum);
        }
        return sum;
    }
}
