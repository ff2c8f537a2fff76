package io.headgate.app.site;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.stored.DecisionCounter;
import io.headgate.app.stored.Issued;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.OperatorOverride;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.schemas.Mode;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Severity;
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

    static void keepPlan(Draft draft, SetPointPlan plan) {
        draft.save(PLAN, plan);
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
    Optional<String> faultOf(SetPointPlan plan) {
        for (Actuator actuator : site.actuators()) {
            List<Move> moves = plan.getMoves().getOrDefault(actuator.id(), List.of());
            if (moves.isEmpty()) {
                return Optional.of("it has no values for " + quote(actuator.id()));
            }
            for (int step = 0; step < moves.size(); step++) {
                if (!actuator.allows(moves.get(step).getValue())) {
                    return Optional.of(quote(actuator.id()) + " is "
                            + number(moves.get(step).getValue()) + " at step " + step + ", outside "
                            + actuator.range());
                }
            }
            double first = Plans.valueAt(moves, situation.time());
            if (situation
                    .override(actuator.id())
                    .filter(held -> Math.abs(held.getValue() - first) > 1e-9 * (1 + Math.abs(first)))
                    .isPresent()) {
                return Optional.of("it ignores the override of " + quote(actuator.id()));
            }
        }
        return Optional.empty();
    }

    /** Publishes the start of a checked plan, and keeps the rest. */
    void follow(long decisionId, SetPointPlan plan, Instant validUntil) {
        keepPlan(draft, plan);
        publish(new Issued(validFrom(), validUntil, movesNow(plan, validUntil), null, decisionId));
        situation.alerts().clear(FALLBACK_ALERT, "");
    }

    /** Publishes the last good plan's values for this time, or the safe values once that plan has run out. */
    void fallBack(long decisionId, String cause, Instant validUntil) {
        // The site file may have changed since the plan was checked.
        Optional<Map<String, List<Move>>> planned = draft.load(PLAN, SetPointPlan.class)
                .or(() -> site.standingPlan(situation))
                .filter(plan -> plan.getEnd().isAfter(situation.time()))
                .map(plan -> movesNow(plan, validUntil))
                .filter(moves -> site.actuators().stream().allMatch(actuator -> allows(actuator, moves)));
        Map<String, List<Move>> moves = planned.orElseGet(() -> site.actuators().stream()
                .collect(Collectors.toMap(
                        Actuator::id, actuator -> List.of(new Move(situation.time(), actuator.safe())))));
        String reason = (planned.isPresent() ? "Following the last good plan: " : "Holding the safe values: ") + cause;
        publish(new Issued(validFrom(), validUntil, moves, Alerts.cut(reason, LONGEST_REASON), decisionId));
        situation.alerts().raiseAgain(FALLBACK_ALERT, "", Severity.CRITICAL, reason);
    }

    private Map<String, List<Move>> movesNow(SetPointPlan plan, Instant validUntil) {
        Map<String, List<Move>> now = new TreeMap<>();
        plan.getMoves()
                .forEach((asset, moves) -> now.put(
                        asset,
                        Plans.between(moves, situation.time(), plan.getTimed() ? validUntil : situation.time())));
        return now;
    }

    private static boolean allows(Actuator actuator, Map<String, List<Move>> all) {
        List<Move> moves = all.getOrDefault(actuator.id(), List.of());
        return !moves.isEmpty() && moves.stream().allMatch(move -> actuator.allows(move.getValue()));
    }

    /** Makes a new mode or override take effect at once, without waiting for a solve. Returns whether it published. */
    boolean republish(Instant validUntil) {
        Issued current = issued(draft)
                .filter(issued -> issued.getValidUntil().isAfter(situation.time()))
                .orElse(new Issued(situation.time(), validUntil, Map.of(), null, 0L));
        boolean anything = !current.getMoves().isEmpty()
                || !Operators.state(draft).getOverrides().isEmpty();
        if (anything) {
            publish(Issued.newBuilder(current)
                    .setDecisionId(nextDecisionId())
                    .setValidFrom(validFrom())
                    .build());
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

    private void publish(Issued issued) {
        draft.save(ISSUED, issued);
        Operators.markPublished(draft);
        Mode mode = Operators.state(draft).getAutomatic() ? Mode.AUTOMATIC : Mode.ADVISORY;
        for (Actuator actuator : site.actuators()) {
            SetPoint.Builder setPoint = SetPoint.newBuilder()
                    .setSite(site.settings().id())
                    .setDecisionId(issued.getDecisionId())
                    .setAsset(actuator.id())
                    .setUnit(actuator.units().unit())
                    .setMode(mode);
            OperatorOverride override = situation.override(actuator.id()).orElse(null);
            if (override != null) {
                String by = override.getOperator().isEmpty() ? "" : " by " + override.getOperator();
                draft.publish(setPoint.setValue(override.getValue())
                        .setOrigin(Origin.OPERATOR)
                        .setReason("Held" + by + " until " + override.getUntil() + ".")
                        .setValidFrom(issued.getValidFrom())
                        .setValidUntil(Collections.min(List.of(issued.getValidUntil(), override.getUntil())))
                        .build());
            } else if (allows(actuator, issued.getMoves())) {
                setPoint.setOrigin(issued.getFallbackReason() == null ? Origin.SOLVER : Origin.FALLBACK)
                        .setReason(requireNonNullElse(issued.getFallbackReason(), ""));
                List<Move> moves = Plans.between(
                        requireNonNull(issued.getMoves().get(actuator.id())),
                        issued.getValidFrom(),
                        issued.getValidUntil());
                for (int i = 0; i < moves.size(); i++) {
                    draft.publish(setPoint.setValue(moves.get(i).getValue())
                            .setValidFrom(moves.get(i).getTime())
                            .setValidUntil(
                                    i + 1 < moves.size() ? moves.get(i + 1).getTime() : issued.getValidUntil())
                            .build());
                }
            }
        }
    }
}
