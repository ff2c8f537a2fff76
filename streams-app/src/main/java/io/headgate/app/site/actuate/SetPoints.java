package io.headgate.app.site.actuate;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.site.state.Alerts;
import io.headgate.app.site.state.Moment;
import io.headgate.app.site.state.StateTransaction;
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
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The only way out to a plant: checks plans against the actuators, applies overrides and the mode, and falls back. */
public final class SetPoints {
    public static final String COUNTER = "counter";
    public static final String FALLBACK_ALERT = "fallback";

    private static final String ISSUED = "issued";
    private static final String PLAN = "plan";
    private static final int LONGEST_REASON = 400;

    private final Moment moment;
    private final SiteLayout site;
    private final StateTransaction transaction;

    public SetPoints(Moment moment, SiteLayout site) {
        this.moment = moment;
        this.site = site;
        transaction = moment.transaction();
    }

    public static Optional<Issued> issued(StateTransaction transaction) {
        return transaction.load(ISSUED, Issued.class);
    }

    /** The last good plan, unless an override has made it void. */
    public static Optional<SetPointPlan> plan(StateTransaction transaction) {
        return transaction.load(PLAN, SetPointPlan.class);
    }

    static void forgetPlan(StateTransaction transaction) {
        transaction.delete(PLAN);
    }

    public static void keepPlan(StateTransaction transaction, SetPointPlan plan) {
        transaction.save(PLAN, plan);
    }

    public long nextDecisionId() {
        long id = transaction
                        .load(COUNTER, DecisionCounter.class)
                        .map(DecisionCounter::getLast)
                        .orElse(0L)
                + 1;
        transaction.save(COUNTER, new DecisionCounter(id));
        return id;
    }

