package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.TankEstimate;
import io.headgate.solvers.network.Network;
import java.time.Instant;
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
    private final SiteContext context;
    private final Instant now;
    private final NetworkEstimate before;

    VolumeEstimator(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        now = context.time();
        before = context.load(PART, NetworkEstimate.class).orElse(new NetworkEstimate(now, Map.of(), Map.of()));
    }

    NetworkEstimate previous() {
        return before;
    }

    NetworkEstimate estimate() {
        Network network = file.network();
        Map<String, Double> flows = new TreeMap<>();
        Pumps pumps = new Pumps(file, context);
        for (LinkAsset link : file.links().values()) {
            double metered = context.meanReading(link.sensor().tag());
            double flow = Double.isNaN(metered) ? pumps.told(link.link()) : metered;
            if (!Double.isNaN(flow)) {
                flows.put(link.id(), flow);
            }
        }
        Map<String, Double> inflow =
                MassBalance.surplus(network, link -> flows.getOrDefault(link.id(), Double.NaN), this::draw);
        Map<String, TankEstimate> tanks = new TreeMap<>();
        for (Network.Tank tank : network.tanks()) {
            Storage storage = new Storage(context, tank.minVolume(), tank.maxVolume());
            context.reading(file.asset(tank).sensor().tag())
                    .map(reading -> storage.estimate(
                            before.getTanks().get(tank.id()),
                            before.getTime(),
                            reading,
                            inflow.getOrDefault(tank.id(), 0.0)))
                    .ifPresent(estimate -> tanks.put(tank.id(), estimate));
        }
        return new NetworkEstimate(now, tanks, flows);
    }

    /** The demand from the balance will not do here: it comes from the levels, so it could never show that one is stuck. */
    private double draw(Network.Demand demand) {
        double metered = context.meanReading(file.asset(demand).sensor().tag());
        return Double.isNaN(metered) ? file.forecast(context, demand.id(), before.getTime(), now) : metered;
    }
}
