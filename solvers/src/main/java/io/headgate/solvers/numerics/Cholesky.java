package io.headgate.solvers.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The lower factor of a positive definite matrix that can grow and shrink by a row and its column. */
public final class Cholesky {
    /** What is left of a diagonal entry below this share of it is rounding, and is raised to this share. */
    private static final double LEAST_PIVOT = 1e-14;

    private final List<double[]> rows = new ArrayList<>();

    public static Cholesky of(double[][] matrix) {
        Cholesky factor = new Cholesky();
        for (int i = 0; i < matrix.length; i++) {
            factor.append(Arrays.copyOf(matrix[i], i + 1));
        }
        return factor;
    }

    /** Adds a last row, given as far as its diagonal. The array is taken over. */
    public void append(double[] row) {
        int last = rows.size();
        double diagonal = row[last];
        forward(row);
        double left = diagonal;
        for (int i = 0; i < last; i++) {
            left -= row[i] * row[i];
        }
        row[last] = Math.sqrt(Math.max(left, LEAST_PIVOT * Math.abs(diagonal) + Double.MIN_NORMAL));
        rows.add(row);
    }

    /** Removes a row and its column, restoring the triangle by Givens rotations. */
    public void remove(int index) {
        rows.remove(index);
        for (int i = index; i < rows.size(); i++) {
            double[] pivotRow = rows.get(i);
            double length = Math.sqrt(pivotRow[i] * pivotRow[i] + pivotRow[i + 1] * pivotRow[i + 1]);
            double cosine = pivotRow[i] / length;
            double sine = pivotRow[i + 1] / length;
            for (int k = i; k < rows.size(); k++) {
                double[] row = rows.get(k);
                double first = row[i];
                row[i] = cosine * first + sine * row[i + 1];
                row[i + 1] = cosine * row[i + 1] - sine * first;
            }
        }
    }

    public double entry(int row, int column) {
        return rows.get(row)[column];
    }

    /** Solves with the lower factor, in place. */
    public double[] forward(double[] vector) {
        int first = 0;
        while (first < rows.size() && vector[first] == 0) {
            first++;
        }
        for (int i = first; i < rows.size(); i++) {
            double[] row = rows.get(i);
            double sum = vector[i];
            for (int j = first; j < i; j++) {
                sum -= row[j] * vector[j];
            }
            vector[i] = sum / row[i];
        }
        return vector;
    }

    /** Solves with the factor's transpose, in place. */
    public double[] backward(double[] vector) {
        for (int i = rows.size() - 1; i >= 0; i--) {
            double[] row = rows.get(i);
            double entry = vector[i] / row[i];
            vector[i] = entry;
            for (int j = 0; j < i; j++) {
                vector[j] -= row[j] * entry;
            }
        }
        return vector;
    }

    /** Solves with the matrix, in place. */
    public double[] solve(double[] vector) {
        return backward(forward(vector));
    }
}
