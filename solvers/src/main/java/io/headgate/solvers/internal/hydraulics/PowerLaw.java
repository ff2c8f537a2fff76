package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Raises numbers to one fixed power. It is several times as quick as {@code Math.pow}, good to ten digits for the
 * exponents of hydraulics, and gives the same bits on every machine.
 */
final class PowerLaw {
    private static final int FRACTION_BITS = 52;
    private static final int TABLE_BITS = 8;
    private static final int CELLS = 1 << TABLE_BITS;
    private static final int OCTAVES = 128;
    private static final double SMALLEST = 0x1p-64;
    private static final double LARGEST = 0x1p63;
    private static final long ONE = Double.doubleToRawLongBits(1);
    private static final double[] INVERSE_OF_CELL =
            IntStream.range(0, CELLS).mapToDouble(cell -> 1 / middleOf(cell)).toArray();

    private final double[] ofOctave = new double[OCTAVES];
    private final double[] ofCell = new double[CELLS];
    private final double linear;
    private final double quadratic;
    private final double cubic;

    PowerLaw(double exponent) {
        Arrays.setAll(ofOctave, octave -> StrictMath.pow(Math.scalb(SMALLEST, octave), exponent));
        Arrays.setAll(ofCell, cell -> StrictMath.pow(middleOf(cell), exponent));
        linear = exponent;
        quadratic = linear * (exponent - 1) / 2;
        cubic = quadratic * (exponent - 2) / 3;
    }

    private static double middleOf(int cell) {
        return 1 + (cell + 0.5) / CELLS;
    }

    /** With x = 2ᵉ·m·(1 + r), two tables give the powers of 2ᵉ and m, and the binomial series gives the rest. */
    double of(double x) {
        long bits = Double.doubleToRawLongBits(x < SMALLEST ? SMALLEST : x > LARGEST ? LARGEST : x);
        int octave = ((int) (bits >>> FRACTION_BITS) - Double.MAX_EXPONENT + OCTAVES / 2) & (OCTAVES - 1);
        int cell = (int) (bits >>> (FRACTION_BITS - TABLE_BITS)) & (CELLS - 1);
        double r = Double.longBitsToDouble((bits & ((1L << FRACTION_BITS) - 1)) | ONE) * INVERSE_OF_CELL[cell] - 1;
        return ofOctave[octave] * ofCell[cell] * (1 + r * (linear + r * (quadratic + r * cubic)));
    }
}
