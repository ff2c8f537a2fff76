package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Terms;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Follows how far each operating rule is met, and tells plans what is left to meet. */
record SiteRules(NetworkFile file, SiteContext context) {
    /** A cycle has ended, and the site's estimate of it is stored. */
    void observe(NetworkEstimate before, NetworkEstimate now) {
        RuleAlerts broken = RuleAlerts.broken(context);
        RuleAlerts atRisk = RuleAlerts.atRisk(context);
        Map<String, Double> flows = knownFlows(now);
        new SourceLimits(file, context).observe(flows, broken, atRisk);
        new TankSwings(file, context).observe(now, broken);
        if (before.getTime().isBefore(now.getTime())) {
            TimeSpan cycle = new TimeSpan(
                    file.settings()
                            .cycleStart(now.getTime())
                            .minus(file.settings().cycle()),
                    now.getTime());
            new Stoppages(file, context).observe(cycle, broken);
            new PowerLimits(file, context).observe(cycle, flows, broken);
        }
        broken.publish();
        atRisk.publish();
    }

    /** A flow model takes a link without a meter to follow its set-points, which counts only while they reach the plant. */
    private Map<String, Double> knownFlows(NetworkEstimate estimate) {
        Map<String, Double> flows = new TreeMap<>(estimate.getFlows());
        if (file.hydraulics().isEmpty() && !context.isInControl()) {
            file.links().values().stream()
                    .filter(link ->
                            Double.isNaN(context.meanReading(link.sensor().tag())))
                    .forEach(link -> flows.remove(link.id()));
        }
        return flows;
    }

    Terms terms(int steps) {
        Horizon horizon = Horizon.of(context, steps);
        Stoppages stoppages = new Stoppages(file, context);
        return new Terms(
                new SiteBills(file, context).outlooks(steps),
                new PlanRules(
                        stoppages.stops(horizon),
                        stoppages.isolations(horizon),
                        new SourceLimits(file, context).allowances(horizon),
                        new TankSwings(file, context).turnovers(horizon),
                        new PowerLimits(file, context).caps(steps)),
                new WeekAhead(file, context, steps).laterDays().orElse(null),
                // Within a step, about half of that step's error in demand has come about.
                file.planning().volumeMargin() / 2);
    }

    /** Takes what an accepted plan falls short by, in words, for each rule that it does not meet. */
    void warn(Map<String, String> shortfalls) {
        RuleAlerts unmet = RuleAlerts.unmet(context);
        shortfalls.forEach((rule, words) -> unmet.add(
                rule,
                RuleName.DAILY_LIMIT.names(rule) || RuleName.YEARLY_LIMIT.names(rule)
                        ? words + SourceLimits.MARGIN_WORDS
                        : words));
        unmet.publish();
    }

    /** Whether a tank is out of service now. With a hydraulic model, it is one of the model's. */
    boolean isIsolated(String tank) {
        return new Stoppages(file, context)
                .ofTanks().stream()
                        .anyMatch(outage ->
                                outage.asset().equals(tank) && outage.time().contains(context.time()));
    }

    /** The tanks that are out between two times, with spans in minutes from the first. */
    List<PlanRules.Isolation> isolations(Instant from, Instant to) {
        return new Stoppages(file, context).isolations(new Horizon(new TimeSpan(from, to)));
    }

    /** Whether a gauge may have jumped between two times, with no flow to explain it. */
    boolean tankWentOutOrCameBack(Instant from, Instant to) {
        return !tanksThatWentOutOrCameBack(from, to).isEmpty();
    }

    /** A gauge that is slow to come back shows its jump a cycle after the outage has ended. */
    Set<String> tanksThatWentOutOrCameBack(Instant from, Instant to) {
        TimeSpan time = new TimeSpan(from, to);
        return new Stoppages(file, context)
                .ofTanks().stream()
                        .filter(outage -> time.contains(outage.time().from())
                                || time.contains(outage.time().until())
                                || to.equals(outage.time().until()))
                        .map(Stoppages.Stoppage::asset)
                        .collect(Collectors.toSet());
    }
}
