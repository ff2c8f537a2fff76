package io.headgate.solvers.blend;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPObjective;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** A linear program loaded into GLOP. After the first solve, each starts from the last one's basis. */
final class Glop implements LinearProgram.Loaded {
    /** Smaller entries only upset a solver. A bound is worked out from the program as it was written. */
    private static final double NEGLIGIBLE = 1e-11;

    /** The work of one iteration is this for each unit of the program's size, and of the size that stands for its overhead. */
    private static final double ITERATION_WORK = 4e-9;

    private static final int OVERHEAD_SIZE = 1_000;

    /** A solve that takes this many iterations for each row and column is cycling, and would use up the budget. */
    private static final int MOST_ITERATIONS_A_LINE = 20;

    private final MPSolver solver = MPSolver.createSolver("GLOP");
    private final LinearProgram program;
    private final Budget budget;
    private final MPVariable[] columns;
    private final MPConstraint[] rows;
    private final double iterationWork;

    /** The columns and rows as the solver has them, by which those that have been replaced since are known. */
    private final List<QuadraticSystem.Variable> loadedColumns;

    private final List<LinearProgram.Row> loadedRows;
    private boolean hasBasis;

    private Glop(LinearProgram program, Budget budget) {
        this.program = program;
        this.budget = budget;
        iterationWork = ITERATION_WORK * (program.activeSize() + OVERHEAD_SIZE);
        columns = program.columns.stream()
                .map(column -> solver.makeNumVar(column.lower(), column.upper(), ""))
                .toArray(MPVariable[]::new);
        rows = new MPConstraint[program.rows.size()];
        for (int i = 0; i < rows.length; i++) {
            LinearProgram.Row given = program.rows.get(i);
            rows[i] = solver.makeConstraint(given.lower(), given.upper());
            setEntries(i);
        }
        loadedColumns = new ArrayList<>(program.columns);
        loadedRows = new ArrayList<>(program.rows);
        MPObjective objective = solver.objective();
        for (int j = 0; j < columns.length; j++) {
            objective.setCoefficient(columns[j], program.columns.get(j).cost());
        }
    }

    private void setEntries(int row) {
        program.rows
                .get(row)
                .entries()
                .forEach((column, entry) ->
                        rows[row].setCoefficient(columns[column], Math.abs(entry) < NEGLIGIBLE ? 0 : entry));
    }

    /** Passes on what has changed in the program. */
    private void update() {
        MPObjective objective = solver.objective();
        for (int j = 0; j < columns.length; j++) {
            QuadraticSystem.Variable column = program.columns.get(j);
            if (!column.equals(loadedColumns.set(j, column))) {
                columns[j].setBounds(column.lower(), column.upper());
                objective.setCoefficient(columns[j], column.cost());
            }
        }
        for (int i = 0; i < rows.length; i++) {
            LinearProgram.Row row = program.rows.get(i);
            if (!row.equals(loadedRows.set(i, row))) {
                rows[i].setBounds(row.lower(), row.upper());
                setEntries(i);
            }
        }
    }

    static LinearProgram.Solver solver() {
        return new LinearProgram.Solver() {
            @Override
            public Optional<LinearProgram.Solution> solve(LinearProgram program, Budget budget) {
                try (Glop loaded = new Glop(program, budget)) {
                    return loaded.solve();
                }
            }

            @Override
            public LinearProgram.Loaded load(LinearProgram program, Budget budget) {
                return new Glop(program, budget);
            }
        };
    }

    @Override
    public Optional<LinearProgram.Solution> solve() {
        update();
        solver.setTimeLimit(budget.millisecondsLeft());
        long iterations = (long) Math.min(
                MOST_ITERATIONS_A_LINE * (rows.length + columns.length + 1.0),
                Math.max(1, Math.ceil(budget.workLeft() / iterationWork)));
        // Its presolve fails on the hairline ranges that propagation leaves. Precision is judged by the caller.
        solver.setSolverSpecificParametersAsString(
                "use_preprocessing:false change_status_to_imprecise:false" + " use_dual_simplex:" + !hasBasis
                        + " use_scaling:" + !program.staged + " max_number_of_iterations:" + iterations);
        hasBasis = solver.solve() == MPSolver.ResultStatus.OPTIMAL;
        budget.spend(iterationWork * solver.iterations());
        return hasBasis
                ? Optional.of(new LinearProgram.Solution(
                        Arrays.stream(columns)
                                .mapToDouble(MPVariable::solutionValue)
                                .toArray(),
                        Arrays.stream(rows).mapToDouble(MPConstraint::dualValue).toArray()))
                : Optional.empty();
    }

    @Override
    public void close() {
        solver.delete();
    }
}
