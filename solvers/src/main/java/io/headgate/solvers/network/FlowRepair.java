package io.headgate.solvers.network;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Moves one node's flows along augmenting paths until every junction balances, within the link limits.
 *
 * <p>A first-order method meets its constraints only in the limit; this makes any iterate a plan. Where it fails, the
 * vertices that it reached are a minimum cut, which proves that no such flows exist and names the links in the way.
 */
final class FlowRepair {
    /** An imbalance that is only rounding: in m³/h, or as a share of the flows at hand where those exceed 1. */
    private static final double NEGLIGIBLE = 1e-11;

    private final TreeModel model;
    private final Graph graph;

    /** Each vertex's net inflow, and the range wanted for it. */
    private final double[] net;

    private final double[] least;
    private final double[] most;

    private final int[] queue;
    private final int[] cameBy;
    private final long[] seenIn;
    private long search;
    private int reached;

    private double[] flows = {};
    private double[] minFlow = {};
    private double[] maxFlow = {};
    private double negligible;

    /** Which vertices may end a path, and which links it may use. Tried in this order. */
    private enum Reach {
        /** Leaves idle pumps idle, and takes no tank out of its range. */
        RUNNING_LINKS,
        ALL_LINKS,
        /** A junction must balance whatever that does to a tank, whose limits are soft. */
        ANY_TANK
    }

    FlowRepair(TreeModel model) {
        this.model = model;
        graph = model.graph;
        int vertices = graph.source + 1;
        net = new double[vertices];
        least = new double[vertices];
        most = new double[vertices];
        queue = new int[vertices];
        cameBy = new int[vertices];
        seenIn = new long[vertices];
        Arrays.fill(least, Double.NEGATIVE_INFINITY);
        Arrays.fill(most, Double.POSITIVE_INFINITY);
    }

    /** Asks the next repair to leave a tank's net inflow in a range, if the links allow it. */
    void prefer(int tank, double leastInflow, double mostInflow) {
        least[tank] = leastInflow;
        most[tank] = mostInflow;
    }

    /** Repairs a node's flows in place, and returns the junction that cannot be balanced, or -1. */
    int repair(int node, double[] nodeFlows) {
        flows = nodeFlows;
        minFlow = model.minFlow[model.tree.stage[node]];
        maxFlow = model.maxFlow[model.tree.stage[node]];
        double scale = 1;
        for (int link = 0; link < graph.links; link++) {
            flows[link] = Math.max(minFlow[link], Math.min(maxFlow[link], flows[link]));
            scale = Math.max(scale, Math.abs(flows[link]));
        }
        graph.netInflow(flows, net);
        for (int junction = graph.tanks; junction < graph.source; junction++) {
            least[junction] = model.draw[node][junction];
            most[junction] = least[junction];
            scale = Math.max(scale, Math.abs(least[junction]));
        }
        negligible = NEGLIGIBLE * scale;
        for (int junction = graph.tanks; junction < graph.source; junction++) {
            if (!settle(junction, Reach.RUNNING_LINKS)
                    && !settle(junction, Reach.ALL_LINKS)
                    && !settle(junction, Reach.ANY_TANK)) {
                return junction;
            }
        }
        for (int tank = 0; tank < graph.tanks; tank++) {
            if (!settle(tank, Reach.RUNNING_LINKS)) {
                settle(tank, Reach.ALL_LINKS);
            }
        }
        return -1;
    }

    /** Describes the cut found by a repair that has just failed at {@code junction}. */
    NetworkSolution.Unbalanced explain(int node, int junction) {
        Network network = model.problem.network();
        int[] cut = Arrays.stream(queue, 0, reached).sorted().toArray();
        return new NetworkSolution.Unbalanced(
                Arrays.stream(cut)
                        .mapToObj(vertex -> network.junctions().get(vertex - graph.tanks))
                        .toList(),
                IntStream.range(0, graph.links)
                        .filter(link -> (seenIn[graph.from[link]] == search) != (seenIn[graph.to[link]] == search))
                        .mapToObj(link -> network.links().get(link).id())
                        .toList(),
                model.tree.stage[node],
                model.tree.original[node],
                Arrays.stream(cut)
                        .mapToDouble(vertex -> least[vertex] - net[vertex])
                        .sum());
    }

    /** Shortest paths first, as in Edmonds and Karp, which bounds their number. */
    private boolean settle(int vertex, Reach reach) {
        while (true) {
            int sign = net[vertex] < least[vertex] ? 1 : -1;
            double needed = sign > 0 ? least[vertex] - net[vertex] : net[vertex] - most[vertex];
            if (!(needed > negligible)) {
                return true;
            }
            int partner = findPartner(vertex, sign, reach);
            if (partner < 0) {
                return false;
            }
            double amount = Math.min(needed, spare(partner, sign, reach));
            for (int at = partner; at != vertex; at = otherEnd(cameBy[at], at)) {
                amount = Math.min(amount, room(cameBy[at], at, sign));
            }
            for (int at = partner; at != vertex; at = otherEnd(cameBy[at], at)) {
                int link = cameBy[at];
                double moved = flows[link] + (raises(link, at, sign) ? amount : -amount);
                flows[link] = Math.max(minFlow[link], Math.min(maxFlow[link], moved));
            }
            net[vertex] += sign * amount;
            net[partner] -= sign * amount;
        }
    }

    /** The nearest vertex that can give water to {@code vertex} (sign 1) or take water from it (sign -1), or -1. */
    private int findPartner(int vertex, int sign, Reach reach) {
        search++;
        seenIn[vertex] = search;
        queue[0] = vertex;
        reached = 1;
        for (int head = 0; head < reached; head++) {
            for (int link : graph.incident[queue[head]]) {
                int next = otherEnd(link, queue[head]);
                boolean atLimit = flows[link] == minFlow[link] || flows[link] == maxFlow[link];
                if (seenIn[next] == search
                        || room(link, next, sign) <= 0
                        || (atLimit && reach == Reach.RUNNING_LINKS)) {
                    continue;
                }
                seenIn[next] = search;
                cameBy[next] = link;
                if (spare(next, sign, reach) > 0) {
                    return next;
                }
                queue[reached++] = next;
            }
        }
        return -1;
    }

    private double spare(int vertex, int sign, Reach reach) {
        if (reach == Reach.ANY_TANK && vertex < graph.tanks) {
            return Double.POSITIVE_INFINITY;
        }
        return beyondRounding(sign > 0 ? net[vertex] - least[vertex] : most[vertex] - net[vertex]);
    }

    private double room(int link, int far, int sign) {
        return beyondRounding(raises(link, far, sign) ? maxFlow[link] - flows[link] : flows[link] - minFlow[link]);
    }

    /** An amount that rounding could swallow would be pushed for ever. */
    private double beyondRounding(double amount) {
        return amount > negligible / 1_000 ? amount : 0;
    }

    /** Whether drawing from (sign 1) or sending to (sign -1) a link's far end raises its flow. */
    private boolean raises(int link, int far, int sign) {
        return (graph.from[link] == far) == (sign > 0);
    }

    private int otherEnd(int link, int vertex) {
        return graph.from[link] + graph.to[link] - vertex;
    }
}
