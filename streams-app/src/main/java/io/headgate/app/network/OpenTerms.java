package io.headgate.app.network;

import io.headgate.app.flows.OnOffPump;
import io.headgate.app.input.Documents;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.OpenPlanInputs;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The rules and the pumps as the open request stated them, which is what its answer is checked against. */
record OpenTerms(PlanRules rules, Map<String, OnOffPump> pumps) {
    static final OpenTerms NONE = new OpenTerms(PlanRules.NONE, Map.of());

    private static final String PART = "open-terms";

    /** Empty if the request had no terms. */
    static Optional<OpenTerms> load(SiteContext context) {
        return context.load(PART, OpenPlanInputs.class)
                .map(stored -> WireFormat.part(Documents.parse("the open request", stored.getJson()), OpenTerms.class));
    }

    static void forget(SiteContext context) {
        context.keepOnly(PART, List.of());
    }

    void save(SiteContext context) {
        context.save(PART, new OpenPlanInputs(WireFormat.text(this)));
    }

    /** Whether a link is stopped at some time of a span. */
    boolean stops(String link, Span span) {
        return rules.stops().stream()
                .anyMatch(stop -> stop.link().equals(link) && stop.span().minutesWithin(span.from(), span.to()) > 0);
    }

    /** Whether a tank is out at some time of a span. */
    boolean isolates(String tank, Span span) {
        return rules.isolations().stream()
                .anyMatch(out -> out.tank().equals(tank) && out.span().minutesWithin(span.from(), span.to()) > 0);
    }
}
