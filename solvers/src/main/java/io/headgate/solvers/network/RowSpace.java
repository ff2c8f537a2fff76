package io.headgate.solvers.network;

import io.headgate.solvers.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The space that some rows A span, as the eigenvectors of {@code A'A} whose eigenvalues are not zero.
 *
 * <p>Hestenes's method turns pairs of rows until all are orthogonal. It is here because a general library takes a
 * quarter of a city's first solve just to load.
 */
record RowSpace(List<double[]> vectors, double[] values) {
    /** The nonzero eigenvalues of a graph Laplacian on n vertices exceed 1/n², so this separates them from zero. */
    private static final double ZERO_EIGENVALUE = 1e-9;

    private static final double ORTHOGONAL = 1e-14;

    /** It converges quadratically, in about ten. */
    private static final int MAX_SWEEPS = 60;

    static RowSpace of(double[][] given) {
        double[][] rows = Residuals.copyOf(given);
        double[] squares = new double[rows.length];
        boolean turned = true;
        for (int sweep = 0; turned && sweep < MAX_SWEEPS; sweep++) {
            Arrays.setAll(squares, i -> Dense.dot(rows[i], rows[i]));
            turned = false;
            for (int i = 1; i < rows.length; i++) {
                for (int j = 0; j < i; j++) {
                    turned |= turn(rows, squares, i, j);
                }
            }
        }
        int[] kept = IntStream.range(0, rows.length)
                .filter(i -> squares[i] > ZERO_EIGENVALUE)
                .toArray();
        return new RowSpace(Arrays.stream(kept).mapToObj(i -> unit(rows[i])).toList(), Dense.pick(squares, kept));
    }

    private static boolean turn(double[][] rows, double[] squares, int i, int j) {
        double[] one = rows[i];
        double[] other = rows[j];
        double overlap = Dense.dot(one, other);
        if (Math.abs(overlap) <= ORTHOGONAL * Math.sqrt(Math.abs(squares[i] * squares[j])) + ORTHOGONAL * ORTHOGONAL) {
            return false;
        }
        double ratio = (squares[j] - squares[i]) / (2 * overlap);
        double tangent = Math.copySign(1, ratio) / (Math.abs(ratio) + Math.sqrt(1 + ratio * ratio));
        double cosine = 1 / Math.sqrt(1 + tangent * tangent);
        for (int k = 0; k < one.length; k++) {
            double before = one[k];
            one[k] = cosine * (before - tangent * other[k]);
            other[k] = cosine * (other[k] + tangent * before);
        }
        squares[i] -= tangent * overlap;
        squares[j] += tangent * overlap;
        return true;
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
