package io.headgate.app.site;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.stored.Phase;
import io.headgate.app.stored.Progress;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The decision loop: close a cycle's inputs, request a solve, and publish its checked answer or a fallback.
 *
 * <p>Only the cycle that holds the present is ever decided, so a site that was down catches up on state without
 * commanding for the past.
 */
final class Cycles {
    private static final String PART = "progress";

    /** Orders, overrides and edits each ask for a new plan. A cycle makes this many for each of its minutes. */
    private static final int REQUESTS_A_MINUTE = 10;

    private static final Progress NEW =
            new Progress(Telemetry.NEVER, Telemetry.NEVER, Phase.DONE, 0, 0L, Telemetry.NEVER, Telemetry.NEVER);

    private final Situation situation;
    private final Site site;
    private final SiteSettings settings;
    private final Draft draft;
    private final Instant now;
    private final Instant wall;

    Cycles(Situation situation, Site site, Instant wall) {
        this.situation = situation;
        this.site = site;
        this.wall = wall;
        settings = site.settings();
        draft = situation.draft();
        now = situation.time();
    }

    static Progress progress(Draft draft) {
        return draft.load(PART, Progress.class).orElse(NEW);
    }

    /** Drops any open request, whose answer would be for a site or overrides that no longer hold. */
    static void decideAgain(Draft draft) {
        draft.save(
                PART, Progress.newBuilder(progress(draft)).setPhase(Phase.DUE).build());
    }

    /** Gives the inputs of a new or changed site one grace period to arrive. */
    void bePatient() {
        update(progress -> progress.setPatientUntil(now.plus(settings.grace())));
    }

    /** Does whatever the present calls for. */
    void settle() {
        Instant cycle = settings.cycleStart(now);
        Operators.dropOverrides(draft, (asset, override) -> !override.getUntil().isAfter(now));
        if (Operators.state(draft).getUnpublished()) {
            boolean published = new SetPoints(situation, site).republish(settings.validUntil(cycle));
            if (published && progress(draft).getPhase() == Phase.SOLVING) {
                // The open request has a lower id than what was just published, so its answer could not supersede it.
                decideAgain(draft);
            }
        }
        boolean outOfPatience = !now.isBefore(cycle.plus(settings.grace()))
                && !now.isBefore(progress(draft).getPatientUntil());
        if (cycle.isAfter(progress(draft).getCycle())) {
            Instant fresh = Collections.max(List.of(cycle, now.minus(settings.grace())));
            boolean first = progress(draft).getCycle().equals(Telemetry.NEVER);
            if (!outOfPatience
                    && (!Telemetry.allReported(situation, site.sensors(), cycle, fresh)
                            || (first && !site.canStart(situation)))) {
                return;
            }
            close(cycle);
        }
        switch (progress(draft).getPhase()) {
            case DUE, WAITING -> request(outOfPatience);
            case SOLVING -> {
                if (wall.isAfter(progress(draft).getDeadline())) {
                    fail("no solver answered within " + settings.deadline().toSeconds()
                            + " s. Check that workers are running.");
                }
            }
            case DONE -> {
                if (mayRequest() && site.wantsDecision(situation)) {
                    decideAgain(draft);
                    request(outOfPatience);
                }
            }
        }
    }

    private boolean mayRequest() {
        return progress(draft).getRequests() < REQUESTS_A_MINUTE * settings.cycleMinutes();
    }

    private void close(Instant cycle) {
        try {
            new Accounts(situation, site).balanceUntil(cycle);
            new OwnForecasts(situation.at(startFor(cycle))).refresh(site);
            site.observe(situation.at(startFor(cycle)));
        } catch (RuntimeException e) {
            situation
                    .alerts()
                    .notice("internal-error", "", Severity.WARNING, "The last cycle could not be evaluated: " + e);
        }
        update(progress -> progress.setCycle(cycle).setPhase(Phase.DUE).setRequests(0));
    }

    /** A decision that is on time is for its cycle, whatever the seconds it took to gather. A late one is for now. */
    private Instant startFor(Instant cycle) {
        return now.isAfter(cycle.plus(settings.grace()).plus(settings.deadline())) || now.isBefore(cycle) ? now : cycle;
    }

