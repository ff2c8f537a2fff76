package io.headgate.solvers.reservoirs;

import java.util.Arrays;

/** A symmetric banded system. A pivot that vanishes, as a repeated equality's does, gives its unknown the value zero. */
final class BandedCholesky {
    private final int size;
    private final int band;

    /** Entry (i, j), for j up to i, is at {@code i × band + j + band}. */
    private final double[] entries;

    /** {@code band} is the furthest that an entry lies from the diagonal. */
    BandedCholesky(int size, int band) {
        this.size = size;
        this.band = band;
        entries = new double[Math.multiplyExact(size + 1, band + 1)];
    }

    void clear() {
        Arrays.fill(entries, 0);
    }

    /** Entries above the diagonal are ignored. */
    void add(int row, int column, double value) {
        if (column <= row) {
            entries[(row + 1) * band + column] += value;
        }
    }

    void factor() {
        for (int i = 0; i < size; i++) {
            int row = (i + 1) * band;
            int first = Math.max(0, i - band);
            for (int j = first; j <= i; j++) {
                int other = (j + 1) * band;
                double sum = entries[row + j];
                for (int k = first; k < j; k++) {
                    sum -= entries[row + k] * entries[other + k];
                }
                entries[row + j] =
                        j < i ? sum / entries[other + j] : sum > 1e-16 * entries[row + i] ? Math.sqrt(sum) : 1e64;
            }
        }
    }

    /** In place. */
    void solve(double[] right) {
        for (int i = 0; i < size; i++) {
            for (int k = Math.max(0, i - band); k < i; k++) {
                right[i] -= entries[(i + 1) * band + k] * right[k];
            }
            right[i] /= entries[(i + 1) * band + i];
        }
        for (int i = size - 1; i >= 0; i--) {
            right[i] /= entries[(i + 1) * band + i];
            for (int k = Math.max(0, i - band); k < i; k++) {
                right[k] -= entries[(i + 1) * band + k] * right[i];
            }
        }
    }
}
