package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import java.util.Arrays;

/** The pressure that customers are owed, unless someone says otherwise. */
public final class ServicePressure {
    public static final double METRES = 20;

    private ServicePressure() {}

    /** By node: 20 m for a customer, or the least that it had in this run if that is lower. Other nodes have no limit. */
    public static double[] of(HydraulicModel model, RunSummary ownControls) {
        double[] limits = new double[model.nodes().size()];
        Arrays.fill(limits, Double.NEGATIVE_INFINITY);
        for (int node : model.customers()) {
            limits[node] = Math.min(METRES, ownControls.least[node]);
        }
        return limits;
    }
}
