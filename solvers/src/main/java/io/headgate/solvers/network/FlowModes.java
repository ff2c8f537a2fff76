package io.headgate.solvers.network;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Eliminates the junctions (the paper's Appendix A), in coordinates that also decouple the tanks.
 *
 * <p>Flows that balance the junctions are {@code u = û + T v}: û is the least-norm such flow, and the orthonormal
 * columns of T span the null space of the junction incidence E. That leaves a rotation free. We spend it on making
 * {@code (B T)'(B T)} diagonal, for the tank incidence B. The flow and smoothness terms are multiples of the identity
 * in any rotation, so every quadratic in the problem becomes diagonal at once, and the Riccati recursion of the whole
 * network falls apart into one scalar recursion for each mode.
 */
final class FlowModes {

    final int count;

    /** T, as {@code [link][mode]}. */
    final double[][] toModes;

    /** T transposed. */
    final double[][] toLinks;

    /** The diagonal of {@code (B T)'(B T)}: how strongly a mode moves the tanks. */
    final double[] tankGain;

    /** The pseudo-inverse of E, as {@code [junction][link]}: û for a unit draw at each junction. */
    final double[][] supply;

    FlowModes(Graph graph) {
        double[][] balance = graph.incidence(graph.tanks, graph.junctions);
        RowSpace bound = RowSpace.of(balance);
        supply = new double[graph.junctions][graph.links];
        for (int i = 0; i < bound.values().length; i++) {
            double[] vector = bound.vectors().get(i);
            for (int junction = 0; junction < graph.junctions; junction++) {
                Dense.addScaled(supply[junction], Dense.dot(balance[junction], vector) / bound.values()[i], vector);
            }
        }

        // First the modes that move a tank, and then those that only take water round.
        RowSpace storing = RowSpace.of(RowSpace.without(graph.incidence(0, graph.tanks), bound.vectors()));
        List<double[]> circulating = RowSpace.complement(
                Stream.concat(bound.vectors().stream(), storing.vectors().stream())
                        .toList(),
                graph.links);
        toLinks =
                Stream.concat(storing.vectors().stream(), circulating.stream()).toArray(double[][]::new);
        count = toLinks.length;
        tankGain = Arrays.copyOf(storing.values(), count);
        toModes = count == 0 ? new double[graph.links][0] : Dense.transposed(toLinks);
    }
}
