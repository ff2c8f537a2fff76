package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.solvers.network.Network;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Splits a network into the subnetworks that cannot pass water to each other. A source gives any amount, so it joins nothing. */
final class Subnetworks {
    private final Network network;

    /** For each tank and junction, a node of the same subnetwork whose id is no greater. The least stands for them all. */
    private final Map<String, String> leaders = new HashMap<>();

    private Subnetworks(Network network) {
        this.network = network;
        network.junctions().forEach(junction -> leaders.put(junction, junction));
        network.tanks().forEach(tank -> leaders.put(tank.id(), tank.id()));
        for (Network.Link link : network.links()) {
            if (leaders.containsKey(link.from()) && leaders.containsKey(link.to())) {
                String one = leaderOf(link.from());
                String other = leaderOf(link.to());
                String least = one.compareTo(other) < 0 ? one : other;
                leaders.put(one, least);
                leaders.put(other, least);
            }
        }
    }

    /**
     * The subnetworks, with their assets in order of id, so that the order of a file changes nothing. The Euclidean
     * penalty ties all tanks together, so such a network stays as it is.
     */
    static List<Network> of(Network network) {
        return network.weights().penalty() == Network.Penalty.EUCLIDEAN
                ? List.of(network)
                : new Subnetworks(network).split();
    }

    private String leaderOf(String node) {
        String at = node;
        while (!leaders.getOrDefault(at, at).equals(at)) {
            at = requireNonNull(leaders.get(at));
        }
        return at;
    }

    private List<Network> split() {
        Map<String, List<Network.Link>> links = new TreeMap<>();
        leaders.keySet().forEach(node -> links.putIfAbsent(leaderOf(node), new ArrayList<>()));
        for (Network.Link link : sorted(network.links(), any -> true, Comparator.comparing(Network.Link::id))) {
            String leader = leaderOf(leaders.containsKey(link.to()) ? link.to() : link.from());
            links.computeIfAbsent(leader, source -> new ArrayList<>()).add(link);
        }
        return links.entrySet().stream()
                .map(entry -> subnetwork(entry.getKey(), entry.getValue()))
                .toList();
    }

    private Network subnetwork(String leader, List<Network.Link> links) {
        Predicate<String> inside = node -> leaderOf(node).equals(leader);
        // The solver needs a link, so a node without one gets a closed link that touches nothing and has no valid id.
        Network.Link closed = new Network.Link("", leader + "<", leader + ">", 0, 0, 0, 0, "");
        return new Network(
                network.stepMinutes(),
                links.isEmpty() ? List.of(closed.from(), closed.to()) : network.sources(),
                sorted(network.junctions(), inside, Comparator.naturalOrder()),
                sorted(network.tanks(), tank -> inside.test(tank.id()), Comparator.comparing(Network.Tank::id)),
                links.isEmpty() ? List.of(closed) : links,
                sorted(
                        network.demands(),
                        demand -> inside.test(demand.node()),
                        Comparator.comparing(Network.Demand::id)),
                network.weights());
    }

    private static <T> List<T> sorted(List<T> assets, Predicate<T> kept, Comparator<T> order) {
        return assets.stream().filter(kept).sorted(order).toList();
    }
}
