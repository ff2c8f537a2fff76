package io.headgate.solvers.numerics;

import io.headgate.solvers.internal.VectorModule;

/** Multiplies long rows by one fixed matrix from the left. */
public interface RowProduct {
    /** Rows must be long enough to round their size up to this multiple, so that no vector width needs a tail loop. */
    int PADDING = 8;

    /** Sets {@code out[i] = Σ matrix[i][k] in[k]} over the first {@code size} entries, and perhaps their padding. Allocates nothing. */
    void multiply(double[][] in, double[][] out, int size);

    static int padded(int length) {
        return (length + PADDING - 1) / PADDING * PADDING;
    }

    /** Uses the Vector API if asked to, the JVM offers it ({@code --add-modules jdk.incubator.vector}) and the CPU suits it. */
    static RowProduct of(double[][] matrix, int depth, boolean vectorised) {
        return usesVectors(depth, vectorised) ? new VectorProduct(matrix, depth) : new PlainProduct(matrix);
    }

    /** Has the compiler start on such a product while the caller is still setting its problem up. */
    static void prepare(int depth, boolean vectorised) {
        if (usesVectors(depth, vectorised)) {
            VectorProduct.warmUp();
        }
    }

    private static boolean usesVectors(int depth, boolean wanted) {
        return wanted && depth > PADDING && VectorModule.isAvailable() && VectorProduct.suitsThisCpu();
    }
}
