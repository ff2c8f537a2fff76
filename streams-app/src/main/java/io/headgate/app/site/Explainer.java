package io.headgate.app.site;

import io.headgate.schemas.CostPart;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import java.util.List;
import java.util.function.BiFunction;

/** What a kind can tell an operator about its plans. Nothing here affects a decision. */
public interface Explainer {
    /**
     * A quantity that the site watches. A limit that it lacks is infinite, and so is a reserve.
     *
     * @param quantity as in the schedule's series
     * @param margin how far inside the limits plans stay
     * @param tag of its readings, or empty
     */
    record Watched(
            String asset,
            String quantity,
            String unit,
            double min,
            double max,
            double reserve,
            double margin,
            String tag) {}

    List<Watched> watched();

    /** The parts of an accepted plan's cost. {@code plan} gives its series by asset and quantity. */
    List<CostPart> costs(Situation situation, SolveResult result, BiFunction<String, String, List<Double>> plan);

    /** Series that a schedule carries beside the plan, such as the prices. */
    default List<PlanSeries> context(Situation situation, BiFunction<String, String, List<Double>> plan) {
        return List.of();
    }

    /** Limits that bind and are on no single quantity, in words. */
    default List<String> otherBinding(Situation situation, BiFunction<String, String, List<Double>> plan) {
        return List.of();
    }

    default List<String> orderAssets() {
        return List.of();
    }

    /** A series with no spread. */
    static PlanSeries certain(String asset, String quantity, String unit, List<Double> values) {
        return new PlanSeries(asset, quantity, unit, values, values, values);
    }
}
