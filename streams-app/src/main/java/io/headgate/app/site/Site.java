package io.headgate.app.site;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Units;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SolveResult;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * A parsed site file: immutable, and the control law of its kind. Whatever it must remember goes into the
 * {@link Situation}. Timing, screening of readings, modes, overrides and fallback are not its concern.
 */
public interface Site {
    SiteSettings settings();

    List<Sensor> sensors();

    List<Actuator> actuators();

    /** The ids for which it takes demand forecasts. */
    default List<String> demands() {
        return List.of();
    }

    /** The units in which a demand's forecasts are kept. */
    default Units unitsOf(String demand) {
        return Dimension.FLOW;
    }

    /** By demand: the sensor, among the site's, that meters it. The built-in forecaster learns from these. */
    default Map<String, Sensor> meters() {
        return Map.of();
    }

    /** A demand's mean by the site file, for where there is no forecast, or NaN. */
    default double profile(String demand, Instant from, Instant to) {
        return Double.NaN;
    }

    /** How many cycles ahead its plans need forecasts. */
    default int horizonSteps() {
        return 1;
    }

    /** The tariffs whose prices it needs. */
    default List<String> tariffs() {
        return List.of();
    }

    /**
     * Returns the means over a cycle of those demands that have no meter and that a mass balance tells. It is called
     * once for each cycle that has readings, in order, before {@link #observe} and also for cycles long past.
     */
    default Map<String, Double> balanceDemands(Situation situation, Measurements cycle) {
        return Map.of();
    }

    /** A cycle has ended: learn from it, and report indicators. Cycles may have been skipped. */
    void observe(Situation situation);

    /** Builds the case for a decision. It may be asked often while inputs are missing, so it should find that out first. */
    Preparation prepare(Situation situation);

    /** Checks the physics of an answer to the last case, trusting nothing in it. Actuator limits are checked after. */
    Review review(Situation situation, SolveResult result);

    /** Takes a request for water. It must be answered, now or after a decision. */
    default void order(Situation situation, OrderRequest request) {
        situation
                .alerts()
                .notice(
                        "order-refused",
                        request.getOrderId(),
                        Severity.WARNING,
                        "A " + settings().kind() + " site takes no orders. Check the order's site.");
    }

    /** Whether something, such as an order, should not wait for the next cycle's decision. Asked every second. */
    default boolean wantsDecision(Situation situation) {
        return false;
    }

    /** Whether its very first cycle may close before the grace period ends. */
    default boolean canStart(Situation situation) {
        return true;
    }

    /** What a fallback should follow when no plan is stored, if there is something better than the safe values. */
    default Optional<SetPointPlan> standingPlan(Situation situation) {
        return Optional.empty();
    }

    /** No plan could be made, for this reason. Whoever was waiting for one should be told. */
    default void failed(Situation situation, String cause) {}

    /** A simulated plant for this site, for the demo. */
    Plant simulate(long seed);

    Explainer explainer();

    Rehearsal rehearsal();

    /** A one-line summary, then anything that is valid but deserves a second look. */
    List<String> describe();

    sealed interface Preparation {}

    /** A case for a worker to solve. */
    record Ready(CaseFile caseFile) implements Preparation {}

    record Missing(String reason) implements Preparation {
        /** Names the first few of the things that are lacking. */
        public static Missing of(List<String> lacks) {
            return new Missing(lacks.stream()
                    .limit(5)
                    .collect(Collectors.joining("; ", "", lacks.size() > 5 ? "; and more." : ".")));
        }
    }

    /** Nothing needs solving: the site goes on with these set-points. */
    record Unchanged(SetPointPlan plan) implements Preparation {}

    sealed interface Review {}

    /**
     * A plan that holds.
     *
     * @param series for the schedule, as are the {@code orders}
     * @param commit what the site should remember and publish, run only if the plan is used
     */
    record Accepted(SetPointPlan plan, List<PlanSeries> series, List<OrderAnswer> orders, Runnable commit)
            implements Review {}

    record Rejected(String reason) implements Review {}
}
