package io.headgate.solvers.internal.hydraulics;

import java.util.List;

/** A place where links meet. */
public sealed interface HydraulicNode {
    String id();

    /** The height from which its pressure or its level is measured. */
    double elevation();

    /** A negative base flow is an inflow. */
    record Demand(double baseFlow, int pattern) {}

    /** An {@code emitter} lets out this flow at a pressure of one metre. */
    record Junction(String id, double elevation, List<Demand> demands, double emitter) implements HydraulicNode {
        public boolean draws() {
            return demands.stream().anyMatch(demand -> demand.baseFlow() > 0);
        }
    }

    /** Its head is its elevation times its pattern's factor. */
    record Reservoir(String id, double elevation, int pattern) implements HydraulicNode {}

    /** A full tank that {@code overflows} spills what enters it. Any other shuts its inlets. */
    record Tank(
            String id,
            double elevation,
            double startLevel,
            double minLevel,
            double maxLevel,
            Curve volumeByLevel,
            boolean overflows)
            implements HydraulicNode {
        public double range() {
            return maxLevel - minLevel;
        }

        public double volumeAt(double level) {
            return volumeByLevel.extendedAt(level);
        }
    }
}
