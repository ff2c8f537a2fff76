package io.headgate.solvers.network;

import io.headgate.solvers.Status;
import io.headgate.solvers.Wording;
import java.util.List;
import java.util.stream.Collectors;

/** The outcome of a solve: a plan, or the reason why there is none. */
public sealed interface NetworkSolution {
    Status status();

    /**
     * Flows that meet the link limits and balance every junction, to rounding. Tank limits are soft, as in the paper.
     *
     * @param flows as {@code [node][link]}
     * @param volumes as {@code [node][tank]}, at the end of the node's step
     * @param objective of exactly these flows
     * @param bound a lower bound on the optimum, from the dual; the duality gap is the objective less this
     * @param primalResidual the largest difference between a flow or volume and its constrained copy
     * @param dualResidual the largest error in the optimality conditions, for each unit of probability
     */
    record Plan(
            Status status,
            double[][] flows,
            double[][] volumes,
            double objective,
            double bound,
            double primalResidual,
            double dualResidual,
            int iterations)
            implements NetworkSolution {}

    /**
     * Junctions that no flows within the link limits can balance, at the earliest step where that happens.
     *
     * @param shortfall in m³/h; negative if the junctions are forced to take more than they can pass on
     * @param links the links whose limits are in the way
     */
    record Unbalanced(List<String> junctions, List<String> links, int step, int node, double shortfall)
            implements NetworkSolution {
        @Override
        public Status status() {
            return Status.INFEASIBLE;
        }

        /** A sentence that names the junctions, the step, the shortfall and the remedy. */
        public String reason() {
            return (junctions.size() == 1 ? "junction " : "junctions ") + names(junctions)
                    + (shortfall > 0 ? " cannot be supplied" : " cannot pass on the inflow")
                    + " at step " + step + " (tree node " + node + "): "
                    + Wording.number(Math.abs(shortfall)) + (shortfall > 0 ? " m3/h short" : " m3/h too much")
                    + (links.isEmpty()
                            ? ", with no link to the rest of the network. Add one."
                            : ", with " + names(links) + " at the limit. Widen a limit, or check the demand.");
        }

        private static String names(List<String> ids) {
            return ids.stream().map(Wording::quote).collect(Collectors.joining(", "));
        }
    }
}
