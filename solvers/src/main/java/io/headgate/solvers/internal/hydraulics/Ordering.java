package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The order in which a graph's nodes are eliminated, and the shape of the factor that results. */
final class Ordering {
    /** A network of 50,000 nodes needs a few million at most. */
    private static final int MAX_TARGETS = 50_000_000;

    /** Shorter columns are quicker one by one than as a block. */
    private static final int LEAST_BLOCK_ROWS = 8;

    /** By node: its turn. */
    final int[] turn;

    /** The factor's columns, by turn: the later turns that each is joined to, rising. */
    final int[] columnStart;

    final int[] row;

    /** By turn: the turn after its block. In a block, each column has the rows of the one before, but for the first. */
    final int[] blockEnd;

    /** For each block in turn, and each pair of rows in its last column: the entry that joins the two. */
    final int[] target;

    /** About how many multiplications a factorisation takes. */
    final long multiplications;

    /** Takes each node's neighbours, rising and without repeats, and uses them up. */
    Ordering(int[][] neighbours) {
        int size = neighbours.length;
        int[] nodeOfTurn = LeastFill.order(neighbours);
        turn = new int[size];
        columnStart = new int[size + 1];
        for (int next = 0; next < size; next++) {
            turn[nodeOfTurn[next]] = next;
            columnStart[next + 1] = columnStart[next] + neighbours[nodeOfTurn[next]].length;
        }
        multiplications = Arrays.stream(neighbours)
                .mapToLong(column -> (long) column.length * column.length / 2)
                .sum();
        row = Arrays.stream(nodeOfTurn)
                .flatMap(node -> Arrays.stream(neighbours[node])
                        .map(other -> turn[other])
                        .sorted())
                .toArray();
        blockEnd = new int[size];
        for (int column = size - 1; column >= 0; column--) {
            boolean goesOn = rows(column) >= LEAST_BLOCK_ROWS
                    && row[columnStart[column]] == column + 1
                    && rows(column) == rows(column + 1) + 1;
            blockEnd[column] = goesOn ? blockEnd[column + 1] : column + 1;
        }
        target = targets();
    }

    private int rows(int column) {
        return columnStart[column + 1] - columnStart[column];
    }

    private int[] targets() {
        int[] lastColumns = IntStream.range(0, turn.length)
                .filter(column -> blockEnd[column] == column + 1)
                .toArray();
        long count = Arrays.stream(lastColumns)
                .mapToLong(column -> rows(column) * (rows(column) - 1L) / 2)
                .sum();
        if (count > MAX_TARGETS) {
            throw LeastFill.tooManyLoops();
        }
        int[] targets = new int[(int) count];
        int next = 0;
        for (int column : lastColumns) {
            for (int one = columnStart[column]; one < columnStart[column + 1]; one++) {
                for (int other = one + 1; other < columnStart[column + 1]; other++) {
                    targets[next++] = entry(row[one], row[other]);
                }
            }
        }
        return targets;
    }

    /** Where the factor keeps what joins two turns. */
    int entry(int one, int other) {
        int column = Math.min(one, other);
        return Arrays.binarySearch(row, columnStart[column], columnStart[column + 1], Math.max(one, other));
    }
}
