package io.headgate.solvers.reservoirs;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A few entries, in no order. A staircase keeps them few, so a linear search is the quickest. */
final class SparseVector {
    /** A sum below this share of its terms is cancellation, and counts as zero. */
    private static final double CANCELLED = 1e-13;

    int size;
    int[] indices = new int[2];
    double[] values = new double[2];

    double get(int index) {
        int at = find(index);
        return at < 0 ? 0 : values[at];
    }

    private int find(int index) {
        int at = size - 1;
        while (at >= 0 && indices[at] != index) {
            at--;
        }
        return at;
    }

    void add(int index, double value) {
        int at = find(index);
        if (at >= 0) {
            values[at] += value;
            if (Math.abs(values[at]) <= CANCELLED * Math.abs(value)) {
                remove(index);
            }
        } else if (value != 0) {
            if (size == indices.length) {
                indices = Arrays.copyOf(indices, 2 * size);
                values = Arrays.copyOf(values, 2 * size);
            }
            indices[size] = index;
            values[size++] = value;
        }
    }

    void remove(int index) {
        int at = find(index);
        if (at >= 0) {
            indices[at] = indices[--size];
            values[at] = values[size];
        }
    }

    void addScaled(double factor, SparseVector other) {
        for (int i = 0; i < other.size; i++) {
            add(other.indices[i], factor * other.values[i]);
        }
    }

    void addTo(double[] dense, double factor) {
        for (int i = 0; i < size; i++) {
            dense[indices[i]] += factor * values[i];
        }
    }

    double dot(double[] dense) {
        double sum = 0;
        for (int i = 0; i < size; i++) {
            sum += values[i] * dense[indices[i]];
        }
        return sum;
    }

    SparseVector copy() {
        SparseVector copy = new SparseVector();
        copy.addScaled(1, this);
        return copy;
    }

    IntStream support() {
        return Arrays.stream(indices, 0, size);
    }
}
