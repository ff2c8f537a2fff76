package io.headgate.solvers.blend;

import io.headgate.solvers.internal.OrTools;
import java.math.BigDecimal;
import java.util.ArrayList;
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
    static final LinearProgram.Solver BEST = OrTools.isAvailable() ? Glop.solver() : LinearSolvers::portable;

    /** The work of ojAlgo's two dense solves, over the cube of the program's rows and columns. */
    private static final double PORTABLE_WORK = 1e-9;

    private LinearSolvers() {}

    /** ojAlgo's presolve hides the multipliers, so they come from solving the dual as well. */
    static Optional<LinearProgram.Solution> portable(LinearProgram program, Budget budget) {
        // It neither reports its iterations nor stops reliably at a number of them, so it pays beforehand.
        double lines = program.rows.size() + program.columns.size();
        budget.spend(PORTABLE_WORK * lines * lines * lines);
        if (budget.isSpent()) {
            return Optional.empty();
        }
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
        primal.options.time_abort = 1 + budget.millisecondsLeft() / 2;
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
