package io.headgate.app.site;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.stored.DecisionCounter;
import io.headgate.app.stored.Issued;
import io.headgate.app.stored.OperatorOverride;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.schemas.Mode;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Severity;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The only way out to a plant: checks plans against the actuators, applies overrides and the mode, and falls back. */
final class SetPoints {
    static final String COUNTER = "counter";
    static final String FALLBACK_ALERT = "fallback";

    private static final String ISSUED = "issued";
    private static final String PLAN = "plan";
    private static final int LONGEST_REASON = 400;

    private final Situation situation;
    private final Site site;
    private final Draft draft;

    SetPoints(Situation situation, Site site) {
        this.situation = situation;
        this.site = site;
        draft = situation.draft();
    }

    static Optional<Issued> issued(Draft draft) {
        return draft.load(ISSUED, Issued.class);
    }

    static void forgetPlan(Draft draft) {
        draft.delete(PLAN);
    }

    long nextDecisionId() {
        long id = draft.load(COUNTER, DecisionCounter.class)
                        .map(DecisionCounter::getLast)
                        .orElse(0L)
                + 1;
        draft.save(COUNTER, new DecisionCounter(id));
        return id;
    }

    /** Why these set-points, from the situation's time on, may not be used; empty if they may. */
    Optional<String> faultOf(Map<String, List<Double>> plan) {
        for (Actuator actuator : site.actuators()) {
            List<Double> values = plan.getOrDefault(actuator.id(), List.of());
            if (values.isEmpty()) {
                return Optional.of("it has no values for " + quote(actuator.id()));
            }
            for (int step = 0; step < values.size(); step++) {
                if (!actuator.allows(values.get(step))) {
                    return Optional.of(quote(actuator.id()) + " is " + number(values.get(step)) + " at step " + step
                            + ", outside " + actuator.range());
                }
            }
            double first = values.get(0);
            if (situation
                    .override(actuator.id())
                    .filter(held -> Math.abs(held.getValue() - first) > 1e-9 * (1 + Math.abs(first)))
                    .isPresent()) {
                return Optional.of("it ignores the override of " + quote(actuator.id()));
            }
        }
        return Optional.empty();
    }

    /** Publishes the first step of a checked plan that starts at the situation's time, and keeps the rest. */
    void follow(long decisionId, Map<String, List<Double>> plan, Instant validUntil) {
        draft.save(PLAN, new SetPointPlan(situation.time(), site.settings().cycleMinutes(), plan));
        Map<String, Double> values = new TreeMap<>();
        plan.forEach((asset, steps) -> values.put(asset, steps.get(0)));
        publish(decisionId, new Issued(validFrom(), validUntil, values, null));
        situation.alerts().clear(FALLBACK_ALERT, "");
    }

    /** Publishes the last good plan's values for this time, or the safe values once that plan has run out. */
    void fallBack(long decisionId, String cause, Instant validUntil) {
        Optional<Map<String, Double>> planned =
                draft.load(PLAN, SetPointPlan.class).flatMap(this::valuesNow);
        Map<String, Double> values = planned.orElseGet(
                () -> site.actuators().stream().collect(Collectors.toMap(Actuator::id, Actuator::safe)));
        String reason = (planned.isPresent() ? "Following the last good plan: " : "Holding the safe values: ") + cause;
        publish(decisionId, new Issued(validFrom(), validUntil, values, Alerts.cut(reason, LONGEST_REASON)));
        situation.alerts().raiseAgain(FALLBACK_ALERT, "", Severity.CRITICAL, reason);
    }

    private Optional<Map<String, Double>> valuesNow(SetPointPlan plan) {
        long step = Duration.between(plan.getStart(), situation.time()).toMinutes() / plan.getStepMinutes();
        Map<String, Double> values = new TreeMap<>();
        for (Actuator actuator : site.actuators()) {
            List<Double> steps = plan.getValues().getOrDefault(actuator.id(), List.of());
            // The site file may have changed since the plan was checked.
            if (step < 0 || step >= steps.size() || !actuator.allows(steps.get((int) step))) {
                return Optional.empty();
            }
            values.put(actuator.id(), steps.get((int) step));
        }
        return Optional.of(values);
    }

    /** Makes a new mode or override take effect at once, without waiting for a solve. Returns whether it published. */
    boolean republish(Instant validUntil) {
        Issued current = issued(draft)
                .filter(issued -> issued.getValidUntil().isAfter(situation.time()))
                .orElse(new Issued(situation.time(), validUntil, Map.of(), null));
        boolean anything = !current.getValues().isEmpty()
                || !Operators.state(draft).getOverrides().isEmpty();
        if (anything) {
            publish(
                    nextDecisionId(),
                    Issued.newBuilder(current).setValidFrom(validFrom()).build());
        }
        Operators.markPublished(draft);
        return anything;
    }

    /** A later decision never starts before an earlier one. */
    private Instant validFrom() {
        return issued(draft)
                .map(Issued::getValidFrom)
                .filter(situation.time()::isBefore)
                .orElse(situation.time());
    }

    private void publish(long decisionId, Issued issued) {
        draft.save(ISSUED, issued);
        Operators.markPublished(draft);
        Mode mode = Operators.state(draft).getAutomatic() ? Mode.AUTOMATIC : Mode.ADVISORY;
        for (Actuator actuator : site.actuators()) {
            SetPoint.Builder setPoint = SetPoint.newBuilder()
                    .setSite(site.settings().id())
                    .setDecisionId(decisionId)
                    .setAsset(actuator.id())
                    .setUnit(actuator.dimension().unit())
                    .setValidFrom(issued.getValidFrom())
                    .setValidUntil(issued.getValidUntil())
                    .setMode(mode);
            OperatorOverride override = situation.override(actuator.id()).orElse(null);
            Double value = issued.getValues().get(actuator.id());
            if (override != null) {
                String by = override.getOperator().isEmpty() ? "" : " by " + override.getOperator();
                setPoint.setValue(override.getValue())
                        .setOrigin(Origin.OPERATOR)
                        .setReason("Held" + by + " until " + override.getUntil() + ".")
                        .setValidUntil(Collections.min(List.of(issued.getValidUntil(), override.getUntil())));
            } else if (value != null && actuator.allows(value)) {
                setPoint.setValue(value)
                        .setOrigin(issued.getFallbackReason() == null ? Origin.SOLVER : Origin.FALLBACK)
                        .setReason(requireNonNullElse(issued.getFallbackReason(), ""));
            } else {
                continue;
            }
            draft.publish(setPoint.build());
        }
    }
}
