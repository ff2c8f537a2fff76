package io.headgate.app.epanet;

import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.stream.DoubleStream;

/** A week of a model under its own controls. It shows what customers and tanks are used to. */
public final class OwnWeek {
    static final int SECONDS = 7 * HydraulicModel.DAY;

    /** A reserve is at most this share of a tank's range, and at least the next. */
    private static final double LARGEST_RESERVE = 0.1;

    private static final double SMALLEST_RESERVE = 0.05;

    private final HydraulicModel model;
    private final RunSummary summary;
    private final int[] tankNodes;

    OwnWeek(PreparedModel prepared, double friction, double demand) {
        model = prepared.model();
        Simulation simulation = new Simulation(prepared, friction);
        simulation.scaleDemands(
                DoubleStream.generate(() -> demand).limit(model.nodes().size()).toArray());
        summary = new RunSummary(model, simulation);
        summary.runUntil(SECONDS);
        tankNodes = model.nodesOf(HydraulicNode.Tank.class);
    }

    /** Infinite for a node that never had a pressure. */
    public double leastPressure(int node) {
        return summary.least[node];
    }

    /** The level below which the tank should not go, unless a site file says otherwise. */
    public double reserveLevel(int tank) {
        HydraulicNode.Tank shape = (HydraulicNode.Tank) model.nodes().get(tankNodes[tank]);
        return Math.max(
                shape.minLevel() + SMALLEST_RESERVE * shape.range(),
                Math.min(shape.minLevel() + LARGEST_RESERVE * shape.range(), summary.least[tankNodes[tank]]));
    }

    /** Whether the tank stands full at times, which shows that something shuts it then. */
    public boolean fills(int tank) {
        return summary.secondsFull[tankNodes[tank]] > 0;
    }

    public boolean empties(int tank) {
        return summary.secondsEmpty[tankNodes[tank]] > 0;
    }
}
