package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/**
 * Scores the steps of a backtest. Every controller pays the same for water that it takes from storage or fails to
 * deliver: what it costs to bring a m³ to that node at the period's mean prices. So on a flat tariff, emptying a tank
 * saves nothing.
 */
final class StepScorer {
    private final NetworkFile file;
    private final Network network;
    private final Recorded recorded;
    private final Map<String, Double> costPerM3 = new HashMap<>();

    StepScorer(NetworkFile file, Recorded recorded) {
        this.file = file;
        this.recorded = recorded;
        network = file.network();
        Map<String, Double> meanPrices = new HashMap<>();
        NetworkFile.tariffs(network)
                .forEach(tariff -> meanPrices.put(
                        tariff,
                        recorded.cycles()
                                .mapToDouble(cycle -> price(tariff, cycle.end()))
                                .filter(Double::isFinite)
                                .average()
                                .orElse(0)));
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

    private double price(String tariff, Instant end) {
        return recorded.price(tariff, end.minus(file.settings().cycle()), end);
    }

    /**
     * The step that ends at this time, or nothing if a paid flow, a price or a volume is not known.
     *
     * @param taken by node: the water that its demands and outflows took beyond what its links brought, in m³
     */
    Optional<ScoredStep> score(
            Instant end,
            ToDoubleFunction<Network.Link> flow,
            Map<String, Double> taken,
            List<ScoredStep.Store> stores) {
        Map<String, Double> prices = new HashMap<>();
        MassBalance.Cost cost =
                MassBalance.cost(network, flow, tariff -> prices.computeIfAbsent(tariff, id -> price(id, end)));
        double charge = 0;
        for (Map.Entry<String, Double> node : new TreeMap<>(taken).entrySet()) {
            charge += node.getValue() * costPerM3.getOrDefault(node.getKey(), 0.0);
        }
        double risk = 0;
        for (ScoredStep.Store store : stores) {
            TankAsset tank = file.tanks().get(store.asset());
            risk += tank == null ? 0 : Math.max(0, tank.tank().safetyVolume() - store.volume());
        }
        return Double.isNaN(cost.total() + charge + risk)
                ? Optional.empty()
                : Optional.of(new ScoredStep(cost.total(), risk, charge, cost.kilowattHours(), stores));
    }

    /**
     * A cycle of the real operation. It is charged against the same demand as the simulated plants, so water that its
     * meters show and that demand does not explain is no loss to it, and no saving to them.
     */
    Optional<ScoredStep> scoreRecorded(Measurements cycle) {
        Instant start = cycle.end().minus(file.settings().cycle());
        Map<String, Double> surplus = recordedSurplus(file, recorded, cycle);
        Map<String, Double> taken = new HashMap<>();
        network.junctions()
                .forEach(junction -> taken.put(junction, -network.stepHours() * surplus.getOrDefault(junction, 0.0)));
        taken.values().removeIf(volume -> volume.isNaN());
        List<ScoredStep.Store> stores = new ArrayList<>();
        for (TankAsset tank : file.tanks().values()) {
            double volume = recorded.reading(tank.sensor(), cycle.end()).orElse(Double.NaN);
            double byFlows = -network.stepHours() * surplus.getOrDefault(tank.id(), 0.0);
            double byLevel = recorded.reading(tank.sensor(), start).orElse(Double.NaN) - volume;
            taken.put(tank.id(), Double.isNaN(byFlows) ? byLevel : byFlows);
            stores.add(new ScoredStep.Store(tank.id(), volume, 0, 0));
        }
        return score(cycle.end(), link -> recordedFlow(file.asset(link), cycle), taken, stores);
    }

    /** By node: what the recorded flows and demands leave in it in a cycle, in m³/h. NaN where a flow is not known. */
    static Map<String, Double> recordedSurplus(NetworkFile file, Recorded recorded, Measurements cycle) {
        Instant start = cycle.end().minus(file.settings().cycle());
        return MassBalance.surplus(
                file.network(),
                link -> recordedFlow(file.asset(link), cycle),
                demand -> recorded.demand(demand.id(), start, cycle.end()));
    }

    private static double recordedFlow(LinkAsset link, Measurements cycle) {
        return link.isShut() ? 0 : cycle.integral(link.sensor()).mean();
    }
}
