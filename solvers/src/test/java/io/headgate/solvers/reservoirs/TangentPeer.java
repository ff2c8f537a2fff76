package io.headgate.solvers.reservoirs;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.Variable;

/** ojAlgo's simplex method, with each square held above its tangents, which are added until they close the gap. */
final class TangentPeer {
    final ExpressionsBasedModel model = new ExpressionsBasedModel();

    private final List<Variable[]> squares = new ArrayList<>();

    Variable variable(double least, double most) {
        Variable variable = model.addVariable().lower(least);
        return Double.isFinite(most) ? variable.upper(most) : variable;
    }

    /** A variable that is at least the square of another. */
    Variable square(Variable root) {
        Variable square = model.addVariable().lower(0);
        squares.add(new Variable[] {root, square});
        return square;
    }

    OptionalDouble minimum() {
        for (int round = 0; round < 60; round++) {
            Optimisation.Result result = model.copy().minimise();
            if (result.getState() == Optimisation.State.INFEASIBLE) {
                return OptionalDouble.empty();
            }
            assertThat(result.getState().isOptimal()).as("%s", result).isTrue();
            boolean closed = true;
            for (Variable[] pair : squares) {
                double at = result.doubleValue(model.indexOf(pair[0]));
                if (at * at - result.doubleValue(model.indexOf(pair[1])) > 1e-5) {
                    model.addExpression().set(pair[1], 1).set(pair[0], -2 * at).lower(-at * at);
                    closed = false;
                }
            }
            if (closed) {

                return OptionalDouble.of(result.getValue());
            }
        }
        throw new AssertionError("The peer's tangents did not close the gap.");
    }
}
