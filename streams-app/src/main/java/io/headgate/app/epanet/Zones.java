package io.headgate.app.epanet;

import io.headgate.solvers.internal.hydraulics.Action;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Merges a model's nodes into pressure zones, and finds the links between those that can be operated. */
final class Zones {
    /** A pump, a valve or a pipe. It is {@code switched} if the file's controls or rules act on it. */
    record Edge(HydraulicLink link, String from, String to, boolean switched) {
        String id() {
            return link.id();
        }

        String sort() {
            return link.sort();
        }
    }

    final List<Edge> between = new ArrayList<>();
    /** Pumps and switched links with both ends in one zone. */
    final List<Edge> inside = new ArrayList<>();

    /** Check valves and uncontrolled valves between zones, which are left out. */
    final List<Edge> unsteered = new ArrayList<>();

    private final FlowFigures model;
    private final Map<String, String> parents = new HashMap<>();
    /** The zones that have a tank or a reservoir, by their root. */
    private final Set<String> storing = new HashSet<>();

    /** The {@code borders} are pipes that count as closed. */
    Zones(FlowFigures model, Set<String> borders) {
        this.model = model;

        storing.addAll(model.tanks.keySet());
        storing.addAll(model.reservoirs);
        Set<Integer> switched = model.hydraulics.actions().map(Action::link).collect(Collectors.toSet());
        List<Edge> passive = new ArrayList<>();
        for (int place = 0; place < model.hydraulics.links().size(); place++) {
            HydraulicLink link = model.hydraulics.links().get(place);
            Edge edge = new Edge(link, model.nodeId(link.from()), model.nodeId(link.to()), switched.contains(place));
            if (link instanceof HydraulicLink.Pump || edge.switched) {
                between.add(edge);
            } else if (link.start().open() && !borders.contains(link.id())) {
                if (link instanceof HydraulicLink.Pipe pipe && !pipe.checkValve()) {
                    merge(edge);
                } else {
                    passive.add(edge);
                }
            }
        }
        // A zone behind a reducing valve or a check valve draws on the zone before it, unless it has storage of its
        // own.
        passive.forEach(edge -> {
            if (storing.contains(of(edge.from)) && storing.contains(of(edge.to))) {
                unsteered.add(edge);
            } else {
                merge(edge);
            }
        });
        between.stream().filter(edge -> of(edge.from).equals(of(edge.to))).forEach(inside::add);
        Stream.of(between, unsteered)
                .forEach(edges -> edges.removeIf(edge -> of(edge.from).equals(of(edge.to))));
        // A solver would use a check valve as if it could open it, so one stays only where a zone has no other supply.
        Set<String> supplied = between.stream().map(edge -> of(edge.to)).collect(Collectors.toSet());
        unsteered.stream().filter(edge -> !supplied.contains(of(edge.to))).forEach(between::add);
        unsteered.removeAll(between);
    }

    private void merge(Edge edge) {
        String one = of(edge.from);
        String other = of(edge.to);
        if (!one.equals(other)) {
            parents.put(other, one);
            if (storing.contains(other)) {
                storing.add(one);
            }
        }
    }

    /** The node that stands for this one's zone. */
    String of(String node) {
        String root = node;
        for (String parent = parents.get(root); parent != null; parent = parents.get(root)) {
            parents.put(root, parents.getOrDefault(parent, parent));
            root = parent;
        }
        return root;
    }

    /** Each zone's nodes, in the file's order. */
    Map<String, List<String>> members() {
        return model.heights.keySet().stream()
                .collect(Collectors.groupingBy(this::of, LinkedHashMap::new, Collectors.toList()));
    }
}
