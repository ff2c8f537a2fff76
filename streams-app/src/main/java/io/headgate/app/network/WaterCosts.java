package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.solvers.network.Network;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * What moving water costs in one subnetwork, from its own prices and sizes. Weights are derived from these figures and
 * judged against them. A negative price counts by its size, because being paid to pump tempts a plan as much as paying.
 */
final class WaterCosts {
    /** A route must be dearer by this factor to replace another, so that rounding does not choose between equals. */
    private static final double CLEARLY_DEARER = 1 + 1e-9;

    private final Network network;
    private final Map<String, double[]> pricePerKwh;

    /** A way to a node, with the indexes of the nodes that it has passed. */
    private record Route(double cost, BitSet passed) {}

    /** Takes each tariff's price for each step. A tariff that is not given counts as free. */
    WaterCosts(Network network, Map<String, double[]> pricePerKwh) {
        this.network = network;
        this.pricePerKwh = pricePerKwh;
    }

    /** The most that a m³ can cost on its way to any node, with each link at its dearest step. */
    double dearestRoute() {
        List<Network.Link> links = network.links();
        double[] costs = links.stream()
                .mapToDouble(link -> costsPerM3(link).max().orElse(0))
                .toArray();
        Map<String, Integer> nodes = new HashMap<>();
        for (Network.Link link : links) {
            nodes.putIfAbsent(link.from(), nodes.size());
            nodes.putIfAbsent(link.to(), nodes.size());
        }
        Route[] routes = new Route[nodes.size()];
        Arrays.fill(routes, new Route(0, new BitSet()));
        // Bellman and Ford's rounds. They are exact without loops, and otherwise find a dear route that has none.
        boolean extended = true;
        for (int round = 0; extended && round < routes.length; round++) {
            extended = false;
            for (int j = 0; j < costs.length; j++) {
                int from = requireNonNull(nodes.get(links.get(j).from()));
                int to = requireNonNull(nodes.get(links.get(j).to()));
                extended |= links.get(j).maxFlow() > 0 && extend(routes, from, to, costs[j]);
                extended |= links.get(j).minFlow() < 0 && extend(routes, to, from, costs[j]);
            }
        }
        return Arrays.stream(routes).mapToDouble(Route::cost).max().orElse(0);
    }

    private static boolean extend(Route[] routes, int from, int to, double linkCost) {
        double cost = routes[from].cost() + linkCost;
        if (routes[from].passed().get(to) || cost <= CLEARLY_DEARER * routes[to].cost()) {
            return false;
        }
        BitSet passed = (BitSet) routes[from].passed().clone();
        passed.set(from);
        routes[to] = new Route(cost, passed);
        return true;
    }

    /** The mean cost of a step with every link at its capacity. */
    double fullStepCost() {
        return network.links().stream()
                .mapToDouble(link -> network.stepHours()
                        * capacity(link)
                        * costsPerM3(link).average().orElse(0))
                .sum();
    }

    /** The m³ that all links move in a step at their capacity. */
    double fullStepVolume() {
        return network.stepHours()
                * network.links().stream().mapToDouble(WaterCosts::capacity).sum();
    }

    /** The sum of the squared changes of flow when every link goes from rest to its capacity. */
    double fullSquaredChange() {
        return network.links().stream()
                .mapToDouble(link -> capacity(link) * capacity(link))
                .sum();
    }

    /** What a smoothness weight of 1 charges for the last m³ when a tank's largest link starts, unless less would fill the tank. */
    double steepestStart() {
        double hours = network.stepHours();
        double largest = 0;
        for (Network.Tank tank : network.tanks()) {
            for (Network.Link link : network.links()) {
                if (link.to().equals(tank.id()) || link.from().equals(tank.id())) {
                    largest =
                            Math.max(largest, Math.min(capacity(link), (tank.maxVolume() - tank.minVolume()) / hours));
                }
            }
        }
        return 2 * largest / hours;
    }

    private DoubleStream costsPerM3(Network.Link link) {
        return Arrays.stream(pricePerKwh.getOrDefault(link.tariff(), new double[1]))
                .map(price -> Math.abs(link.costPerM3(price)));
    }

    private static double capacity(Network.Link link) {
        return Math.max(Math.abs(link.minFlow()), Math.abs(link.maxFlow()));
    }
}
