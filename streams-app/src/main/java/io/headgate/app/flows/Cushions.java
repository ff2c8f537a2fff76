package io.headgate.app.flows;

import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** How much water above its reserve a tank needs to keep that reserve in the scenarios of high demand. */
final class Cushions {
    /** Errors add up for no longer than this, since later plans make up for older ones. */
    private static final double HOURS_TO_REACT = 6;

    /** Scenarios that are together less likely than this are not provided for. */
    private static final double UNCOVERED = 0.05;

    private Cushions() {}

    /** In m³, by step. The first step's error is in the safety volume already. */
    static double[] of(NetworkProblem part, String tank) {
        ScenarioTree tree = part.tree();
        double hours = part.network().stepHours();
        double[] shares = part.network().demands().stream()
                .mapToDouble(demand -> share(part.network(), demand.node(), tank))
                .toArray();
        double[] drawn = new double[tree.nodes()];
        double[] recent = new double[tree.nodes()];
        List<List<Integer>> stages = Stream.<List<Integer>>generate(ArrayList::new)
                .limit(tree.stages())
                .toList();
        for (int node = 1; node < tree.nodes(); node++) {
            for (int demand = 0; demand < shares.length; demand++) {
                drawn[node] += hours * shares[demand] * tree.error(node, demand);
            }
            for (int back = 0, at = node; at > 0 && back * hours < HOURS_TO_REACT; back++, at = tree.parent(at)) {
                recent[node] += drawn[at];
            }
            stages.get(tree.stage(node)).add(node);
        }
        return stages.stream().mapToDouble(nodes -> high(tree, nodes, recent)).toArray();
    }

    private static double high(ScenarioTree tree, List<Integer> nodes, double[] values) {
        nodes.sort(Comparator.comparingDouble(node -> -values[node]));
        double passed = 0;
        for (int node : nodes) {
            passed += tree.probability(node);
            if (passed >= UNCOVERED) {
                return Math.max(0, values[node]);
            }
        }
        return 0;
    }

    /** A junction's demand falls equally on the tanks that reach it through junctions alone. */
    private static double share(Network network, String node, String tank) {
        if (!network.junctions().contains(node)) {
            return node.equals(tank) ? 1 : 0;
        }
        Set<String> reached = new HashSet<>(Set.of(node));
        Deque<String> open = new ArrayDeque<>(reached);
        while (!open.isEmpty()) {
            String at = open.pop();
            for (Network.Link link : network.links()) {
                String other = link.to().equals(at) ? link.from() : link.to();
                boolean feeds =
                        link.to().equals(at) ? link.maxFlow() > 0 : link.from().equals(at) && link.minFlow() < 0;
                if (feeds && reached.add(other) && network.junctions().contains(other)) {
                    open.push(other);
                }
            }
        }
        return reached.contains(tank)
                ? 1.0
                        / network.tanks().stream()
                                .filter(one -> reached.contains(one.id()))
                                .count()
                : 0;
    }
}
