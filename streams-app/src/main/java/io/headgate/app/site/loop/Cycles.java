package io.headgate.app.site.loop;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.Site;
import io.headgate.app.site.actuate.Operators;
import io.headgate.app.site.actuate.SetPoints;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.DecisionReasons;
import io.headgate.app.site.forecast.OwnForecasts;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.measure.Telemetry;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.state.CycleProgress;
import io.headgate.app.site.state.Faults;
import io.headgate.app.site.state.Moment;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.Phase;
import io.headgate.app.stored.Progress;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * The decision loop: close a cycle's inputs, request a solve, and publish its checked answer or a fallback.
 *
 * <p>Only the cycle that holds the present is ever decided, so a site that was down catches up on state without
 * commanding for the past.
 */
final class Cycles {

    /** Orders, overrides and edits each ask for a new plan. A cycle makes this many for each of its minutes. */
    private static final int REQUESTS_A_MINUTE = 10;

    private final SiteContext context;
    private final Site site;
    private final ControlLaw law;
    private final SiteSettings settings;
    private final StateTransaction transaction;
    private final Instant now;
    private final Instant wall;
    private final Function<CaseFile, ByteBuffer> packer;

    Cycles(SiteContext context, Site site, Instant wall, Function<CaseFile, ByteBuffer> packer) {
        this.packer = packer;
        this.context = context;
        this.site = site;
        this.wall = wall;
        law = site.control();
        settings = site.settings();
        transaction = context.transaction();
        now = context.time();
    }

    /** Gives the inputs of a new or changed site one grace period to arrive. */
    void bePatient() {
        update(progress -> progress.setPatientUntil(now.plus(settings.grace())));
    }

    /** Does whatever the present calls for. */
    void settle() {
        Instant cycle = settings.cycleStart(now);
        Operators.dropOverrides(
                transaction, (asset, override) -> !override.getUntil().isAfter(now));
        if (Operators.state(transaction).getUnpublished()) {
            boolean published = new SetPoints(context, site).republish(settings.validUntil(cycle));
            if (published && CycleProgress.of(transaction).getPhase() == Phase.SOLVING) {
                // The open request has a lower id than what was just published, so its answer could not supersede it.
                CycleProgress.decideAgain(transaction);
            }
        }
        boolean outOfPatience = !now.isBefore(cycle.plus(settings.grace()))
                && !now.isBefore(CycleProgress.of(transaction).getPatientUntil());
        if (cycle.isAfter(CycleProgress.of(transaction).getCycle())) {
            Instant fresh = Collections.max(List.of(cycle, now.minus(settings.grace())));
            boolean first = CycleProgress.of(transaction).getCycle().equals(Moment.NEVER);
            if (!outOfPatience
                    && (!Telemetry.allReported(context, new IdleGauges(context, site).awaited(cycle), cycle, fresh)
                            || (first && !law.canStart(context)))) {
                return;
            }
            close(cycle);
        }
        switch (CycleProgress.of(transaction).getPhase()) {
            case DUE, WAITING -> request(outOfPatience);
            case SOLVING -> {
                if (wall.isAfter(CycleProgress.of(transaction).getDeadline())) {
                    fail("no solver answered within " + settings.deadline().toSeconds()
                            + " s. Check that workers are running.");
                }
            }
            case DONE -> {
                if (mayRequest() && law.wantsDecision(context)) {
                    CycleProgress.decideAgain(transaction);
                    request(outOfPatience);
                }
            }
        }
    }

    private boolean mayRequest() {
        return CycleProgress.of(transaction).getRequests() < REQUESTS_A_MINUTE * settings.cycleMinutes();
    }

    private void close(Instant cycle) {
        new IdleGauges(context, site).standIn(startFor(cycle));
        new WaterAccounts(context, site).balanceUntil(cycle);
        SiteContext atStart = context.at(startFor(cycle));
        Faults.guarding(context, "The demand could not be forecast", () -> new OwnForecasts(atStart).refresh(site));
        Faults.guarding(context, "The last cycle could not be evaluated", () -> law.observe(atStart));
        update(progress -> progress.setCycle(cycle).setPhase(Phase.DUE).setRequests(0));
    }

    /** A decision that is on time is for its cycle, whatever the seconds it took to gather. A late one is for now. */
    private Instant startFor(Instant cycle) {
        return now.isAfter(cycle.plus(settings.grace()).plus(settings.deadline())) || now.isBefore(cycle) ? now : cycle;
    }

