package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.app.stored.Move;
import io.headgate.app.tariff.Load;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/**
 * Tells what a network without a hydraulic model did in a step. The backtest and the live saving share it.
 *
 * @param network the file's, or that with each pump's figures as learnt
 */
record FlowSteps(NetworkFile file, Network network) {
    /** Runs a simulated plant through the step that ends at this time. Its tanks run dry or spill as real ones would. */
    Operation simulate(NetworkPlant plant, Instant end) {
        Instant start = end.minus(file.settings().cycle());
        Map<String, List<Move>> told = plant.setPoints();
        plant.runUntil(end);
        Map<String, Double> surplus = MassBalance.surplus(network, plant::flow, plant::draw);
        List<ScoredStep.Store> stores = new ArrayList<>();
        for (Network.Tank tank : network.tanks()) {
            double volume = confined(tank, plant.volume(tank.id()));
            stores.add(store(tank.id(), volume, plant.volume(tank.id()) - volume));
            plant.setVolume(tank.id(), volume);
        }
        network.junctions()
                .forEach(junction -> stores.add(
                        store(junction, Double.NaN, network.stepHours() * surplus.getOrDefault(junction, 0.0))));
        Map<String, Double> taken = new TreeMap<>();
        stores.forEach(store -> taken.put(
                store.asset(), store.spilled() - network.stepHours() * surplus.getOrDefault(store.asset(), 0.0)));
        Map<String, Load> power = new HashMap<>();
        network.links().stream().filter(link -> link.kwhPerM3() != 0).forEach(link -> {
            NavigableMap<Instant, Double> flows =
                    runs(link, told.getOrDefault(link.id(), List.of()), plant.flow(link), start, end);
            flows.replaceAll((time, flow) -> link.kwhPerM3() * Math.abs(flow));
            power.put(link.id(), Load.of(flows, start, end));
        });
        return new Operation(
                start,
                end,
                kilowatts(plant::flow),
                pump -> requireNonNull(power.get(pump)),
                Operation.waterCost(file, link -> plant.flow(link.link())),
                taken,
                0,
                stores);
    }

    static double confined(Network.Tank tank, double volume) {
        return Math.max(Math.min(0, tank.minVolume()), Math.min(tank.maxVolume(), volume));
    }

    private static ScoredStep.Store store(String node, double volume, double excess) {
        return new ScoredStep.Store(node, volume, Math.max(0, -excess), Math.max(0, excess));
    }

    /**
     * A link's flow from each time at which it changed. A pump that is on or off, and gave a mean that is not that of its
     * switches, ran from the start of the step for as long as that took.
     */
    private NavigableMap<Instant, Double> runs(
            Network.Link link, List<Move> told, double mean, Instant start, Instant end) {
        NavigableMap<Instant, Double> flows =
                new TreeMap<>(Map.of(start, Plans.meanOf(told, start, start.plusMillis(1))));
        told.stream()
                .filter(move -> move.getTime().isAfter(start) && move.getTime().isBefore(end))
                .forEach(move -> flows.put(move.getTime(), move.getValue()));
        double rounding = 1e-9 * link.maxFlow();
        boolean obeyed = Math.abs(Plans.meanOf(told, start, end) - mean) <= rounding;
        if (!file.isOnOff(link)) {
            return obeyed ? flows : new TreeMap<>(Map.of(start, mean));
        }
        if (obeyed && flows.values().stream().allMatch(flow -> flow == 0 || flow >= link.maxFlow() - rounding)) {
            return flows;
        }
        NavigableMap<Instant, Double> run = new TreeMap<>(Map.of(start, link.maxFlow()));
        run.put(start.plusMillis(Math.round(file.settings().cycle().toMillis() * mean / link.maxFlow())), 0.0);
        return run;
    }

    /** The mean power of each link that takes any. */
    Map<String, Double> kilowatts(ToDoubleFunction<Network.Link> flow) {
        Map<String, Double> kilowatts = new TreeMap<>();
        network.links().stream()
                .filter(link -> link.kwhPerM3() != 0)
                .forEach(link -> kilowatts.put(link.id(), link.kwhPerM3() * Math.abs(flow.applyAsDouble(link))));
        return kilowatts;
    }

    /**
     * The water that the real plant took from each node. It is charged against the same demand as the simulated plants,
     * so water that its meters show and that demand does not explain is no loss to it, and no saving to them.
     *
     * @param surplus by node: what the flows and the demands leave in it, in m³/h, or NaN
     * @param fall of a tank's volume, which stands in where that is not known
     */
    Map<String, Double> taken(Map<String, Double> surplus, ToDoubleFunction<TankAsset> fall) {
        Map<String, Double> taken = new TreeMap<>();
        network.junctions()
                .forEach(junction -> taken.put(junction, -network.stepHours() * surplus.getOrDefault(junction, 0.0)));
        taken.values().removeIf(volume -> volume.isNaN());
        for (TankAsset tank : file.tanks().values()) {
            double byFlows = -network.stepHours() * surplus.getOrDefault(tank.id(), 0.0);
            taken.put(tank.id(), Double.isNaN(byFlows) ? fall.applyAsDouble(tank) : byFlows);
        }
        return taken;
    }
}