    /** Why these set-points, from the moment's time on, may not be used; empty if they may. */
    public Optional<String> faultOf(SetPointPlan plan) {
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
            double first = Plans.valueAt(moves, moment.time());
            if (Operators.overrideOf(transaction, actuator.id())
                    .filter(held -> Math.abs(held.getValue() - first) > 1e-9 * (1 + Math.abs(first)))
                    .isPresent()) {
                return Optional.of("it ignores the override of " + quote(actuator.id()));
            }
        }
        return Optional.empty();
    }

    /** Publishes the start of a checked plan, and keeps the rest. */
    public void follow(long decisionId, SetPointPlan plan, OperatingRules rules, Instant validUntil) {
        keepPlan(transaction, plan);
        publish(new Issued(
                validFrom(),
                validUntil,
                stopped(movesNow(plan, validUntil), rules, validUntil),
                null,
                decisionId,
                List.of()));
        moment.alerts().clear(FALLBACK_ALERT, "");
    }

    /**
     * Publishes the last good plan's values for this time, or the safe values once that plan has run out. An actuator that
     * then has no declared safe value is handed back to the PLC, as it is at once if the plan is not {@code trusted}.
     * One that the rules stop in this cycle is not handed back, and stands still for as long as they say.
     */
    public void fallBack(
            long decisionId,
            String cause,
            Supplier<Optional<SetPointPlan>> standingPlan,
            boolean trusted,
            OperatingRules rules,
            Instant validUntil) {
        // The site file may have changed since the plan was checked.
        Optional<Map<String, List<Move>>> planned = plan(transaction)
                .or(standingPlan)
                .filter(plan -> plan.getEnd().isAfter(moment.time()))
                .map(plan -> movesNow(plan, validUntil))
                .filter(moves -> site.actuators().stream().allMatch(actuator -> allows(actuator, moves)));
        Map<String, List<Move>> moves = planned.orElseGet(() -> site.actuators().stream()
                .collect(Collectors.toMap(
                        Actuator::id, actuator -> List.of(new Move(moment.time(), actuator.resting())))));
        Set<String> stopping = rules.stops(new TimeSpan(
                        moment.time(),
                        site.settings()
                                .cycleStart(moment.time())
                                .plus(site.settings().cycle())))
                .keySet();
        List<String> handedBack = site.actuators().stream()
                .filter(actuator -> !actuator.safeDeclared() && (planned.isEmpty() || !trusted))
                .map(Actuator::id)
                .filter(id -> Operators.overrideOf(transaction, id).isEmpty() && !stopping.contains(id))
                .toList();
        String reason = (!handedBack.isEmpty()
                        ? "Handed back to the PLC: "
                        : planned.isPresent() ? "Following the last good plan: " : "Holding the safe values: ")
                + cause;
        publish(new Issued(
                validFrom(),
                validUntil,
                stopped(moves, rules, validUntil),
                Alerts.cut(reason, LONGEST_REASON),
                decisionId,
                handedBack));
        moment.alerts().raiseAgain(FALLBACK_ALERT, "", Severity.CRITICAL, reason);
    }

    private Map<String, List<Move>> movesNow(SetPointPlan plan, Instant validUntil) {
        Map<String, List<Move>> now = new TreeMap<>();
        plan.getMoves()
                .forEach((asset, moves) -> now.put(
                        asset, Plans.between(moves, moment.time(), plan.getTimed() ? validUntil : moment.time())));
        return now;
    }

    private Map<String, List<Move>> stopped(Map<String, List<Move>> moves, OperatingRules rules, Instant validUntil) {
        TimeSpan time = new TimeSpan(moment.time(), validUntil);
        Map<String, List<Move>> stopped = new TreeMap<>(moves);
        rules.stops(time)
                .forEach((asset, stops) ->
                        stopped.computeIfPresent(asset, (same, planned) -> Plans.stopped(planned, stops, time)));
        return stopped;
    }

    private static boolean allows(Actuator actuator, Map<String, List<Move>> all) {
        List<Move> moves = all.getOrDefault(actuator.id(), List.of());
        return !moves.isEmpty() && moves.stream().allMatch(move -> actuator.allows(move.getValue()));
    }

    /** Makes a new mode or override take effect at once, without waiting for a solve. Returns whether it published. */
    public boolean republish(Instant validUntil) {
        Issued current = issued(transaction)
                .filter(issued -> issued.getValidUntil().isAfter(moment.time()))
                .orElse(new Issued(moment.time(), validUntil, Map.of(), null, 0L, List.of()));
        boolean anything = !current.getMoves().isEmpty()
                || !Operators.state(transaction).getOverrides().isEmpty();
        if (anything) {
            publish(Issued.newBuilder(current)
                    .setDecisionId(nextDecisionId())
                    .setValidFrom(validFrom())
                    .build());
        }
        Operators.markPublished(transaction);
        return anything;
    }

    /** A later decision never starts before an earlier one. */
    private Instant validFrom() {
        return issued(transaction)
                .map(Issued::getValidFrom)
                .filter(moment.time()::isBefore)
                .orElse(moment.time());
    }

    private void publish(Issued issued) {
        transaction.save(ISSUED, issued);
        Operators.markPublished(transaction);
        Mode mode = Operators.state(transaction).getAutomatic() ? Mode.AUTOMATIC : Mode.ADVISORY;
        List<SetPoint> setPoints = new ArrayList<>();
        for (Actuator actuator : site.actuators()) {
            SetPoint.Builder setPoint = SetPoint.newBuilder()
                    .setSite(site.settings().id())
                    .setDecisionId(issued.getDecisionId())
                    .setAsset(actuator.id())
                    .setUnit(actuator.units().unit())
                    .setMode(mode);
            OperatorOverride override =
                    Operators.overrideOf(transaction, actuator.id()).orElse(null);
            if (override != null) {
                String by = override.getOperator().isEmpty() ? "" : " by " + override.getOperator();
                setPoints.add(setPoint.setValue(override.getValue())
                        .setOrigin(Origin.OPERATOR)
                        .setReason("Held" + by + " until " + override.getUntil() + ".")
                        .setValidFrom(issued.getValidFrom())
                        .setValidUntil(Collections.min(List.of(issued.getValidUntil(), override.getUntil())))
                        .build());
            } else if (allows(actuator, issued.getMoves())) {
                setPoint.setMode(issued.getHandedBack().contains(actuator.id()) ? Mode.ADVISORY : mode)
                        .setOrigin(issued.getFallbackReason() == null ? Origin.SOLVER : Origin.FALLBACK)
                        .setReason(requireNonNullElse(issued.getFallbackReason(), ""));
                List<Move> moves = Plans.between(
                        requireNonNull(issued.getMoves().get(actuator.id())),
                        issued.getValidFrom(),
                        issued.getValidUntil());
                for (int i = 0; i < moves.size(); i++) {
                    setPoints.add(setPoint.setValue(moves.get(i).getValue())
                            .setValidFrom(moves.get(i).getTime())
                            .setValidUntil(
                                    i + 1 < moves.size() ? moves.get(i + 1).getTime() : issued.getValidUntil())
                            .build());
                }
            }
        }
        setPoints.forEach(transaction::publish);
        Following.note(moment, site, issued.getValidFrom(), setPoints);
    }
}
