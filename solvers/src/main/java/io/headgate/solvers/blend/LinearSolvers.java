package io.headgate.solvers.blend;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPObjective;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPVariable;
import io.headgate.solvers.internal.OrTools;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;

/** The libraries that solve linear programs. */
final class LinearSolvers {
    /** GLOP through OR-Tools, or ojAlgo where that native library does not load. */
    static final LinearProgram.Solver BEST = OrTools.isAvailable() ? LinearSolvers::glop : LinearSolvers::portable;

    /** Smaller entries only upset a solver. A bound is worked out from the program as it was written. */
    private static final double NEGLIGIBLE = 1e-11;

    private LinearSolvers() {}

    private static Optional<LinearProgram.Solution> glop(LinearProgram program, double seconds) {
        MPSolver solver = MPSolver.createSolver("GLOP");
        try {
            MPObjective objective = solver.objective();
            MPVariable[] columns = new MPVariable[program.columns.size()];
            for (int j = 0; j < columns.length; j++) {
                QuadraticSystem.Variable column = program.columns.get(j);
                columns[j] = solver.makeNumVar(column.lower(), column.upper(), "");
                objective.setCoefficient(columns[j], column.cost());
            }
            MPConstraint[] rows = new MPConstraint[program.rows.size()];
            for (int i = 0; i < rows.length; i++) {
                MPConstraint row = solver.makeConstraint(
                        program.rows.get(i).lower(), program.rows.get(i).upper());
                program.rows
                        .get(i)
                        .entries()
                        .forEach((column, entry) ->
                                row.setCoefficient(columns[column], Math.abs(entry) < NEGLIGIBLE ? 0 : entry));
                rows[i] = row;
            }
            solver.setTimeLimit(1 + (long) (1000 * seconds));
            // Its presolve fails on the hairline ranges that propagation leaves. Precision is judged by the caller.
            solver.setSolverSpecificParametersAsString(
                    "use_dual_simplex:true use_preprocessing:false change_status_to_imprecise:false");
            return solver.solve() == MPSolver.ResultStatus.OPTIMAL
                    ? Optional.of(new LinearProgram.Solution(
                            Arrays.stream(columns)
                                    .mapToDouble(MPVariable::solutionValue)
                                    .toArray(),
                            Arrays.stream(rows)
                                    .mapToDouble(MPConstraint::dualValue)
                                    .toArray()))
                    : Optional.empty();
        } finally {
            solver.delete();
        }
    }

    /** ojAlgo's presolve hides the multipliers, so they come from solving the dual as well. */
    static Optional<LinearProgram.Solution> portable(LinearProgram program, double seconds) {
        ExpressionsBasedModel primal = new ExpressionsBasedModel();
        ExpressionsBasedModel dual = new ExpressionsBasedModel();
        List<Expression> balances = new ArrayList<>();
        for (QuadraticSystem.Variable column : program.columns) {
            primal.addVariable()
                    .lower(column.lower())
                    .upper(finite(column.upper()))
                    .weight(column.cost());
            balances.add(dual.addExpression().level(column.cost()));
        }
        for (LinearProgram.Row row : program.rows) {
            Expression sum = primal.addExpression().lower(finite(row.lower())).upper(finite(row.upper()));
            row.entries().forEach((column, entry) -> sum.set(primal.getVariable(column), entry));
            addMultipliers(dual, balances, row);
        }
        for (int j = 0; j < balances.size(); j++) {
            addMultipliers(
                    dual,
                    balances,
                    new LinearProgram.Row(
                            Map.of(j, 1.0),
                            program.columns.get(j).lower(),
                            program.columns.get(j).upper()));
        }
        primal.options.time_abort = 1 + (long) (500 * seconds);
        dual.options.time_abort = primal.options.time_abort;
        Optimisation.Result point = primal.minimise();
        Optimisation.Result prices = point.getState().isOptimal() ? dual.maximise() : point;
        return prices.getState().isOptimal()
                ? Optional.of(new LinearProgram.Solution(
                        point.toRawCopy1D(),
                        IntStream.range(0, program.rows.size())
                                .mapToDouble(i -> prices.doubleValue(2 * i) - prices.doubleValue(2 * i + 1))
                                .toArray()))
                : Optional.empty();
    }

    private static void addMultipliers(ExpressionsBasedModel dual, List<Expression> balances, LinearProgram.Row row) {
        for (int sign : new int[] {1, -1}) {
            double side = sign > 0 ? row.lower() : row.upper();
            int index = dual.countVariables();
            dual.addVariable()
                    .lower(0)
                    .upper(Double.isFinite(side) ? null : BigDecimal.ZERO)
                    .weight(Double.isFinite(side) ? sign * side : 0);
            row.entries().forEach((column, entry) -> balances.get(column).set(dual.getVariable(index), sign * entry));
        }
    }

    private static @Nullable BigDecimal finite(double value) {
        return Double.isFinite(value) ? BigDecimal.valueOf(value) : null;
    }
}
