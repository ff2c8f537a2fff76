package io.headgate.app.site.explain;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Actuator;
import io.headgate.schemas.CostPart;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import java.util.List;
import java.util.Optional;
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
            String tag) {
        /** An actuator's range from this least value, with no reserve, margin or tag. */
        public static Watched of(Actuator actuator, String quantity, double min) {
            return new Watched(
                    actuator.id(),
                    quantity,
                    actuator.units().unit(),
                    min,
                    actuator.max(),
                    Double.NEGATIVE_INFINITY,
                    0,
                    "");
        }
    }

    List<Watched> watched();

    /** The quantity under which a schedule carries each actuator's series. */
    String actuatorQuantity();

    /** The limits that can hold an actuator back. Zero is not one of them, since a pump that is off is not held back. */
    default Watched limitsOf(Actuator actuator) {
        return Watched.of(
                actuator, actuatorQuantity(), actuator.min() == 0 ? Double.NEGATIVE_INFINITY : actuator.min());
    }

    /** What to call a quantity in a sentence. */
    default String nameOf(Watched watched) {
        return watched.asset() + " " + watched.quantity();
    }

    /** The parts of an accepted plan's cost. {@code plan} gives its series by asset and quantity. */
    List<CostPart> costs(SiteContext context, SolveResult result, BiFunction<String, String, List<Double>> plan);

    /** Series that a schedule carries beside the plan, such as the prices. */
    default List<PlanSeries> extraSeries(SiteContext context, BiFunction<String, String, List<Double>> plan) {
        return List.of();
    }

    /** Limits that bind and are on no single quantity, in words. */
    default List<String> otherBinding(SiteContext context, BiFunction<String, String, List<Double>> plan) {
        return List.of();
    }

    /** What the kind's own view in the console draws a map from: a record that is written as JSON. It depends on the site file alone. */
    default Optional<Record> map() {
        return Optional.empty();
    }

    default List<String> orderAssets() {
        return List.of();
    }

    /** A series with no spread. */
    static PlanSeries certain(String asset, String quantity, String unit, List<Double> values) {
        return new PlanSeries(asset, quantity, unit, values, values, values, List.of(), null);
    }
}
