package io.headgate.app.epanet;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.solvers.internal.hydraulics.Curve;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** What the flow model needs of a hydraulic one, by id and in metres, m³ and m³/h. */
final class FlowFigures {
    private static final int WEEK_HOURS = 7 * 24;

    final HydraulicModel hydraulics;
    /** Every node's height: a junction's ground, a reservoir's surface, or the middle of a tank's range. */
    final Map<String, Double> heights = new LinkedHashMap<>();

    final Map<String, Tank> tanks = new LinkedHashMap<>();
    final Set<String> reservoirs = new LinkedHashSet<>();
    /** By junction, and then by pattern: the base demand. */
    final Map<String, Map<Integer, Double>> demands = new LinkedHashMap<>();

    record Tank(String id, double minVolume, double maxVolume, Curve volumeByLevel) {}

    FlowFigures(EpanetModel model) {
        hydraulics = model.hydraulics();
        for (HydraulicNode node : hydraulics.nodes()) {
            heights.put(node.id(), node.elevation());
            if (node instanceof HydraulicNode.Tank tank) {
                if (tank.range() == 0) {
                    throw new BadInputException(
                            model.name(),
                            "tank " + quote(tank.id()) + " holds nothing between its least and greatest level.",
                            "Check its levels.");
                }
                heights.put(tank.id(), tank.elevation() + (tank.minLevel() + tank.maxLevel()) / 2);
                Curve volumes = tank.volumeByLevel();
                tanks.put(
                        tank.id(),
                        new Tank(tank.id(), volumes.at(tank.minLevel()), volumes.at(tank.maxLevel()), volumes));
            } else if (node instanceof HydraulicNode.Junction junction) {
                junction.demands()
                        .forEach(demand -> demands.computeIfAbsent(node.id(), id -> new TreeMap<>())
                                .merge(demand.pattern(), demand.baseFlow() * HydraulicModel.HOUR, Double::sum));
            } else {
                reservoirs.add(node.id());
            }
        }
    }

    String nodeId(int node) {
        return hydraulics.nodes().get(node).id();
    }

    /** A pattern's mean over each hour of a week, in which the simulation starts on Monday. */
    double[] week(double[] factors) {
        HydraulicModel.Timing timing = hydraulics.timing();
        double[] week = new double[WEEK_HOURS];
        for (int minute = 0; minute < 60 * WEEK_HOURS; minute++) {
            int elapsed = Math.floorMod(60 * minute + 30 - timing.clockStart(), WEEK_HOURS * HydraulicModel.HOUR);
            week[minute / 60] +=
                    factors[(elapsed + timing.patternStart()) / timing.patternStep() % factors.length] / 60;
        }
        return week;
    }
}
