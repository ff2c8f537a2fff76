package io.headgate.solvers.numerics;

import io.headgate.solvers.Status;
import java.math.BigDecimal;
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
        model.options.time_abort = 1 + (long) (1000 * program.seconds);
        model.options.integer(IntegerStrategy.DEFAULT.withParallelism(() -> 1));
        program.variables.forEach(given -> model.addVariable()
                .lower(given.lower())
                .upper(Double.isFinite(given.upper()) ? BigDecimal.valueOf(given.upper()) : null)
                .weight(given.cost())
                .integer(given.binary()));
        for (IntegerProgram.Row row : program.rows) {
            Expression expression = model.addExpression();
            row.coefficients().forEach((i, coefficient) -> {
                if (coefficient != 0) {
                    expression.set(model.getVariable(i), coefficient);
                }
            });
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
