package io.headgate.solvers.internal.hydraulics;

import io.headgate.solvers.InvalidModelException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;

/** Chooses an order of elimination: next is always the node that seems to join the fewest new pairs of its neighbours. */
final class LeastFill {
    /** A network of 50,000 nodes needs under a million. One that needs this many is no pipe network. */
    private static final int MAX_ENTRIES = 10_000_000;

    private static final long MAX_WORK = 2_000_000_000L;
    private static final int GONE = -1;

    private LeastFill() {}

    /** Returns the nodes in order, and leaves each with the neighbours that it had at its turn. */
    static int[] order(int[][] neighbours) {
        int[] order = new int[neighbours.length];
        long[] keys = new long[neighbours.length];
        PriorityQueue<Long> queue = new PriorityQueue<>();
        for (int node = 0; node < keys.length; node++) {
            keys[node] = key(node, neighbours[node].length, 0, 1);
            queue.add(keys[node]);
        }
        long entries = 0;
        long work = 0;
        for (int next = 0; next < order.length; ) {
            long key = queue.remove();
            int node = (int) key;
            if (key != keys[node]) {
                continue;
            }
            keys[node] = GONE;
            order[next++] = node;
            int[] clique = neighbours[node];
            Map<Long, Integer> twins = new HashMap<>();
            for (int other : clique) {
                neighbours[other] = union(neighbours[other], clique, node, other);
                twins.merge(signature(other, neighbours[other]), 1, Integer::sum);
                work += neighbours[other].length;
            }
            for (int other : clique) {
                int alike = twins.getOrDefault(signature(other, neighbours[other]), 1);
                keys[other] = key(other, neighbours[other].length, clique.length - 1, alike);
                queue.add(keys[other]);
            }
            entries += clique.length;
            if (entries > MAX_ENTRIES || work > MAX_WORK) {
                throw tooManyLoops();
            }
        }
        return order;
    }

    static InvalidModelException tooManyLoops() {
        return new InvalidModelException(
                "",
                "the network has too many loops to be solved.",
                "Check that its links join the nodes that they should.");
    }

    /**
     * Ranks a node by the pairs that it would join, and its own entries. Twins have the same neighbours and go together, so they share that cost.
     *
     * @param joined how many of the neighbours are known to be joined to each other
     */
    private static long key(int node, int degree, int joined, int twins) {
        double outside = degree - twins + 1;
        double inside = joined - twins + 1;
        double pairs = (outside * (outside - 1) - inside * (inside - 1)) / Math.sqrt(twins);
        return ((long) Float.floatToIntBits((float) Math.max(0, pairs + outside)) << Integer.SIZE) | node;
    }

    /** It is the same for twins. A chance match only makes the order a little worse. */
    private static long signature(int node, int[] neighbours) {
        long sum = (long) node * node;
        for (int other : neighbours) {
            sum += (long) other * other;
        }
        return sum;
    }

    /** Merges two rising lists, and leaves out two nodes. */
    private static int[] union(int[] one, int[] other, int first, int second) {
        int[] merged = new int[one.length + other.length];
        int count = 0;
        for (int i = 0, j = 0; i < one.length || j < other.length; ) {
            int least = Math.min(
                    i < one.length ? one[i] : Integer.MAX_VALUE, j < other.length ? other[j] : Integer.MAX_VALUE);
            i += i < one.length && one[i] == least ? 1 : 0;
            j += j < other.length && other[j] == least ? 1 : 0;
            if (least != first && least != second) {
                merged[count++] = least;
            }
        }
        return Arrays.copyOf(merged, count);
    }
}
