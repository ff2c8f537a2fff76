package io.headgate.solvers.network;

import java.util.Arrays;

/** The largest primal and dual residuals of one iteration. Different nodes may be added from different threads. */
final class Residuals {
    private final double[] primal;
    private final double[] dual;

    Residuals(int nodes) {
        primal = new double[nodes];
        dual = new double[nodes];
    }

    void add(int node, double primalEntry, double dualEntry) {
        primal[node] = Math.max(primal[node], Math.abs(primalEntry));
        dual[node] = Math.max(dual[node], Math.abs(dualEntry));
    }

    double primal() {
        return Arrays.stream(primal).max().orElseThrow();
    }

    double dual() {
        return Arrays.stream(dual).max().orElseThrow();
    }
}
