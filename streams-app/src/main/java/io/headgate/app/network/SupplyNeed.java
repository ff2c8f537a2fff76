package io.headgate.app.network;

import io.headgate.solvers.network.Network;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** How much of a day's demand cannot be met without one source: what the greatest flow from the others leaves. */
final class SupplyNeed {
    /** No id has a line break. */
    private static final String START = "\nstart";

    private static final String END = "\nend";
    private static final double NOTHING = 1e-9;

    private final Map<String, Map<String, Double>> room = new HashMap<>();

    private SupplyNeed() {}

    /**
     * All flows are means, in m³/h.
     *
     * @param supply the most that each source may give
     * @param running the share of the day for which each link may run
     */
    static double of(
            String source,
            Network network,
            ToDoubleFunction<String> supply,
            ToDoubleFunction<Network.Link> running,
            ToDoubleFunction<Network.Demand> demand) {
        SupplyNeed graph = new SupplyNeed();
        for (Network.Link link : network.links()) {
            graph.widen(link.from(), link.to(), running.applyAsDouble(link) * Math.max(0, link.maxFlow()));
            graph.widen(link.to(), link.from(), running.applyAsDouble(link) * Math.max(0, -link.minFlow()));
        }
        network.demands().forEach(one -> graph.widen(one.node(), END, Math.max(0, demand.applyAsDouble(one))));
        network.sources().stream()
                .filter(other -> !other.equals(source))
                .forEach(other -> graph.widen(START, other, supply.applyAsDouble(other)));
        graph.fill();
        graph.widen(START, source, Double.POSITIVE_INFINITY);
        return graph.fill();
    }

    private Map<String, Double> from(String node) {
        return room.computeIfAbsent(node, any -> new LinkedHashMap<>());
    }

    private void widen(String from, String to, double flow) {
        from(from).merge(to, flow, Double::sum);
    }

    /** Sends what it can along shortest paths, after Edmonds and Karp, and returns how much that was. */
    private double fill() {
        double sent = 0;
        for (List<String> path = path(); !path.isEmpty(); path = path()) {
            double flow = Double.POSITIVE_INFINITY;
            for (int i = 1; i < path.size(); i++) {
                flow = Math.min(flow, from(path.get(i - 1)).getOrDefault(path.get(i), 0.0));
            }
            for (int i = 1; i < path.size(); i++) {
                widen(path.get(i - 1), path.get(i), -flow);
                widen(path.get(i), path.get(i - 1), flow);
            }
            sent += flow;
        }
        return sent;
    }

    private List<String> path() {
        Map<String, String> before = new HashMap<>();
        for (Deque<String> waiting = new ArrayDeque<>(List.of(START)); !waiting.isEmpty(); ) {
            String node = waiting.remove();
            from(node).forEach((next, flow) -> {
                if (flow > NOTHING && !next.equals(START) && before.putIfAbsent(next, node) == null) {
                    waiting.add(next);
                }
            });
        }
        List<String> path = new ArrayList<>();
        for (String node = before.containsKey(END) ? END : null; node != null; node = before.get(node)) {
            path.add(0, node);
        }
        return path;
    }
}
