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
    private final int[] blockEnd;
    private final int[] target;

    /** What the columns of a block add to one later column. It is zero between uses. */
    private final double[] sums;

    /** The nodes after those of the ordering have known heads. */
    HeadEquations(Ordering ordering, int nodes) {
        columnStart = ordering.columnStart;
        row = ordering.row;
        blockEnd = ordering.blockEnd;
        target = ordering.target;
        sums = new double[ordering.turn.length];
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
        int next = 0;
        for (int node = 0; node < inversePivot.length; ) {
            if (blockEnd[node] == node + 1) {
                next = eliminate(node++, next);
            } else {
                next = eliminateBlock(node, next);
                node = blockEnd[node];
            }
        }
        for (int node = inversePivot.length - 1; node >= 0; node--) {
            double sum = inflow[node];
            for (int entry = columnStart[node]; entry < columnStart[node + 1]; entry++) {
                sum += conductance[entry] * heads[row[entry]];
            }
            heads[node] = sum * inversePivot[node];
        }
    }

    /** Takes the place of the node's first target, and returns that of the next node's. */
    private int eliminate(int node, int firstTarget) {
        double inverse = takePivot(node);
        int end = columnStart[node + 1];
        int next = firstTarget;
        double grounded = toKnownHeads[node];
        double entering = inflow[node];
        for (int entry = columnStart[node]; entry < end; entry++) {
            double share = conductance[entry] * inverse;
            passOn(row[entry], share * grounded, share * entering);
            for (int later = entry + 1; later < end; later++) {
                conductance[target[next++]] += share * conductance[later];
            }
        }
        return next;
    }

    /** A block's columns end in the same rows, so what they add to a later column is summed first and stored once. */
    private int eliminateBlock(int first, int firstTarget) {
        int end = blockEnd[first];
        for (int node = first; node < end; node++) {
            int start = columnStart[node];
            int length = columnStart[node + 1] - start;
            sumTails(first, node, length);
            for (int i = 0; i < length; i++) {
                conductance[start + i] += sums[i];
                sums[i] = 0;
            }
            double inverse = takePivot(node);
            for (int entry = start; entry < start + length; entry++) {
                double share = conductance[entry] * inverse;
                passOn(row[entry], share * toKnownHeads[node], share * inflow[node]);
            }
        }
        int next = firstTarget;
        for (int length = columnStart[end] - columnStart[end - 1] - 1; length > 0; length--) {
            sumTails(first, end, length);
            for (int i = 0; i < length; i++) {
                conductance[target[next++]] += sums[i];
                sums[i] = 0;
            }
        }
        return next;
    }

    /** Sums the last {@code length} entries of some columns, each times the share of the entry before them. */
    private void sumTails(int first, int end, int length) {
        int node = first;
        for (; node + 4 <= end; node += 4) {
            int tail0 = columnStart[node + 1] - length;
            int tail1 = columnStart[node + 2] - length;
            int tail2 = columnStart[node + 3] - length;
            int tail3 = columnStart[node + 4] - length;
            double share0 = conductance[tail0 - 1] * inversePivot[node];
            double share1 = conductance[tail1 - 1] * inversePivot[node + 1];
            double share2 = conductance[tail2 - 1] * inversePivot[node + 2];
            double share3 = conductance[tail3 - 1] * inversePivot[node + 3];
            for (int i = 0; i < length; i++) {
                sums[i] += (share0 * conductance[tail0 + i] + share1 * conductance[tail1 + i])
                        + (share2 * conductance[tail2 + i] + share3 * conductance[tail3 + i]);
            }
        }
        for (; node < end; node++) {
            int tail = columnStart[node + 1] - length;
            double share = conductance[tail - 1] * inversePivot[node];
            for (int i = 0; i < length; i++) {
                sums[i] += share * conductance[tail + i];
            }
        }
    }

    private void passOn(int neighbour, double grounded, double entering) {
        toKnownHeads[neighbour] += grounded;
        inflow[neighbour] += entering;
    }

    /** Keeps the inverse of a node's pivot, and returns it. */
    private double takePivot(int node) {
        int end = columnStart[node + 1];
        double pivot = toKnownHeads[node];
        for (int entry = columnStart[node]; entry < end; entry++) {
            pivot += conductance[entry];
        }
        // Only an island with no tank or reservoir has no pivot. Its heads mean nothing, and Supply says so.
        double inverse = pivot > 0 ? 1 / pivot : Feet.CLOSED_GRADIENT;
        inversePivot[node] = inverse;
        return inverse;
    }
}
