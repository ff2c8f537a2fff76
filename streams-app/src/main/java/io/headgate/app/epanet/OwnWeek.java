package io.headgate.app.epanet;

import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** A week of a model under its own controls. It shows what customers and tanks are used to. */
public final class OwnWeek {
    private static final int DAYS = 7;
    static final int SECONDS = DAYS * HydraulicModel.DAY;

    /** A reserve is at most this share of a tank's range, and at least the next. */
    private static final double LARGEST_RESERVE = 0.1;

    private static final double SMALLEST_RESERVE = 0.05;

    private final HydraulicModel model;
    private final RunSummary summary;
    private final int[] tankNodes;

    /** By node: the least pressure or level of the week, and that of its median day. */
    private final double[] least;

    private final double[] usualLeast;

    OwnWeek(PreparedModel prepared, double friction, double demand) {
        model = prepared.model();
        Simulation simulation = new Simulation(prepared, friction);
        simulation.scaleDemands(
                DoubleStream.generate(() -> demand).limit(model.nodes().size()).toArray());
        summary = new RunSummary(model, simulation);
        double[][] byDay = new double[DAYS][];
        for (int day = 0; day < DAYS; day++) {
            Arrays.fill(summary.least, Double.POSITIVE_INFINITY);
            summary.runUntil((day + 1) * HydraulicModel.DAY);
            byDay[day] = summary.least.clone();
        }
        least = new double[model.nodes().size()];
        usualLeast = new double[least.length];
        for (int node = 0; node < least.length; node++) {
            int column = node;
            double[] days = Arrays.stream(byDay)
                    .mapToDouble(day -> day[column])
                    .filter(Double::isFinite)
                    .sorted()
                    .toArray();
            least[node] = days.length == 0 ? Double.POSITIVE_INFINITY : days[0];
            usualLeast[node] = days.length == 0 ? Double.POSITIVE_INFINITY : days[days.length / 2];
        }
        tankNodes = model.nodesOf(HydraulicNode.Tank.class);
    }

    /** Infinite for a node that never had a pressure. */
    public double leastPressure(int node) {
        return least[node];
    }

    /** So far along the way from the week's least pressure, at 0, to that of a usual day, at 1. */
    public double leastPressure(int node, double share) {
        return Double.isFinite(least[node]) ? least[node] + share * (usualLeast[node] - least[node]) : least[node];
    }

    /** The level below which the tank should not go, unless a site file says otherwise. */
    public double reserveLevel(int tank) {
        HydraulicNode.Tank shape = (HydraulicNode.Tank) model.nodes().get(tankNodes[tank]);
        return Math.max(
                shape.minLevel() + SMALLEST_RESERVE * shape.range(),
                Math.min(shape.minLevel() + LARGEST_RESERVE * shape.range(), least[tankNodes[tank]]));
    }

    /** Whether the tank stands full at times, which shows that something shuts it then. */
    public boolean fills(int tank) {
        return summary.secondsFull[tankNodes[tank]] > 0;
    }

    public boolean empties(int tank) {
        return summary.secondsEmpty[tankNodes[tank]] > 0;
    }
}
