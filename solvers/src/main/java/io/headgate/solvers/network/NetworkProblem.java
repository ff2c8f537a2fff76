package io.headgate.solvers.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.List;

/**
 * One decision: a network and what is known now. Arrays follow the order of the network's lists and are not copied.
 *
 * @param volumes by tank
 * @param previousFlows by link, over the step that has just ended
 * @param pricePerKwh as {@code [stage][link]}, at each link's tariff
 * @param forecast as {@code [stage][demand]}
 * @param tree errors of the forecast, by demand
 * @param fixedFlows flows that the plan must take as given
 */
public record NetworkProblem(
        Network network,
        double[] volumes,
        double[] previousFlows,
        double[][] pricePerKwh,
        double[][] forecast,
        ScenarioTree tree,
        List<FixedFlow> fixedFlows) {

    /** The limit on tree nodes times assets, which holds a solve to about 600 MB. */
    public static final long MAX_SIZE = 12_000_000;

    /** Each node also costs a few dozen array headers, about as much as this many assets. */
    private static final int NODE_OVERHEAD_IN_ASSETS = 16;

    /** Holds the link with this index at one flow for the first {@code steps} stages, as an operator's override does. */
    public record FixedFlow(int link, double flow, int steps) {}

    /**
     * Checks the inputs against the network.
     *
     * @throws InvalidModelException if an array has the wrong size or a value that is not finite, the tree is too
     *     large, or a fixed flow is outside its link's limits
     */
    public NetworkProblem {
        fixedFlows = List.copyOf(fixedFlows);
        requireSize(network, tree.nodes());
        requireRow("volumes", volumes, network.tanks().size());
        requireRow("previousFlows", previousFlows, network.links().size());
        requireRows("pricePerKwh", pricePerKwh, tree.stages(), network.links().size());
        requireRows("forecast", forecast, tree.stages(), network.demands().size());
        for (int node = 0; node < tree.nodes(); node++) {
            requireLength("tree", tree.series(node), network.demands().size());
            for (int demand = 0; demand < network.demands().size(); demand++) {
                Network.requireSane("the problem", "tree", tree.error(node, demand));
            }
        }
        for (FixedFlow fixed : fixedFlows) {
            Network.Link link = network.links().get(fixed.link());
            if (!(fixed.flow() >= link.minFlow() && fixed.flow() <= link.maxFlow())) {
                throw new InvalidModelException(
                        "fixedFlows",
                        "link " + quote(link.id()) + " is fixed at " + number(fixed.flow()) + " m3/h.",
                        "Keep it between " + number(link.minFlow()) + " and " + number(link.maxFlow()) + ".");
            }
        }
    }

    /**
     * Refuses a tree that is too large for this network, before anything of that size is allocated.
     *
     * @throws InvalidModelException if it has too many nodes
     */
    public static void requireSize(Network network, long nodes) {
        int assets = network.links().size()
                + network.tanks().size()
                + network.junctions().size()
                + network.demands().size();

        long most = MAX_SIZE / (assets + NODE_OVERHEAD_IN_ASSETS);
        if (nodes > most) {
            throw new InvalidModelException(
                    "tree",
                    "the tree has " + nodes + " nodes, and the limit for this network is " + most + ".",
                    "Use fewer scenarios or a shorter horizon.");
        }
    }

    /** A demand's flow at a tree node, in m³/h: the forecast for its stage plus its error. */
    public double demand(int node, int demand) {
        return forecast[tree.stage(node)][demand] + tree.error(node, demand);
    }

    private static void requireRows(String key, double[][] rows, int stages, int length) {
        requireLength(key, rows.length, stages);
        for (double[] row : rows) {
            requireRow(key, row, length);
        }
    }

    private static void requireRow(String key, double[] row, int length) {
        requireLength(key, row.length, length);
        for (double value : row) {
            Network.requireSane("the problem", key, value);
        }
    }

    private static void requireLength(String key, int given, int needed) {
        if (given != needed) {
            throw new InvalidModelException(
                    key,
                    key + " has " + given + " entries where " + needed + " are needed.",
                    "Give one for each stage of the tree and each asset of the network.");
        }
    }
}
