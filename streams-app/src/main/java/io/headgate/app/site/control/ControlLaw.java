package io.headgate.app.site.control;

import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SolveResult;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * How a kind of site decides. It keeps nothing itself: whatever it must remember goes into the {@link SiteContext}. Timing,
 * screening of readings, modes, overrides and fallback are not its concern.
 *
 * <p>If a method throws, all that it saved or published is undone.
 */
public interface ControlLaw {
    /**
     * Returns the means over a cycle of those demands that have no meter and that a mass balance tells. It is called
     * once for each cycle that has readings, in order, before {@link #observe} and also for cycles long past.
     */
    default Map<String, Double> balanceDemands(SiteContext context, Measurements cycle) {
        return Map.of();
    }

    /** A cycle has ended: learn from it, and report indicators. Cycles may have been skipped. */
    void observe(SiteContext context);

    /** Builds the case for a decision. It may be asked often while inputs are missing, so it should find that out first. */
    Preparation prepare(SiteContext context);

    /** Checks the physics of an answer to the last case, trusting nothing in it. Actuator limits are checked after. */
    Review review(SiteContext context, SolveResult result);

    /** Takes a request for water. It must be answered, now or after a decision. */
    default void order(SiteContext context, OrderRequest request) {
        context.alerts()
                .notice(
                        "order-refused",
                        request.getOrderId(),
                        Severity.WARNING,
                        "A " + context.settings().kind() + " site takes no orders. Check the order's site.");
    }

    /** Whether something, such as an order, should not wait for the next cycle's decision. Asked every second. */
    default boolean wantsDecision(SiteContext context) {
        return false;
    }

    /** Whether its very first cycle may close before the grace period ends. */
    default boolean canStart(SiteContext context) {
        return true;
    }

    /** What a fallback should follow when no plan is stored, if there is something better than the safe values. */
    default Optional<SetPointPlan> standingPlan(SiteContext context) {
        return Optional.empty();
    }

    /** Whether the rest of the last plan is still better for the plant than its PLC's own control. */
    default boolean trustsLastPlan(SiteContext context) {
        return true;
    }

    /** The actuators that are known not to take set-points now, and for which an alert of the kind's own says why. */
    default Set<String> unavailable(SiteContext context) {
        return Set.of();
    }

    /** No plan could be made, for this reason. Whoever was waiting for one should be told. */
    default void failed(SiteContext context, String cause) {}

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
