package io.headgate.solvers.network;

import java.util.Arrays;
import java.util.stream.Stream;

/** The largest primal and dual residuals of one iteration. Different blocks may be added from different threads. */
final class Residuals {
    private final double[] primal;
    private final double[] dual;

    Residuals(int blocks) {
        primal = new double[blocks];
        dual = new double[blocks];
    }

    void add(int block, double primalEntry, double dualEntry) {
        primal[block] = Math.max(primal[block], Math.abs(primalEntry));
        dual[block] = Math.max(dual[block], Math.abs(dualEntry));
    }

    static double[][] copyOf(double[][] rows) {
        return Stream.of(rows).map(double[]::clone).toArray(double[][]::new);
    }

    double primal() {
        return Arrays.stream(primal).max().orElseThrow();
    }

    double dual() {
        return Arrays.stream(dual).max().orElseThrow();
    }
}
