package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** When links may not run, and when tanks are out of service. */
record Stoppages(NetworkFile file, SiteContext context) {
    /** A meter that shows less than this share of a link's rating shows nothing. */
    private static final double TRICKLE = 0.05;

    /** For a tank, the asset is one that a plan keeps apart. */
    record Stoppage(String rule, String asset, TimeSpan time) {}

    /** The outages and the barred hours that have a part of this time, in the order of their starts. */
    List<Stoppage> ofLinks(TimeSpan time) {
        Stream<Stoppage> outages = new Restrictions(file, context)
                .outages().stream()
                        .filter(outage -> file.links().containsKey(outage.getAsset()))
                        .map(outage -> new Stoppage(
                                Restrictions.ruleOf(outage), outage.getAsset(), Restrictions.timeOf(outage)))
                        .filter(outage -> outage.time.overlaps(time));
        Stream<Stoppage> barred = file.rules().barredHours().stream()
                .flatMap(hours -> hours.within(time, file.settings().zone()).stream()
                        .map(span -> new Stoppage(RuleName.BARRED_HOURS.of(hours.link()), hours.link(), span)));
        return Stream.concat(outages, barred)
                .sorted(Comparator.comparing(stop -> stop.time.from()))
                .toList();
    }

    /** Recent ones that have ended are among them. */
    List<Stoppage> ofTanks() {
        return new Restrictions(file, context)
                .outages().stream()
                        .flatMap(outage -> file.rules().assets().gauges(outage.getAsset()).stream()
                                .map(gauge -> new Stoppage(
                                        Restrictions.ruleOf(outage),
                                        RuleAssets.idOf(gauge),
                                        Restrictions.timeOf(outage))))
                        .toList();
    }

    /** The share of a time in which a link may not run. */
    double shareStopped(String link, TimeSpan time) {
        double hours = 0;
        TimeSpan rest = time;
        for (Stoppage stop : ofLinks(time)) {
            if (stop.asset.equals(link) && stop.time.overlaps(rest)) {
                hours += stop.time.within(rest).hours();
                rest = new TimeSpan(stop.time.until(), time.until());
            }
        }
        return hours / time.hours();
    }

    /** A link that an operator runs, by an override or in local, is not the plan's to stop for as long as that lasts. */
    List<PlanRules.Stop> stops(Horizon horizon) {
        List<PlanRules.Stop> stops = new ArrayList<>();
        Map<String, Pumps.Held> held = new Pumps(file, context).heldByOthers();
        for (Stoppage stop : ofLinks(horizon.time())) {
            Span span = horizon.around(stop.time);
            Pumps.Held hold = held.get(stop.asset);
            int from = hold == null || hold.flow() == 0
                    ? span.from()
                    : Math.max(span.from(), hold.steps() * file.settings().cycleMinutes());
            if (from < Math.min(span.to(), horizon.span(horizon.time()).to())) {
                stops.add(new PlanRules.Stop(stop.rule, stop.asset, new Span(from, span.to())));
            }
        }
        return stops;
    }

    List<PlanRules.Isolation> isolations(Horizon horizon) {
        return ofTanks().stream()
                .filter(outage -> outage.time.overlaps(horizon.time()))
                .map(outage -> new PlanRules.Isolation(outage.rule, outage.asset, horizon.around(outage.time)))
                .toList();
    }

    /**
     * Finds the links that ran in a cycle that they had to stand through. The mean of sampled flows also holds the last
     * sample before a stop, so in its first cycle the latest reading must agree.
     */
    void observe(TimeSpan cycle, RuleAlerts broken) {
        for (Stoppage stop : ofLinks(cycle)) {
            LinkAsset link = requireNonNull(file.links().get(stop.asset));
            String tag = link.sensor().tag();
            double trickle =
                    TRICKLE * Math.max(link.link().maxFlow(), -link.link().minFlow());
            double mean = Math.abs(context.meanReading(tag));
            boolean runs = context.reading(tag)
                    .filter(reading -> Math.abs(reading.getValue()) > trickle)
                    .isPresent();
            TimeSpan before = new TimeSpan(cycle.from().minus(file.settings().cycle()), cycle.from());
            if (mean > trickle && standsThrough(stop.asset, cycle) && (runs || standsThrough(stop.asset, before))) {
                broken.add(
                        stop.rule,
                        "it carried " + RuleAlerts.cubicMetres(mean * cycle.hours()) + " "
                                + new LocalDays(file.settings().zone()).words(cycle));
            }
        }
    }

    private boolean standsThrough(String link, TimeSpan time) {
        return shareStopped(link, time) > 1 - 1e-9;
    }
}
