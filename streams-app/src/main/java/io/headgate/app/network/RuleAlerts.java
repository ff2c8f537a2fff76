package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.state.Alerts;
import io.headgate.schemas.Severity;
import io.headgate.solvers.Wording;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Gathers the rules that are in one sort of trouble. It then raises one alert for each, and clears the others. */
final class RuleAlerts {
    private final Alerts alerts;
    private final String code;
    private final Severity severity;
    private final String trouble;
    private final Map<String, String> found = new TreeMap<>();
    private final Set<String> kept = new HashSet<>();

    private RuleAlerts(SiteContext context, String code, Severity severity, String trouble) {
        alerts = context.alerts();
        this.code = code;
        this.severity = severity;
        this.trouble = trouble;
    }

    static RuleAlerts unmet(SiteContext context) {
        return new RuleAlerts(context, "rule-unmet", Severity.WARNING, "cannot be met");
    }

    static RuleAlerts atRisk(SiteContext context) {
        return new RuleAlerts(context, "rule-at-risk", Severity.WARNING, "will not last");
    }

    static RuleAlerts broken(SiteContext context) {
        return new RuleAlerts(context, "rule-broken", Severity.CRITICAL, "was broken");
    }

    /** The words are a clause that gives the amount. */
    void add(String rule, String words) {
        found.putIfAbsent(rule, words);
    }

    /** Leaves a rule's alert as it is, unless it is dropped. */
    void keep(String rule) {
        kept.add(rule);
    }

    void drop(String rule) {
        kept.remove(rule);
    }

    boolean isRaised(String rule) {
        return alerts.isRaised(code, rule);
    }

    void publish() {
        alerts.active().stream()
                .filter(alert -> alert.getCode().equals(code))
                .map(alert -> alert.getSubject())
                .filter(rule -> !found.containsKey(rule) && !kept.contains(rule))
                .forEach(rule -> alerts.clear(code, rule));
        found.forEach((rule, words) -> alerts.raise(
                code,
                rule,
                severity,
                "The " + rule.replaceFirst("^the ", "") + " " + trouble + ": " + words + ". "
                        + RuleName.remedyFor(rule)));
    }

    static String cubicMetres(double volume) {
        return rounded(volume) + " m3";
    }

    static String rounded(double value) {
        return Math.abs(value) < 100 ? Wording.number(Math.rint(10 * value) / 10) : Long.toString(Math.round(value));
    }
}
