package io.headgate.app.epanet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Merges a model's nodes into pressure zones, and finds the links between those that can be operated. */
final class Zones {
    /** A pump, a valve or a pipe. It is {@code switched} if the file's controls or rules act on it. */
    record Edge(InpFile.Line line, String sort, String from, String to, boolean switched) {
        String id() {
            return line.word(0);
        }
    }

    final List<Edge> between = new ArrayList<>();
    /** Pumps and switched links with both ends in one zone. */
    final List<Edge> inside = new ArrayList<>();

    /** Check valves and uncontrolled valves between zones, which are left out. */
    final List<Edge> unsteered = new ArrayList<>();

    private final Model model;
    private final Map<String, String> parents = new HashMap<>();
    /** The zones that have a tank or a reservoir, by their root. */
    private final Set<String> storing = new HashSet<>();

    /** The {@code borders} are pipes that count as closed. */
    Zones(Model model, Set<String> borders) {
        this.model = model;
        InpFile file = model.file;
        storing.addAll(model.tanks.keySet());
        storing.addAll(model.reservoirs);
        Set<String> switched = new HashSet<>();
        file.section("CONT").forEach(line -> switched.add(line.word(1)));
        boolean acts = false;
        for (InpFile.Line line : file.section("RULE")) {
            acts = line.starts(0, "THEN") || line.starts(0, "ELSE") || (acts && line.starts(0, "AND"));
            if (acts) {
                switched.add(line.word(2));
            }
        }
        Map<String, Boolean> closed = new HashMap<>();
        file.section("STAT").forEach(line -> closed.put(line.word(0), line.starts(1, "CLOSED")));
        borders.forEach(pipe -> closed.put(pipe, true));
        List<Edge> passive = new ArrayList<>();
        for (String sort : List.of("pipe", "valve", "pump")) {
            for (InpFile.Line line : file.section(sort.toUpperCase(Locale.ROOT))) {
                Edge edge =
                        new Edge(line, sort, model.node(line, 1), model.node(line, 2), switched.contains(line.word(0)));
                int last = line.last();
                if (sort.equals("pump") || edge.switched) {
                    between.add(edge);
                } else if (!closed.getOrDefault(edge.id(), line.starts(last, "CLOSED"))) {
                    if (sort.equals("valve") || (last > 5 && line.starts(last, "CV"))) {
                        passive.add(edge);
                    } else {
                        merge(edge);
                    }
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
