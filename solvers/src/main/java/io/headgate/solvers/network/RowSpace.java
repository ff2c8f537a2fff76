package io.headgate.solvers.network;

import io.headgate.solvers.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ojalgo.matrix.decomposition.SingularValue;
import org.ojalgo.matrix.store.RawStore;

/** The space that some rows A span, as the eigenvectors of {@code A'A} whose eigenvalues are not zero. */
record RowSpace(List<double[]> vectors, double[] values) {
    /** The nonzero eigenvalues of a graph Laplacian on n vertices exceed 1/n², so this separates them from zero. */
    private static final double ZERO_EIGENVALUE = 1e-9;

    static RowSpace of(double[][] rows) {
        if (rows.length == 0) {
            return new RowSpace(List.of(), new double[0]);
        }
        RawStore matrix = RawStore.wrap(rows);
        SingularValue<Double> decomposition = SingularValue.R064.make(matrix);
        decomposition.decompose(matrix);
        // Singular values come largest first, and their squares are the eigenvalues.
        double[] eigenvalues = Arrays.stream(decomposition.getSingularValues().toRawCopy1D())
                .map(singular -> singular * singular)
                .takeWhile(eigenvalue -> eigenvalue > ZERO_EIGENVALUE)
                .toArray();
        double[][] vectors = decomposition.getV().transpose().toRawCopy2D();
        return new RowSpace(List.of(vectors).subList(0, eigenvalues.length), eigenvalues);
    }

    private static double[] unit(double[] row) {
        double[] unit = new double[row.length];
        Dense.addScaled(unit, 1 / Math.sqrt(Dense.dot(row, row)), row);
        return unit;
    }

    /** Takes from each row its part along these orthonormal vectors. */
    static double[][] without(double[][] rows, List<double[]> vectors) {
        for (double[] vector : vectors) {
            for (double[] row : rows) {
                Dense.addScaled(row, -Dense.dot(row, vector), vector);
            }
        }
        return rows;
    }

    /** The vectors that make these orthonormal ones a basis. Each is the longest that is left of a unit vector. */
    static List<double[]> complement(List<double[]> vectors, int size) {
        double[][] left = without(Dense.diagonal(size, i -> 1), vectors);
        List<double[]> added = new ArrayList<>();
        while (vectors.size() + added.size() < size) {
            int longest = 0;
            for (int i = 1; i < size; i++) {
                longest = left[i][i] > left[longest][longest] ? i : longest;
            }
            double[] next = unit(left[longest]);
            added.add(next);
            without(left, List.of(next));
        }
        return added;
    }
}
