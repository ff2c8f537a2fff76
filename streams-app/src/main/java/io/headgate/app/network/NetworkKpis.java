package io.headgate.app.network;

import io.headgate.solvers.network.Network;

/**
 * The four indicators of the paper's equation (29), as running sums over the steps of closed-loop operation.
 *
 * @param cost in currency
 * @param squaredMoves in (m³/h)²
 * @param belowSafety in m³, summed over tanks and steps
 * @param stored the water in the tanks in m³, summed over tanks and steps
 * @param safetyStock the safety volumes in m³, summed over tanks and steps
 */
record NetworkKpis(
        long steps, double cost, double squaredMoves, double belowSafety, double stored, double safetyStock) {
    static final NetworkKpis NONE = new NetworkKpis(0, 0, 0, 0, 0, 0);

    /** Adds one step, given its cost, its flows, the flows before it, and the volumes at its end. */
    NetworkKpis plus(Network network, double stepCost, double[] flows, double[] previousFlows, double[] volumes) {
        double stepMoves = 0;
        for (int link = 0; link < flows.length; link++) {

            stepMoves += (flows[link] - previousFlows[link]) * (flows[link] - previousFlows[link]);
        }
        double stepBelow = 0;
        double stepStored = 0;
        double stepStock = 0;
        for (int tank = 0; tank < volumes.length; tank++) {
            double safety = network.tanks().get(tank).safetyVolume();
            stepBelow += Math.max(0, safety - volumes[tank]);
            stepStored += Math.abs(volumes[tank]);
            stepStock += Math.abs(safety);
        }
        return new NetworkKpis(
                steps + 1,
                cost + stepCost,
                squaredMoves + stepMoves,
                belowSafety + stepBelow,
                stored + stepStored,
                safetyStock + stepStock);
    }

    /** (29a): the mean cost of a step. */
    double economic() {
        return cost / Math.max(1, steps);
    }

    /** (29b): the mean squared change of the flows. */
    double smoothness() {
        return squaredMoves / Math.max(1, steps);
    }

    /** (29c): the total volume below the safety levels. */
    double safety() {
        return belowSafety;
    }

    /** (29d): the safety volume as a percentage of the mean stored volume. */
    double reservePercent() {
        return stored > 0 ? 100 * safetyStock / stored : 0;
    }
}
