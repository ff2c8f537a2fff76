package io.headgate.solvers.numerics;

/** Multiplies many row vectors by one fixed matrix. */
public interface RowProduct {
    /** Output rows are this multiple of doubles long, so that no vector width needs a tail loop. */
    int PADDING = 8;

    /** Sets {@code out[row] = in[row] * matrix} for rows in {@code [from, to)}. Allocates nothing. */
    void multiply(double[][] in, double[][] out, int from, int to);

    static int padded(int length) {
        return (length + PADDING - 1) / PADDING * PADDING;
    }

    /** Uses the Vector API if asked to, the JVM has {@code --add-modules jdk.incubator.vector} and the CPU suits it. */
    static RowProduct of(double[][] matrix, int columns, boolean vectorised) {
        boolean present = ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
        return vectorised && present && columns > PADDING && VectorProduct.suitsThisCpu()
                ? new VectorProduct(matrix, columns)
                : new PlainProduct(matrix, columns);
    }
}
