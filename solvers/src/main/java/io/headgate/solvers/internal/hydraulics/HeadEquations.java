package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;

/**
 * The linear equations of one trial: conductances between nodes, conductances to known heads, and inflows.
 *
 * <p>They are solved by a sparse Cholesky factorisation without square roots. A pivot is taken as the sum of what is
 * still joined to its node, so nothing is ever subtracted. That keeps every digit although an open valve conducts 10¹⁴
 * times as well as a closed one.
 */
final class HeadEquations {
    /** By core node: what enters it if every unknown head is zero. */
    final double[] inflow;

    private final double[] toKnownHeads;
    private final double[] conductance;
    private final double[] inversePivot;
    private final int[] columnStart;
    private final int[] row;

    /** The nodes after those of the ordering have known heads. */
    HeadEquations(Ordering ordering, int nodes) {
        columnStart = ordering.columnStart;
        row = ordering.row;
        inflow = new double[nodes];
        toKnownHeads = new double[nodes];
        conductance = new double[row.length];
        inversePivot = new double[ordering.turn.length];
    }

    void clear(double[] demands) {
        Arrays.fill(conductance, 0);
        Arrays.fill(toKnownHeads, 0);
        for (int node = 0; node < inflow.length; node++) {
            inflow[node] = -demands[node];
        }
    }

    void join(int entry, double by) {
        conductance[entry] += by;
    }

    void joinToHead(int node, double head, double by) {
        toKnownHeads[node] += by;
        inflow[node] += by * head;
    }

    /** Writes the unknown heads. */
    void solve(double[] heads) {
        for (int node = 0; node < inversePivot.length; node++) {
            eliminate(node);
        }
        for (int node = inversePivot.length - 1; node >= 0; node--) {
            double sum = inflow[node];
            for (int entry = columnStart[node]; entry < columnStart[node + 1]; entry++) {
                sum += conductance[entry] * heads[row[entry]];
            }
            heads[node] = sum * inversePivot[node];
        }
    }

    private void eliminate(int node) {
        int end = columnStart[node + 1];
        double grounded = toKnownHeads[node];
        double entering = inflow[node];
        double pivot = grounded;
        for (int entry = columnStart[node]; entry < end; entry++) {
            pivot += conductance[entry];
        }
        // Only an island with no tank or reservoir has no pivot. Its heads mean nothing, and Supply says so.
        double inverse = pivot > 0 ? 1 / pivot : Feet.CLOSED_GRADIENT;
        inversePivot[node] = inverse;
        for (int entry = columnStart[node]; entry < end; entry++) {
            int neighbour = row[entry];
            double share = conductance[entry] * inverse;
            toKnownHeads[neighbour] += share * grounded;
            inflow[neighbour] += share * entering;
            int target = columnStart[neighbour];
            for (int later = entry + 1; later < end; later++) {
                while (row[target] != row[later]) {
                    target++;
                }
                conductance[target++] += share * conductance[later];
            }
        }
    }
}
