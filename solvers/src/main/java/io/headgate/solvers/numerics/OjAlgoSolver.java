package io.headgate.solvers.numerics;

import io.headgate.solvers.Status;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.integer.IntegerStrategy;

/** ojAlgo's branch and bound, on one thread so that it repeats. It has no absolute gap, and solves to the end. */
final class OjAlgoSolver implements IntegerProgram.Solver {
    @Override
    public IntegerProgram.Outcome solve(IntegerProgram program, double gap, int maxNodes) {
        ExpressionsBasedModel model = new ExpressionsBasedModel();
        model.options.iterations_abort = maxNodes;
        model.options.integer(IntegerStrategy.DEFAULT.withParallelism(() -> 1));
        program.variables.forEach(given -> model.addVariable()
                .lower(given.lower())
                .upper(given.upper())
                .weight(given.cost())
                .integer(given.binary()));
        for (IntegerProgram.Row row : program.rows) {
            Expression expression = model.addExpression();
            for (int i = 0; i < row.coefficients().length; i++) {
                if (row.coefficients()[i] != 0) {
                    expression.set(i, row.coefficients()[i]);
                }
            }
            if (Double.isFinite(row.lower())) {
                expression.lower(row.lower());
            }
            if (Double.isFinite(row.upper())) {
                expression.upper(row.upper());
            }
        }
        Optimisation.Result result = model.minimise();
        if (result.getState().isOptimal()) {
            return new IntegerProgram.Outcome(Status.OPTIMAL, result.toRawCopy1D(), result.getValue());
        }
        if (result.getState() == Optimisation.State.INFEASIBLE) {
            return new IntegerProgram.Outcome(Status.INFEASIBLE, new double[0], Double.POSITIVE_INFINITY);
        }
        boolean found = result.getState().isFeasible();
        return new IntegerProgram.Outcome(
                found ? Status.FEASIBLE : Status.UNKNOWN,
                found ? result.toRawCopy1D() : new double[0],
                Double.NEGATIVE_INFINITY);
    }
}