    private void request(boolean outOfPatience) {
        Progress progress = CycleProgress.of(transaction);
        if (!mayRequest()) {
            fallBack(
                    new SetPoints(context, site).nextDecisionId(),
                    now,
                    "the site was changed too often in one cycle.",
                    Phase.DONE);
            return;
        }
        Instant start =
                progress.getRequests() == 0 && progress.getPhase() == Phase.DUE ? startFor(progress.getCycle()) : now;
        new IdleGauges(context, site).standIn(start);
        ControlLaw.Preparation preparation = transaction.attempt(
                () -> law.prepare(context.at(start)),
                fault -> new ControlLaw.Missing("the problem could not be built (" + fault + ")."));
        if (preparation instanceof ControlLaw.Ready ready) {
            long id = new SetPoints(context, site).nextDecisionId();
            new DecisionReasons(context.at(start), site, site.explainer()).noteInputs();
            Instant deadline = wall.plus(settings.deadline());
            transaction.publish(new SolveRequest(settings.id(), id, deadline, 0, 1, packer.apply(ready.caseFile())));
            update(next -> next.setPhase(Phase.SOLVING)
                    .setRequests(progress.getRequests() + 1)
                    .setRequestId(id)
                    .setPlanStart(start)
                    .setDeadline(deadline));
        } else if (preparation instanceof ControlLaw.Unchanged unchanged) {
            SetPoints setPoints = new SetPoints(context.at(start), site);
            long id = setPoints.nextDecisionId();
            setPoints
                    .faultOf(unchanged.plan())
                    .ifPresentOrElse(
                            fault -> fallBack(id, start, "the set-points failed the check: " + fault + ".", Phase.DONE),
                            () -> setPoints.follow(
                                    id,
                                    unchanged.plan(),
                                    site.rules(context),
                                    settings.validUntil(progress.getCycle())));
            update(next -> next.setPhase(Phase.DONE).setRequests(progress.getRequests() + 1));
        } else if (preparation instanceof ControlLaw.Missing missing && outOfPatience) {
            if (progress.getPhase() == Phase.DUE) {
                fallBack(new SetPoints(context, site).nextDecisionId(), start, missing.reason(), Phase.WAITING);
            } else {
                law.failed(context, missing.reason());
            }
        }
    }

    /** Takes the first answer to the open request, if it is in time. Any other is a repeat, or has been overtaken. */
    void accept(SolveResult result) {
        Progress progress = CycleProgress.of(transaction);
        if (progress.getPhase() != Phase.SOLVING
                || result.getDecisionId() != progress.getRequestId()
                || wall.isAfter(progress.getDeadline())
                || !settings.validUntil(progress.getCycle()).isAfter(now)) {
            return;
        }
        switch (result.getStatus()) {
            case OPTIMAL, FEASIBLE -> review(result, context.at(progress.getPlanStart()));
            case INFEASIBLE -> fail("no plan meets the limits: " + result.getReason());
            case UNKNOWN, FAILED -> fail("the solver gave no plan: " + result.getReason());
        }
    }

    private void review(SolveResult result, SiteContext atStart) {
        ControlLaw.Review review = transaction.attempt(
                () -> law.review(atStart, result),
                fault -> new ControlLaw.Rejected("it could not be checked (" + fault + ")"));
        SetPoints setPoints = new SetPoints(atStart, site);
        if (review instanceof ControlLaw.Accepted accepted) {
            review = setPoints
                    .faultOf(accepted.plan())
                    .<ControlLaw.Review>map(ControlLaw.Rejected::new)
                    .orElse(accepted);
        }
        if (review instanceof ControlLaw.Rejected rejected) {
            fail("the solver's plan failed the check: " + rejected.reason() + ".");
        } else if (review instanceof ControlLaw.Accepted accepted) {
            Schedule.Builder schedule = Schedule.newBuilder()
                    .setSite(settings.id())
                    .setDecisionId(result.getDecisionId())
                    .setKind(settings.kind())
                    .setStart(atStart.time())
                    .setStepMinutes(settings.cycleMinutes())
                    .setStatus(result.getStatus())
                    .setObjective(requireNonNullElse(result.getObjective(), Double.NaN))
                    .setBound(result.getBound())
                    .setScenarios(result.getScenarios())
                    .setSolveSeconds(result.getSolveSeconds())
                    .setSeries(accepted.series())
                    .setOrders(accepted.orders());
            transaction.publish(new DecisionReasons(atStart, site, site.explainer())
                    .explain(schedule, result)
                    .build());
            setPoints.follow(
                    result.getDecisionId(),
                    accepted.plan(),
                    site.rules(context),
                    settings.validUntil(CycleProgress.of(transaction).getCycle()));
            accepted.commit().run();
            update(progress -> progress.setPhase(Phase.DONE));
        }
    }

    private void fail(String cause) {
        fallBack(
                CycleProgress.of(transaction).getRequestId(),
                CycleProgress.of(transaction).getPlanStart(),
                cause,
                Phase.DONE);
    }

    private void fallBack(long decisionId, Instant start, String cause, Phase next) {
        new SetPoints(context.at(start), site)
                .fallBack(
                        decisionId,
                        cause,
                        () -> law.standingPlan(context.at(start)),
                        transaction.attempt(() -> law.trustsLastPlan(context.at(start)), fault -> false),
                        site.rules(context),
                        settings.validUntil(CycleProgress.of(transaction).getCycle()));
        update(progress -> progress.setPhase(next));
        law.failed(context, cause);
    }

    private void update(UnaryOperator<Progress.Builder> change) {
        CycleProgress.update(transaction, change);
    }
}
