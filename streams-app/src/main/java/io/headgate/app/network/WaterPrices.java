package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.solvers.network.Network;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * What it costs to bring a m³ to each node of a network at mean prices. Every controller pays that for water that it takes
 * from storage or fails to deliver, so on a flat tariff, emptying a tank saves nothing.
 */
final class WaterPrices {
    private final Network network;
    private final Map<String, Double> costPerM3 = new HashMap<>();

    /** The prices are those of a kWh, by tariff. */
    WaterPrices(Network network, Map<String, Double> meanPrices) {
        this.network = network;
        network.sources().forEach(source -> costPerM3.put(source, 0.0));
        for (int priced = -1; priced < costPerM3.size(); ) {
            priced = costPerM3.size();
            costPerM3.putAll(nextNodes(meanPrices));
        }
    }

    /** The nodes that are one link further from the sources. Where several links lead to one, each counts by its capacity. */
    private Map<String, Double> nextNodes(Map<String, Double> meanPrices) {
        Map<String, Double> costs = new HashMap<>();
        Map<String, Double> capacities = new HashMap<>();
        for (Network.Link link : network.links()) {
            boolean forwards = costPerM3.containsKey(link.from());
            Double upstream = costPerM3.get(forwards ? link.from() : link.to());
            String node = forwards ? link.to() : link.from();
            double capacity = forwards ? link.maxFlow() : -link.minFlow();
            if (upstream != null && capacity > 0 && !costPerM3.containsKey(node)) {
                costs.merge(
                        node,
                        capacity * (upstream + link.costPerM3(meanPrices.getOrDefault(link.tariff(), 0.0))),
                        Double::sum);
                capacities.merge(node, capacity, Double::sum);
            }
        }
        costs.replaceAll((node, cost) -> cost / requireNonNull(capacities.get(node)));
        return costs;
    }

    /** For so many m³ by node. */
    double charge(Map<String, Double> taken) {
        double charge = 0;
        for (Map.Entry<String, Double> node : new TreeMap<>(taken).entrySet()) {
            charge += node.getValue() * costPerM3.getOrDefault(node.getKey(), 0.0);
        }
        return charge;
    }
}
