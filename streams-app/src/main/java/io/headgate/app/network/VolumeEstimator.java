package io.headgate.app.network;

import io.headgate.app.site.Situation;
import io.headgate.app.site.Storage;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.TankEstimate;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * Tank volumes at a moment: the last believed reading, carried forward by the mass balance.
 *
 * <p>Flows and demands are the metered ones where there are any, and otherwise the set-points and the forecast. NaN
 * stands for what cannot be told.
 */
final class VolumeEstimator {
    static final String PART = "estimate";

    private final NetworkFile file;
    private final Situation situation;
    private final Instant now;
    private final NetworkEstimate before;

    VolumeEstimator(NetworkFile file, Situation situation) {
        this.file = file;
        this.situation = situation;
        now = situation.time();
        before = situation.load(PART, NetworkEstimate.class).orElse(new NetworkEstimate(now, Map.of(), Map.of()));
    }

    NetworkEstimate previous() {
        return before;
    }

    NetworkEstimate estimate() {
        Network network = file.network();
        Map<String, Double> flows = new TreeMap<>();
        Map<String, Double> inflow = new HashMap<>();
        for (int j = 0; j < network.links().size(); j++) {
            Network.Link link = network.links().get(j);
            double metered = situation.meanReading(file.flowSensors().get(j).tag());
            double flow = Double.isNaN(metered) ? new Pumps(file, situation).told(link) : metered;
            inflow.merge(link.to(), flow, Double::sum);
            inflow.merge(link.from(), -flow, Double::sum);
            if (!Double.isNaN(flow)) {
                flows.put(link.id(), flow);
            }
        }
        for (int d = 0; d < network.demands().size(); d++) {
            Network.Demand demand = network.demands().get(d);
            double metered = situation.meanReading(file.demandSensors().get(d).tag());
            inflow.merge(
                    demand.node(),
                    -(Double.isNaN(metered) ? file.forecast(situation, demand.id(), before.getTime(), now) : metered),
                    Double::sum);
        }
        Map<String, TankEstimate> tanks = new TreeMap<>();
        for (int t = 0; t < network.tanks().size(); t++) {
            Network.Tank tank = network.tanks().get(t);
            situation
                    .reading(file.tankSensors().get(t).tag())
                    .ifPresent(reading -> tanks.put(
                            tank.id(),
                            new Storage(situation, tank.minVolume(), tank.maxVolume())
                                    .estimate(
                                            before.getTanks().get(tank.id()),
                                            before.getTime(),
                                            reading,
                                            inflow.getOrDefault(tank.id(), 0.0))));
        }
        return new NetworkEstimate(now, tanks, flows);
    }
}
