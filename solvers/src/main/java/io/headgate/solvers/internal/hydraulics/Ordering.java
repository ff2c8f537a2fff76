package io.headgate.solvers.internal.hydraulics;

import io.headgate.solvers.InvalidModelException;
import java.util.Arrays;
import java.util.PriorityQueue;

/** The order in which a graph's nodes are eliminated, fewest neighbours first, and the shape of the factor that results. */
final class Ordering {
    /** A network of 50,000 nodes needs under a million. One that needs this many is no pipe network. */
    private static final int MAX_ENTRIES = 10_000_000;

    private static final long MAX_WORK = 2_000_000_000L;

    /** By node: its turn. */
    final int[] turn;
    /** The factor's columns, by turn: the later turns that each is joined to, rising. */
    final int[] columnStart;

    final int[] row;

    /** About how many multiplications a factorisation takes. */
    final long multiplications;

    /** Takes each node's neighbours, rising and without repeats, and uses them up. */
    Ordering(int[][] neighbours) {
        int size = neighbours.length;
        turn = new int[size];
        Arrays.fill(turn, -1);
        columnStart = new int[size + 1];
        int[] nodeOfTurn = new int[size];
        PriorityQueue<Long> queue = new PriorityQueue<>();
        for (int node = 0; node < size; node++) {
            queue.add(key(neighbours, node));
        }
        long work = 0;
        for (int next = 0; next < size; ) {
            long key = queue.remove();
            int node = (int) key;
            if (turn[node] >= 0 || key != key(neighbours, node)) {
                continue;
            }
            turn[node] = next;
            nodeOfTurn[next++] = node;
            columnStart[next] = columnStart[next - 1] + neighbours[node].length;
            for (int other : neighbours[node]) {
                neighbours[other] = union(neighbours[other], neighbours[node], node, other);
                queue.add(key(neighbours, other));
                work += neighbours[other].length;
            }
            if (columnStart[next] > MAX_ENTRIES || work > MAX_WORK) {
                throw new InvalidModelException(
                        "",
                        "the network has too many loops to be solved.",
                        "Check that its links join the nodes that they should.");
            }
        }
        multiplications = Arrays.stream(neighbours)
                .mapToLong(column -> (long) column.length * column.length / 2)
                .sum();
        row = Arrays.stream(nodeOfTurn)
                .flatMap(node -> Arrays.stream(neighbours[node])
                        .map(other -> turn[other])
                        .sorted())
                .toArray();
    }

    private static long key(int[][] neighbours, int node) {
        return ((long) neighbours[node].length << Integer.SIZE) | node;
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

    /** Where the factor keeps what joins two turns. */
    int entry(int one, int other) {
        int column = Math.min(one, other);
        return Arrays.binarySearch(row, columnStart[column], columnStart[column + 1], Math.max(one, other));
    }
}
