package io.headgate.solvers.numerics;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The product with the Vector API, in register tiles of eight rows by one vector.
 *
 * <p>Each entry is one chain of fused multiply-adds in a fixed order, so the result does not depend on the vector
 * width or on how rows fall into tiles.
 */
final class VectorProduct implements RowProduct {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();
    private static final int TILE_ROWS = 8;

    /** The matrix in strips one vector wide, each contiguous. */
    private final double[][] strips;

    private final int depth;

    VectorProduct(double[][] matrix, int columns) {
        depth = matrix.length;
        strips = new double[(columns + LANES - 1) / LANES][depth * LANES];
        for (int k = 0; k < depth; k++) {
            for (int j = 0; j < columns; j++) {
                strips[j / LANES][k * LANES + j % LANES] = matrix[k][j];
            }
        }
    }

    /** Without hardware FMA the Vector API falls back to BigDecimal, thousands of times slower than a plain loop. */
    static boolean suitsThisCpu() {
        boolean hasFma = LANES >= 4 || "aarch64".equals(System.getProperty("os.arch"));
        return hasFma && LANES <= PADDING;
    }

    @Override
    public void multiply(double[][] in, double[][] out, int from, int to) {
        for (int row = from; row < to; row += TILE_ROWS) {
            for (int strip = 0; strip < strips.length; strip++) {
                tile(in, out, row, to - 1, strip);
            }
        }
    }

    /** A short tile repeats its last row, which costs less than a second kernel. */
    private void tile(double[][] in, double[][] out, int first, int last, int strip) {
        double[] weights = strips[strip];
        double[] in0 = in[first];
        double[] in1 = in[Math.min(first + 1, last)];
        double[] in2 = in[Math.min(first + 2, last)];
        double[] in3 = in[Math.min(first + 3, last)];
        double[] in4 = in[Math.min(first + 4, last)];
        double[] in5 = in[Math.min(first + 5, last)];
        double[] in6 = in[Math.min(first + 6, last)];
        double[] in7 = in[Math.min(first + 7, last)];
        DoubleVector sum0 = DoubleVector.zero(SPECIES);
        DoubleVector sum1 = sum0;
        DoubleVector sum2 = sum0;
        DoubleVector sum3 = sum0;
        DoubleVector sum4 = sum0;
        DoubleVector sum5 = sum0;
        DoubleVector sum6 = sum0;
        DoubleVector sum7 = sum0;
        for (int k = 0; k < depth; k++) {
            DoubleVector weight = DoubleVector.fromArray(SPECIES, weights, k * LANES);
            sum0 = weight.fma(DoubleVector.broadcast(SPECIES, in0[k]), sum0);
            sum1 = weight.fma(DoubleVector.broadcast(SPECIES, in1[k]), sum1);
            sum2 = weight.fma(DoubleVector.broadcast(SPECIES, in2[k]), sum2);
            sum3 = weight.fma(DoubleVector.broadcast(SPECIES, in3[k]), sum3);
            sum4 = weight.fma(DoubleVector.broadcast(SPECIES, in4[k]), sum4);
            sum5 = weight.fma(DoubleVector.broadcast(SPECIES, in5[k]), sum5);
            sum6 = weight.fma(DoubleVector.broadcast(SPECIES, in6[k]), sum6);
            sum7 = weight.fma(DoubleVector.broadcast(SPECIES, in7[k]), sum7);
        }
        int column = strip * LANES;
        sum0.intoArray(out[first], column);
        sum1.intoArray(out[Math.min(first + 1, last)], column);
        sum2.intoArray(out[Math.min(first + 2, last)], column);
        sum3.intoArray(out[Math.min(first + 3, last)], column);
        sum4.intoArray(out[Math.min(first + 4, last)], column);
        sum5.intoArray(out[Math.min(first + 5, last)], column);
        sum6.intoArray(out[Math.min(first + 6, last)], column);
        sum7.intoArray(out[Math.min(first + 7, last)], column);
    }
}
