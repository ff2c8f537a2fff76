package io.headgate.solvers.reservoirs;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The LU factors of a basis, with Bartels-Golub updates.
 *
 * <p>Columns are eliminated in the order of their stages, with the largest pivot among the rows still open. Only a
 * stair's worth of rows is open at a time, so fill stays on the staircase and the factors are linear in the horizon.
 * L is kept as its row operations, and U as sparse rows over the basis's slots.
 */
final class StaircaseLu {
    private static final double LEAST_PIVOT = 1e-11;

    /** Row {@code target} loses {@code factor} times row {@code source}. */
    private record Elimination(int target, int source, double factor) {}

    private final List<Elimination> eliminations = new ArrayList<>();
    private final SparseVector[] rows;

    /** The row and the slot of each pivot, in order. */
    private final int[] pivotRow;

    private final int[] pivotSlot;
    private int updates;

    /** Throws {@link ArithmeticException} if the columns are dependent. */
    StaircaseLu(List<SparseVector> columns) {
        int size = columns.size();
        rows = new SparseVector[size];
        Arrays.setAll(rows, row -> new SparseVector());
        int[] firstRow = new int[size];
        for (int slot = 0; slot < size; slot++) {
            SparseVector column = columns.get(slot);
            firstRow[slot] = column.support().min().orElse(0);
            for (int i = 0; i < column.size; i++) {
                rows[column.indices[i]].add(slot, column.values[i]);
            }
        }
        pivotSlot = IntStream.range(0, size)
                .boxed()
                .sorted(Comparator.comparingInt(slot -> firstRow[slot]))
                .mapToInt(Integer::intValue)
                .toArray();
        pivotRow = new int[size];
        List<Integer> open = new ArrayList<>();
        boolean[] reached = new boolean[size];
        for (int position = 0; position < size; position++) {
            int slot = pivotSlot[position];
            columns.get(slot).support().filter(row -> !reached[row]).forEach(row -> reached[row] = open.add(row));
            int pivot = open.stream()
                    .max(Comparator.comparingDouble(row -> Math.abs(rows[row].get(slot))))
                    .orElse(-1);
            requirePivot(pivot < 0 ? 0 : rows[pivot].get(slot));
            open.remove(Integer.valueOf(pivot));
            pivotRow[position] = pivot;
            open.forEach(row -> eliminate(row, pivot, slot));
        }
    }

    private static void requirePivot(double pivot) {
        if (!(Math.abs(pivot) > LEAST_PIVOT)) {
            throw new ArithmeticException("The basis is singular.");
        }
    }

    private void eliminate(int target, int source, int slot) {
        double factor = rows[target].get(slot) / rows[source].get(slot);
        if (factor != 0) {
            rows[target].addScaled(-factor, rows[source]);
            rows[target].remove(slot);
            eliminations.add(new Elimination(target, source, factor));
        }
    }

    /** Puts a new column in a slot. It moves to the end of its spike, and row interchanges keep every multiplier at most 1. */
    void replace(int slot, SparseVector column) {
        double[] spike = new double[rows.length];
        column.addTo(spike, 1);
        applyL(spike);
        int first = 0;
        int last = 0;
        for (int position = 0; position < rows.length; position++) {
            int row = pivotRow[position];
            rows[row].remove(slot);
            if (Math.abs(spike[row]) > 1e-15) {
                rows[row].add(slot, spike[row]);
                last = position;
            }
            first = pivotSlot[position] == slot ? position : first;
        }
        for (int position = first; position < last; position++) {
            int next = pivotSlot[position + 1];
            pivotSlot[position] = next;
            if (Math.abs(rows[pivotRow[position + 1]].get(next)) >= Math.abs(rows[pivotRow[position]].get(next))) {
                int carried = pivotRow[position];
                pivotRow[position] = pivotRow[position + 1];
                pivotRow[position + 1] = carried;
            }
            eliminate(pivotRow[position + 1], pivotRow[position], next);
        }
        pivotSlot[Math.max(first, last)] = slot;
        requirePivot(rows[pivotRow[Math.max(first, last)]].get(slot));
        updates++;
    }

    private void applyL(double[] byRow) {
        for (Elimination step : eliminations) {
            byRow[step.target()] -= step.factor() * byRow[step.source()];
        }
    }

    /** Solves {@code B x = right}, giving x by slot. The right side is overwritten. */
    double[] solve(double[] right) {
        applyL(right);
        double[] solution = new double[rows.length];
        for (int position = rows.length - 1; position >= 0; position--) {
            SparseVector row = rows[pivotRow[position]];
            solution[pivotSlot[position]] =
                    (right[pivotRow[position]] - row.dot(solution)) / row.get(pivotSlot[position]);
        }
        return solution;
    }

    /** Solves {@code B' y = bySlot}, giving y by row. The right side is overwritten. */
    double[] solveTransposed(double[] bySlot) {
        double[] solution = new double[rows.length];
        for (int position = 0; position < rows.length; position++) {
            SparseVector row = rows[pivotRow[position]];
            solution[pivotRow[position]] = bySlot[pivotSlot[position]] / row.get(pivotSlot[position]);
            row.addTo(bySlot, -solution[pivotRow[position]]);
        }
        for (int i = eliminations.size() - 1; i >= 0; i--) {
            Elimination step = eliminations.get(i);
            solution[step.source()] -= step.factor() * solution[step.target()];
        }
        return solution;
    }

    int updates() {
        return updates;
    }
}
