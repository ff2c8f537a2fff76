package io.headgate.app.network;

import io.headgate.app.site.Situation;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.TagState;
import io.headgate.app.stored.TankEstimate;
import io.headgate.solvers.network.Network;
import java.time.Duration;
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

    /** A frozen reading is stuck once the model has moved this share of the tank's range away from it. */
    private static final double STUCK_SHARE = 0.05;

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
            double flow = Double.isNaN(metered) ? situation.setPoint(link.id()) : metered;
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
                    -(Double.isNaN(metered) ? situation.demand(demand.id()).mean(before.getTime(), now) : metered),
                    Double::sum);
        }
        Map<String, TankEstimate> tanks = new TreeMap<>();
        for (int t = 0; t < network.tanks().size(); t++) {
            Network.Tank tank = network.tanks().get(t);
            situation
                    .reading(file.tankSensors().get(t).tag())
                    .ifPresent(reading ->
                            tanks.put(tank.id(), estimate(tank, reading, inflow.getOrDefault(tank.id(), 0.0))));
        }
        return new NetworkEstimate(now, tanks, flows);
    }

    private TankEstimate estimate(Network.Tank tank, TagState reading, double inflow) {
        TankEstimate last = before.getTanks().get(tank.id());
        if (last != null && !reading.getTime().isAfter(last.getMeasuredAt())) {
            double moved = moved(inflow, before.getTime());
            return new TankEstimate(physical(tank, last.getVolume() + moved), last.getMeasuredAt(), 0.0, false);
        }
        double unseen = 0;
        if (last != null && !reading.getChangedAt().isAfter(last.getMeasuredAt())) {
            unseen = last.getUnseenMove() + moved(inflow, before.getTime());
            if (last.getStuck() || isStuck(tank, reading, unseen)) {
                return new TankEstimate(
                        physical(tank, reading.getValue() + unseen), reading.getChangedAt(), unseen, true);
            }
        }
        double since = moved(inflow, reading.getTime());
        // A recent reading needs no model. A stale one is only somewhere to predict from.
        boolean recent = !reading.getTime().plus(file.settings().staleAfter()).isBefore(now);
        double volume = reading.getValue() + (recent && Double.isNaN(since) ? 0 : since);
        return new TankEstimate(
                since == 0 ? volume : physical(tank, volume),
                reading.getTime(),
                Double.isNaN(unseen) ? 0 : unseen,
                false);
    }

    /** A full tank that spills, or an empty one, stands still whatever the model says. */
    private boolean isStuck(Network.Tank tank, TagState reading, double unseen) {
        boolean atItsEnd = unseen > 0 ? reading.getValue() >= tank.maxVolume() : reading.getValue() <= tank.minVolume();
        return !atItsEnd
                && Math.abs(unseen) > STUCK_SHARE * (tank.maxVolume() - tank.minVolume())
                && !reading.getChangedAt().plus(file.settings().stuckAfter()).isAfter(reading.getTime());
    }

    private double moved(double inflow, Instant since) {
        return since.isBefore(now) ? inflow * Duration.between(since, now).toMillis() / 3.6e6 : 0;
    }

    private static double physical(Network.Tank tank, double volume) {
        return Math.max(Math.min(0, tank.minVolume()), volume);
    }
}
