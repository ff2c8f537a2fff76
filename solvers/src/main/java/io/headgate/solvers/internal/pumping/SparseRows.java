package io.headgate.solvers.internal.pumping;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A small matrix without its negligible entries. Most tanks have no say in most of a network. */
final class SparseRows {
    private static final double NEGLIGIBLE = 2e-3;

    private final int[] start;
    private final int[] column;
    private final double[] value;

    SparseRows(double[][] rows) {
        start = new int[rows.length + 1];
        IntStream.Builder columns = IntStream.builder();
        DoubleStream.Builder values = DoubleStream.builder();
        for (int row = 0; row < rows.length; row++) {
            start[row + 1] = start[row];
            for (int j = 0; j < rows[row].length; j++) {
                if (Math.abs(rows[row][j]) > NEGLIGIBLE) {
                    columns.add(j);
                    values.add(rows[row][j]);
                    start[row + 1]++;
                }
            }
        }
        column = columns.build().toArray();
        value = values.build().toArray();
    }

    double times(int row, double[] vector) {
        double sum = 0;
        for (int entry = start[row]; entry < start[row + 1]; entry++) {
            sum += value[entry] * vector[column[entry]];
        }
        return sum;
    }
}
