package io.headgate.app.network;

import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.measure.Measurements;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Nodes that are balanced as one, because the links between them have no meter.
 *
 * @param nodes in order of name
 * @param boundary the metered links that have one end in the zone
 * @param unmetered the links that join its nodes
 * @param open whether a source feeds it through a link that has no meter
 */
record Zone(
        SortedSet<String> nodes,
        List<TankAsset> tanks,
        List<DemandAsset> demands,
        List<LinkAsset> boundary,
        List<LinkAsset> unmetered,
        boolean open) {

    /** Every zone of a network in which these sensors have readings. */
    static List<Zone> all(NetworkFile file, Predicate<Sensor> hasReadings) {
        Map<String, List<LinkAsset>> linksAt = new HashMap<>();
        file.links().values().stream()
                .filter(link -> !link.isShut())
                .forEach(link -> Stream.of(link.link().from(), link.link().to())
                        .forEach(node -> linksAt.computeIfAbsent(node, key -> new ArrayList<>())
                                .add(link)));
        Set<String> placed = new HashSet<>();
        List<Zone> zones = new ArrayList<>();
        for (String node : Stream.concat(file.tanks().keySet().stream(), file.network().junctions().stream())
                .toList()) {
            if (!placed.contains(node)) {
                zones.add(around(node, file, linksAt, hasReadings));
                placed.addAll(zones.get(zones.size() - 1).nodes());
            }
        }
        return zones;
    }

    private static Zone around(
            String first, NetworkFile file, Map<String, List<LinkAsset>> linksAt, Predicate<Sensor> hasReadings) {
        SortedSet<String> nodes = new TreeSet<>(Set.of(first));
        Map<String, LinkAsset> metered = new TreeMap<>();
        Map<String, LinkAsset> unmetered = new TreeMap<>();
        boolean open = false;
        for (Deque<String> waiting = new ArrayDeque<>(nodes); !waiting.isEmpty(); ) {
            String node = waiting.remove();
            for (LinkAsset link : linksAt.getOrDefault(node, List.of())) {
                String other = link.link().from().equals(node)
                        ? link.link().to()
                        : link.link().from();
                if (hasReadings.test(link.sensor())) {
                    metered.put(link.id(), link);
                } else {
                    unmetered.put(link.id(), link);
                    if (file.network().sources().contains(other)) {
                        open = true;
                    } else if (nodes.add(other)) {
                        waiting.add(other);
                    }
                }
            }
        }
        metered.values()
                .removeIf(link -> nodes.contains(link.link().from())
                        && nodes.contains(link.link().to()));
        return new Zone(
                nodes,
                nodes.stream().map(file.tanks()::get).filter(Objects::nonNull).toList(),
                file.demands().values().stream()
                        .filter(demand -> nodes.contains(demand.demand().node()))
                        .toList(),
                List.copyOf(metered.values()),
                List.copyOf(unmetered.values()),
                open);
    }

    /** 1 for a link into the zone, and -1 for a link out of it. */
    int direction(LinkAsset link) {
        return nodes.contains(link.link().to()) ? 1 : -1;
    }

    /** A tank's volume as a cycle ends, or NaN. */
    static double volume(TankAsset tank, Measurements cycle) {
        return cycle.nearEnd(tank.sensor()).map(Point::value).orElse(Double.NaN);
    }

    /** The net flow into it through its meters over a cycle, in m³/h, or NaN. */
    double inflow(Measurements cycle) {
        return boundary.stream()
                .mapToDouble(
                        link -> direction(link) * cycle.integral(link.sensor()).mean())
                .sum();
    }

    /** What it drew in a cycle beyond its metered demands, by the plain mass balance, in m³/h. NaN if that is not known. */
    double unmeteredDraw(Measurements before, Measurements cycle) {
        double gain = tanks.stream()
                .mapToDouble(tank -> volume(tank, cycle) - volume(tank, before))
                .sum();
        double metered = demands.stream()
                .filter(demand -> cycle.has(demand.sensor()))
                .mapToDouble(demand -> cycle.integral(demand.sensor()).mean())
                .sum();
        return inflow(cycle) - gain / Integral.hoursBetween(before.end(), cycle.end()) - metered;
    }

    double capacity() {
        return tanks.stream().mapToDouble(TankAsset::range).sum();
    }
}
