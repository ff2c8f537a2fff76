package io.headgate.solvers.blend;

import io.headgate.solvers.Status;
import java.util.List;

/**
 * The outcome of planning a blend.
 *
 * @param flows as {@code [link][step]}; empty without a plan, as are the deliveries' {@code starts}
 * @param conflict if infeasible: limits that, with the links' capacities and the tanks' sizes, are proved to forbid any blend
 */
public record BlendSolution(
        Status status,
        double objective,
        double bound,
        double[][] flows,
        int[] starts,
        List<String> conflict,
        int nodes,
        Size size) {
    /** The size of the quadratic system. The nonlinear constraints are among the others. */
    public record Size(int variables, int constraints, int nonlinear) {}

    /** Whether the flows are a blend that meets every limit. */
    public boolean hasPlan() {
        return flows.length > 0;
    }
}
