package io.headgate.app.backtest;

import io.headgate.app.recording.Scratch;
import io.headgate.app.site.Site;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.app.site.plant.Service;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Keeps one controller's score, step by step, in bounded memory. */
final class Ledger implements Consumer<SpecificRecord> {
    private static final int MOST_BROKEN_RULES = 20;

    private final BacktestModel model;
    private final Duration cycle;
    private final Period period;
    private final Optional<LiveAgreement> agreement;
    private final StepLog log;
    private final Traces traces;
    private final Incidents incidents = new Incidents();
    private final Map<String, String> brokenRules = new LinkedHashMap<>();
    private boolean scoresReports = true;
    private boolean billed;
    private Map<String, Double> kpis = Map.of();
    private Instant reportedAt = Instant.MIN;
    private double stored = Double.NaN;
    private long lastDecision;
    private long lastFallback;
    private long decisions;
    private long fallbacks;
    private String firstFallback = "";
    private Optional<Service> service = Optional.empty();

    /** With an {@code agreement}, it compares the set-points with the live ones. */
    Ledger(Site site, Period period, Scratch scratch, Optional<LiveAgreement> agreement) {
        this.period = period;
        this.agreement = agreement;
        model = site.backtest();
        cycle = site.settings().cycle();
        log = new StepLog(scratch);
        traces = new Traces(period, site.settings());
    }

    /** From now on the steps come through {@link #add}, and the site's own indicators are only kept. */
    void ignoreReportsForScoring() {
        scoresReports = false;
    }

    @Override
    public void accept(SpecificRecord output) {
        if (output instanceof SetPoint setPoint && period.holds(setPoint.getValidFrom())) {
            count(setPoint);
        } else if (output instanceof Alert alert && isBrokenRule(alert) && brokenRules.size() < MOST_BROKEN_RULES) {
            brokenRules.putIfAbsent(alert.getSubject(), alert.getMessage());
        } else if (output instanceof KpiReport report && !report.getTime().isAfter(period.to())) {
            Map<String, Double> before = kpis;
            Map<String, Double> now = new LinkedHashMap<>();
            report.getValues().forEach(kpi -> now.put(kpi.getName(), kpi.getValue()));
            kpis = now;
            if (scoresReports) {
                addReported(
                        report.getTime(),
                        model.score(
                                name -> before.getOrDefault(name, Double.NaN),
                                name -> now.getOrDefault(name, Double.NaN)));
            }
        }
    }

    private boolean isBrokenRule(Alert alert) {
        return alert.getCode().equals("rule-broken")
                && alert.getState() != AlertState.CLEARED
                && alert.getTime().isAfter(period.from())
                && !alert.getTime().isAfter(period.to());
    }

    private void count(SetPoint setPoint) {
        decisions += setPoint.getDecisionId() == lastDecision ? 0 : 1;
        lastDecision = setPoint.getDecisionId();
        if (setPoint.getOrigin() == Origin.FALLBACK && lastFallback != lastDecision) {
            lastFallback = lastDecision;
            firstFallback = fallbacks++ == 0 ? setPoint.getValidFrom() + ": " + setPoint.getReason() : firstFallback;
        }
        agreement.ifPresent(live -> live.add(setPoint));
    }

    /** A step is told by two reports in a row, since the water taken in it is the difference of what they say is stored. */
    private void addReported(Instant end, BacktestModel.Step step) {
        double taken = stored - step.stored();
        boolean follows = taken == 0 || !reportedAt.isBefore(end.minus(cycle));
        stored = step.stored();
        reportedAt = end;
        if (follows
                && end.isAfter(period.from())
                && Double.isFinite(step.cost() + step.risk() + taken + step.throughput())) {
            log.add(
                    end,
                    new StepLog.Sums(
                            1,
                            step.cost(),
                            Math.abs(step.cost()),
                            step.risk(),
                            0,
                            taken,
                            step.throughput(),
                            ScoredStep.Bill.NONE));
            traces.add(end, step.cost(), step.stored());
        }
    }

    /** Adds a step that the plant or the record has scored. */
    void add(Instant end, ScoredStep step) {
        log.add(
                end,
                new StepLog.Sums(
                        1,
                        step.cost(),
                        Math.abs(step.cost()),
                        step.risk(),
                        step.storageCharge(),
                        step.taken(),
                        step.throughput(),
                        step.bill().orElse(ScoredStep.Bill.NONE)));
        billed |= step.bill().isPresent();
        traces.add(end, step);
        step.stores().forEach(store -> incidents.add(end, store));
    }

    /** Notes how the plant served its customers over the whole run. */
    void add(Service given) {
        service = Optional.of(given);
    }

    Incidents incidents() {
        return incidents;
    }

    Run finish(String name, double seconds) {
        log.finish();
        return new Run(
                name,
                decisions,
                fallbacks,
                firstFallback,
                kpis,
                agreement.map(LiveAgreement::result).orElse(null),
                seconds,
                log,
                traces,
                incidents.all(),
                service,
                billed,
                List.copyOf(brokenRules.values()));
    }

    /** What one controller did, before it is set beside the others. It is {@code billed} if a tariff is more than a price. */
    record Run(
            String name,
            long decisions,
            long fallbacks,
            String firstFallback,
            Map<String, Double> kpis,
            Outcome.@Nullable Agreement agreement,
            double seconds,
            StepLog steps,
            Traces traces,
            List<Outcome.Incident> incidents,
            Optional<Service> service,
            boolean billed,
            List<String> brokenRules) {}
}
