package io.headgate.solvers.blend;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A sparse minimisation over bounded columns. What it proves, it proves by its own arithmetic, whatever the solver says. */
final class LinearProgram {
    /** An iteration on a staged program reaches about this much of it, however large it is. */
    private static final int STAGED_REACH = 40_000;

    final List<QuadraticSystem.Variable> columns = new ArrayList<>();
    final List<Row> rows = new ArrayList<>();

    /** Whether it is a scaled schedule of loosely joined steps, which a solver should not scale again. */
    boolean staged;

    record Row(Map<Integer, Double> entries, double lower, double upper) {
        void add(int column, double coefficient) {
            entries.merge(column, coefficient, Double::sum);
        }
    }

    /** A point, and a multiplier for each row that is positive where the lower side binds. */
    record Solution(double[] point, double[] multipliers) {}

    interface Solver {
        /** Nothing if it finds no optimum within the budget, for whatever reason. It charges for its iterations. */
        Optional<Solution> solve(LinearProgram program, Budget budget);

        /** For a program whose columns and rows may be replaced, each row by one with entries in the same columns. A solver that gains nothing by that solves it anew. */
        default Loaded load(LinearProgram program, Budget budget) {
            return () -> solve(program, budget);
        }
    }

    interface Loaded extends AutoCloseable {
        /** Solves the program as it is now. */
        Optional<Solution> solve();

        @Override
        default void close() {}
    }

    /** Its rows, columns and entries together, by which work on it is counted. */
    double size() {
        return columns.size()
                + rows.stream().mapToDouble(row -> 1 + row.entries().size()).sum();
    }

    /** The size by which solving it is counted, as against building it. */
    double activeSize() {
        return staged ? Math.min(STAGED_REACH, size()) : size();
    }

    int addColumn(double lower, double upper, double cost) {
        columns.add(new QuadraticSystem.Variable(lower, upper, cost));
        return columns.size() - 1;
    }

    void setCost(int column, double cost) {
        QuadraticSystem.Variable old = columns.get(column);
        columns.set(column, new QuadraticSystem.Variable(old.lower(), old.upper(), cost));
    }

    Row addRow(double lower, double upper) {
        Row row = new Row(new LinkedHashMap<>(), lower, upper);
        rows.add(row);
        return row;
    }

    /** Lets a row be broken, at this cost for each unit. */
    void soften(Row row, double cost) {
        if (Double.isFinite(row.lower())) {
            row.add(addColumn(0, Double.POSITIVE_INFINITY, cost), 1);
        }
        if (Double.isFinite(row.upper())) {
            row.add(addColumn(0, Double.POSITIVE_INFINITY, cost), -1);
        }
    }

    /**
     * Neumaier and Shcherbina's bound on the cost times {@code weight}, which is true for any multipliers.
     *
     * @param reduced receives the reduced costs
     */
    double bound(double[] multipliers, double weight, double[] reduced) {
        Arrays.setAll(reduced, j -> weight * columns.get(j).cost());
        double bound = 0;
        double size = 0;
        for (int i = 0; i < rows.size(); i++) {
            double multiplier = multipliers[i];
            double side = multiplier > 0 ? rows.get(i).lower() : rows.get(i).upper();
            if (multiplier != 0 && Double.isFinite(side * multiplier)) {
                bound += multiplier * side;
                size += Math.abs(multiplier) * (1 + Math.abs(side));
                rows.get(i).entries().forEach((column, coefficient) -> reduced[column] -= multiplier * coefficient);
            }
        }
        for (int j = 0; j < reduced.length; j++) {
            bound += reduced[j]
                    * (reduced[j] > 0 ? columns.get(j).lower() : columns.get(j).upper());
        }
        return bound - 1e-12 * size;
    }

    /** True only if the least total breach yields multipliers under which the rows add up to a contradiction. */
    boolean isProvedEmpty(Budget budget) {
        LinearProgram elastic = new LinearProgram();
        columns.forEach(column -> elastic.addColumn(column.lower(), column.upper(), 0));
        for (Row row : rows) {
            Row copy = elastic.addRow(row.lower(), row.upper());
            copy.entries().putAll(row.entries());
            elastic.soften(copy, 1);
        }
        return budget.solve(elastic)
                .filter(least -> bound(least.multipliers(), 0, new double[columns.size()]) > 0)
                .isPresent();
    }
}
