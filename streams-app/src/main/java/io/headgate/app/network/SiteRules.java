package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Terms;
import java.util.List;
import java.util.Map;

/** Follows how far each operating rule is met, and tells plans what is left to meet. */
record SiteRules(NetworkFile file, SiteContext context) {
    /** A cycle has ended, and the site's estimate of it is stored. */
    void observe(NetworkEstimate before, NetworkEstimate now) {}

    Terms terms(int steps) {
        SiteBills bills = new SiteBills(file, context);
        return new Terms(
                bills.outlooks(steps), new PlanRules(List.of(), List.of(), List.of(), List.of(), bills.limits(steps)));
    }

    /** Whether a command has changed the rules since the last request. */
    boolean haveChanged() {
        return false;
    }

    /** Takes what an accepted plan falls short by, in words, for each rule that it does not meet. */
    void warn(Map<String, String> shortfalls) {}
}