    private void request(boolean outOfPatience) {
        Progress progress = progress(draft);
        if (!mayRequest()) {
            fallBack(
                    new SetPoints(situation, site).nextDecisionId(),
                    now,
                    "the site was changed too often in one cycle.",
                    Phase.DONE);
            return;
        }
        Instant start =
                progress.getRequests() == 0 && progress.getPhase() == Phase.DUE ? startFor(progress.getCycle()) : now;
        Site.Preparation preparation;
        try {
            preparation = site.prepare(situation.at(start));
        } catch (RuntimeException e) {
            preparation = new Site.Missing("the problem could not be built (" + e + ").");
        }
        if (preparation instanceof Site.Ready ready) {
            long id = new SetPoints(situation, site).nextDecisionId();
            new Reasons(situation.at(start), site).noteInputs();
            Instant deadline = wall.plus(settings.deadline());
            draft.publish(new SolveRequest(settings.id(), id, deadline, 0, 1, CaseBytes.pack(ready.caseFile())));
            update(next -> next.setPhase(Phase.SOLVING)
                    .setRequests(progress.getRequests() + 1)
                    .setRequestId(id)
                    .setPlanStart(start)
                    .setDeadline(deadline));
        } else if (preparation instanceof Site.Unchanged unchanged) {
            SetPoints setPoints = new SetPoints(situation.at(start), site);
            long id = setPoints.nextDecisionId();
            setPoints
                    .faultOf(unchanged.plan())
                    .ifPresentOrElse(
                            fault -> fallBack(id, start, "the set-points failed the check: " + fault + ".", Phase.DONE),
                            () -> setPoints.follow(id, unchanged.plan(), settings.validUntil(progress.getCycle())));
            update(next -> next.setPhase(Phase.DONE).setRequests(progress.getRequests() + 1));
        } else if (preparation instanceof Site.Missing missing && outOfPatience) {
            if (progress.getPhase() == Phase.DUE) {
                fallBack(new SetPoints(situation, site).nextDecisionId(), start, missing.reason(), Phase.WAITING);
            } else {
                site.failed(situation, missing.reason());
            }
        }
    }

    /** Takes the first answer to the open request, if it is in time. Any other is a repeat, or has been overtaken. */
    void accept(SolveResult result) {
        Progress progress = progress(draft);
        if (progress.getPhase() != Phase.SOLVING
                || result.getDecisionId() != progress.getRequestId()
                || wall.isAfter(progress.getDeadline())
                || !settings.validUntil(progress.getCycle()).isAfter(now)) {
            return;
        }
        switch (result.getStatus()) {
            case OPTIMAL, FEASIBLE -> review(result, situation.at(progress.getPlanStart()));
            case INFEASIBLE -> fail("no plan meets the limits: " + result.getReason());
            case UNKNOWN, FAILED -> fail("the solver gave no plan: " + result.getReason());
        }
    }

    private void review(SolveResult result, Situation atStart) {
        Site.Review review;
        try {
            review = site.review(atStart, result);
        } catch (RuntimeException e) {
            review = new Site.Rejected("it could not be checked (" + e + ")");
        }
        SetPoints setPoints = new SetPoints(atStart, site);
        if (review instanceof Site.Accepted accepted) {
            review = setPoints
                    .faultOf(accepted.plan())
                    .<Site.Review>map(Site.Rejected::new)
                    .orElse(accepted);
        }
        if (review instanceof Site.Rejected rejected) {
            fail("the solver's plan failed the check: " + rejected.reason() + ".");
        } else if (review instanceof Site.Accepted accepted) {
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
            draft.publish(new Reasons(atStart, site).explain(schedule, result).build());
            setPoints.follow(
                    result.getDecisionId(),
                    accepted.plan(),
                    settings.validUntil(progress(draft).getCycle()));
            accepted.commit().run();
            update(progress -> progress.setPhase(Phase.DONE));
        }
    }

    private void fail(String cause) {
        fallBack(progress(draft).getRequestId(), progress(draft).getPlanStart(), cause, Phase.DONE);
    }

    private void fallBack(long decisionId, Instant start, String cause, Phase next) {
        new SetPoints(situation.at(start), site)
                .fallBack(decisionId, cause, settings.validUntil(progress(draft).getCycle()));
        update(progress -> progress.setPhase(next));
        site.failed(situation, cause);
    }

    private void update(UnaryOperator<Progress.Builder> change) {
        draft.save(PART, change.apply(Progress.newBuilder(progress(draft))).build());
    }
}
