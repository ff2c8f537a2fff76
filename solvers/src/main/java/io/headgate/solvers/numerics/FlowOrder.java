package io.headgate.solvers.numerics;

import io.headgate.solvers.InvalidModelException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Sorts the nodes of a network without loops. */
public final class FlowOrder {
    private FlowOrder() {}

    /** Each node comes after all that feed it. Edges are pairs of from and to, and {@code place} is their key in a file. */
    public static List<String> upstreamFirst(List<String> nodes, List<Map.Entry<String, String>> edges, String place) {
        Set<String> left = new LinkedHashSet<>(nodes);
        List<String> placed = new ArrayList<>();
        while (!left.isEmpty()) {
            Set<String> fed = edges.stream()
                    .filter(edge -> left.contains(edge.getKey()))
                    .map(Map.Entry::getValue)
                    .collect(Collectors.toSet());
            if (fed.containsAll(left)) {
                throw new InvalidModelException(
                        place,
                        "water runs in a loop among " + String.join(", ", left) + ".",
                        "Make all " + place + " run downstream.");
            }
            left.stream().filter(id -> !fed.contains(id)).forEach(placed::add);
            left.retainAll(fed);
        }
        return placed;
    }
}
