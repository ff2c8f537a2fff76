package io.headgate.app.network;

import io.headgate.schemas.NodeValues;
import io.headgate.schemas.PlanSeries;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A plan's pressures as a schedule carries them: the least of any customer up to the end of each step, and each node's least. */
final class PlannedPressures {
    static final String QUANTITY = "least_pressure";

    private final String site;
    private final String model;
    private final int[] customers;
    private final List<Double> leastSoFar = new ArrayList<>();

    PlannedPressures(NetworkFile file) {
        HydraulicFile hydraulics = file.hydraulics().orElseThrow();
        site = file.settings().id();
        model = hydraulics.attachment().sha256();
        customers = hydraulics.model().hydraulics().customers();
    }

    void addStep(RunSummary soFar) {
        leastSoFar.add(Arrays.stream(customers)
                .mapToDouble(node -> soFar.least[node])
                .filter(Double::isFinite)
                .min()
                .orElse(Double.NaN));
    }

    /** Takes the least pressure by node, which is NaN where there is none. */
    PlanSeries series(List<Float> byNode) {
        List<@Nullable Float> values = new ArrayList<>();
        byNode.forEach(pressure -> values.add(pressure.isNaN() ? null : pressure));
        return new PlanSeries(
                site, QUANTITY, "m", leastSoFar, leastSoFar, leastSoFar, List.of(), new NodeValues(model, values));
    }
}
