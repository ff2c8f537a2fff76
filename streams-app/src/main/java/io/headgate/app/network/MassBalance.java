package io.headgate.app.network;

import io.headgate.solvers.network.Network;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** A network's mass balance and its cost. Only {@link NetworkCheck}, which must be independent, has its own. */
final class MassBalance {
    private MassBalance() {}

    /** By node: what its links bring, less what they take and its demands draw. NaN where one of these is NaN. */
    static Map<String, Double> surplus(
            Network network, ToDoubleFunction<Network.Link> flow, ToDoubleFunction<Network.Demand> draw) {
        Map<String, Double> surplus = new HashMap<>();
        for (Network.Link link : network.links()) {
            double carried = flow.applyAsDouble(link);
            surplus.merge(link.to(), carried, Double::sum);
            surplus.merge(link.from(), -carried, Double::sum);
        }
        network.demands().forEach(demand -> surplus.merge(demand.node(), -draw.applyAsDouble(demand), Double::sum));
        return surplus;
    }

    /** What a step costs in energy and in water. */
    record Cost(double kilowattHours, double energy, double water) {
        double total() {
            return energy + water;
        }
    }

    /** A link that costs nothing may have a flow of NaN, and a tariff that no link uses is not asked for. */
    static Cost cost(Network network, ToDoubleFunction<Network.Link> flow, ToDoubleFunction<String> pricePerKwh) {
        double kilowattHours = 0;
        double energy = 0;
        double water = 0;
        for (Network.Link link : network.links()) {
            double volume = isPaidFor(link) ? network.stepHours() * Math.abs(flow.applyAsDouble(link)) : 0;
            kilowattHours += volume * link.kwhPerM3();
            energy += link.kwhPerM3() == 0 ? 0 : volume * link.kwhPerM3() * pricePerKwh.applyAsDouble(link.tariff());
            water += volume * link.unitCost();
        }
        return new Cost(kilowattHours, energy, water);
    }

    static boolean isPaidFor(Network.Link link) {
        return link.kwhPerM3() != 0 || link.unitCost() != 0;
    }
}
