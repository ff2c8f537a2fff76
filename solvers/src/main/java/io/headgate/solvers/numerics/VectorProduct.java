package io.headgate.solvers.numerics;

import java.util.concurrent.atomic.AtomicBoolean;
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
    private static final AtomicBoolean WARMED = new AtomicBoolean();

    /** The matrix in strips of eight rows, each interleaved. A short strip repeats the last row, which costs less than a second kernel. */
    private final double[][] strips;

    private final int depth;
    private final int rows;

    VectorProduct(double[][] matrix, int depth) {
        this.depth = depth;
        rows = matrix.length;
        strips = new double[(rows + TILE_ROWS - 1) / TILE_ROWS][depth * TILE_ROWS];
        for (int row = 0; row < strips.length * TILE_ROWS; row++) {
            for (int k = 0; k < depth; k++) {
                strips[row / TILE_ROWS][k * TILE_ROWS + row % TILE_ROWS] = matrix[Math.min(row, rows - 1)][k];
            }
        }
    }

    /** Without hardware FMA the Vector API falls back to BigDecimal, thousands of times slower than a plain loop. */
    static boolean suitsThisCpu() {
        boolean hasFma = LANES >= 4 || "aarch64".equals(System.getProperty("os.arch"));
        return hasFma && LANES <= PADDING;
    }

    /** Until a tile is compiled, it is a hundred times slower. Shallow tiles reach the count of calls that earns that much sooner. */
    static void warmUp() {
        if (!WARMED.getAndSet(true)) {
            Thread thread = new Thread(
                    () -> {
                        RowProduct shallow = new VectorProduct(new double[16][4], 4);
                        double[][] in = new double[4][16];
                        double[][] out = new double[16][16];
                        for (int i = 0; i < 3_000; i++) {
                            shallow.multiply(in, out, 16);
                        }
                    },
                    "vector-warm-up");
            thread.setDaemon(true);
            thread.start();
        }
    }

    @Override
    public void multiply(double[][] in, double[][] out, int size) {
        for (int column = 0; column < size; column += LANES) {
            for (int strip = 0; strip < strips.length; strip++) {
                tile(in, out, strip, column);
            }
        }
    }

    private void tile(double[][] in, double[][] out, int strip, int column) {
        double[] weights = strips[strip];
        DoubleVector sum0 = DoubleVector.zero(SPECIES);
        DoubleVector sum1 = sum0;
        DoubleVector sum2 = sum0;
        DoubleVector sum3 = sum0;
        DoubleVector sum4 = sum0;
        DoubleVector sum5 = sum0;
        DoubleVector sum6 = sum0;
        DoubleVector sum7 = sum0;
        for (int k = 0; k < depth; k++) {
            DoubleVector values = DoubleVector.fromArray(SPECIES, in[k], column);
            sum0 = values.fma(DoubleVector.broadcast(SPECIES, weights[k * TILE_ROWS]), sum0);
            sum1 = values.fma(DoubleVector.broadcast(SPECIES, weights[k * TILE_ROWS + 1]), sum1);
            sum2 = values.fma(DoubleVector.broadcast(SPECIES, weights[k * TILE_ROWS + 2]), sum2);
            sum3 = values.fma(DoubleVector.broadcast(SPECIES, weights[k * TILE_ROWS + 3]), sum3);
            sum4 = values.fma(DoubleVector.broadcast(SPECIES, weights[k * TILE_ROWS + 4]), sum4);
            sum5 = values.fma(DoubleVector.broadcast(SPECIES, weights[k * TILE_ROWS + 5]), sum5);
            sum6 = values.fma(DoubleVector.broadcast(SPECIES, weights[k * TILE_ROWS + 6]), sum6);
            sum7 = values.fma(DoubleVector.broadcast(SPECIES, weights[k * TILE_ROWS + 7]), sum7);
        }
        int first = strip * TILE_ROWS;
        int last = rows - 1;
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
