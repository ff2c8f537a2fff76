package io.headgate.solvers.numerics;

import java.util.stream.IntStream;

/** A small dense square system, factored with partial pivoting. A singular one gives solutions that are not finite. */
public final class Lu {
    private final double[][] rows;
    private final int[] order;

    /** Takes the matrix over. */
    public Lu(double[][] matrix) {
        rows = matrix;
        order = IntStream.range(0, rows.length).toArray();
        for (int column = 0; column < rows.length; column++) {
            int pivot = column;
            for (int i = column + 1; i < rows.length; i++) {
                pivot = Math.abs(rows[order[i]][column]) > Math.abs(rows[order[pivot]][column]) ? i : pivot;
            }
            int chosen = order[pivot];
            order[pivot] = order[column];
            order[column] = chosen;
            for (int i = column + 1; i < rows.length; i++) {
                double[] row = rows[order[i]];
                row[column] /= rows[chosen][column];
                for (int j = column + 1; row[column] != 0 && j < rows.length; j++) {
                    row[j] -= row[column] * rows[chosen][j];
                }
            }
        }
    }

    public double[] solve(double[] right) {
        double[] solution = new double[rows.length];
        for (int i = 0; i < rows.length; i++) {
            solution[i] = right[order[i]];
            for (int j = 0; j < i; j++) {
                solution[i] -= rows[order[i]][j] * solution[j];
            }
        }
        for (int i = rows.length - 1; i >= 0; i--) {
            for (int j = i + 1; j < rows.length; j++) {
                solution[i] -= rows[order[i]][j] * solution[j];
            }
            solution[i] /= rows[order[i]][i];
        }
        return solution;
    }
}
