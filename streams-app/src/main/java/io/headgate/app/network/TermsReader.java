package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.flows.OnOffPump;
import io.headgate.app.input.Node;
import io.headgate.app.site.solve.ById;
import io.headgate.app.terms.LaterDays;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import io.headgate.app.terms.Terms;
import io.headgate.solvers.Wording;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Reads the {@code terms} and the {@code pumps} of a case, and places each fault at its line. */
final class TermsReader {
    private static final int MOST_ENTRIES = 20_000;
    private static final int DAY_MINUTES = 24 * 60;
    private static final int MOST_LATER_MINUTES = 14 * DAY_MINUTES;
    private static final double LARGEST = 1e12;

    private final NetworkCase.Model site;
    private final int steps;
    private final boolean hydraulic;

    /** @param hydraulic whether the terms may name links and tanks that only a hydraulic model has */
    TermsReader(NetworkCase.Model site, int steps, boolean hydraulic) {
        this.site = site;
        this.steps = steps;
        this.hydraulic = hydraulic;
    }

    Terms read(Node terms) {
        terms.allow("meters", "rules", "later", "freeboard");
        if (site.stepMinutes() != Math.rint(site.stepMinutes())) {
            throw terms.fault("terms count whole minutes, and stepMinutes is not whole.", "Use a whole number.");
        }
        Node rules = terms.section("rules").allow("stops", "isolations", "allowances", "turnovers", "powerCaps");
        Set<String> metered = new HashSet<>();
        return new Terms(
                list(terms, "meters", meter -> meter(meter, metered)),
                new PlanRules(
                        list(rules, "stops", this::stop),
                        list(rules, "isolations", this::isolation),
                        list(rules, "allowances", this::allowance),
                        list(rules, "turnovers", this::turnover),
                        list(rules, "powerCaps", this::powerCap)),
                terms.find("later").map(this::later).orElse(null),
                terms.number("freeboard", 0, 0, 1));
    }

    private LaterDays later(Node later) {
        later.allow("steps", "forecast", "pricePerKwh", "meters", "stops", "powerCaps");
        int more = later.get("steps").integer(1, Math.max(1, (int) (MOST_LATER_MINUTES / site.stepMinutes())));
        TermsReader whole = new TermsReader(site, steps + more, hydraulic);
        Set<String> metered = new HashSet<>();
        return new LaterDays(
                more,
                whole.series(later.section("forecast").allow(site.demandIds()), site.demandIds()),
                whole.series(later.section("pricePerKwh"), NetworkFile.tariffs(site.network())),
                list(later, "meters", meter -> whole.meter(meter, metered)),
                list(later, "stops", this::stop),
                list(later, "powerCaps", whole::powerCap));
    }

    private Map<String, List<Double>> series(Node section, List<String> ids) {
        return ById.of(
                ids,
                index -> NetworkAnswer.boxed(
                        section.get(ids.get(index)).numbers(steps, "step from now, the later ones included")));
    }

    Map<String, OnOffPump> pumps(Node pumps) {
        return pumps.allow(site.linkIds()).values(pump -> {
            pump.allow("minRunMinutes", "maxStartsPerDay", "running", "starts", "suspect");
            return new OnOffPump(
                    pump.get("minRunMinutes").integer(0, DAY_MINUTES),
                    pump.get("maxStartsPerDay").integer(1, MOST_ENTRIES),
                    pump.flag("running", false),
                    list(pump, "starts", start -> start.number(-LARGEST, 0)).stream()
                            .sorted()
                            .toList(),
                    pump.flag("suspect", false));
        });
    }

    private MeterOutlook meter(Node meter, Set<String> metered) {
        meter.allow("id", "links", "otherKilowatts", "surplusPricePerKwh", "peaks");
        return new MeterOutlook(
                meter.get("id").text(),
                links(meter, metered),
                byStep(meter, "otherKilowatts"),
                byStep(meter, "surplusPricePerKwh"),
                list(meter, "peaks", TermsReader::peak));
    }

    private static MeterOutlook.Peak peak(Node peak) {
        peak.allow("name", "windows", "drawnKwh", "paidKilowatts", "pricePerKilowatt");
        List<Span> windows = list(peak, "windows", TermsReader::span);
        for (int i = 1; i < windows.size(); i++) {
            if (windows.get(i).from() < windows.get(i - 1).to()) {
                throw peak.get("windows")
                        .items()
                        .get(i)
                        .fault("this window begins before the last has ended.", "List them in order, without overlap.");
            }
        }
        return new MeterOutlook.Peak(
                peak.get("name").text(),
                windows,
                peak.number("drawnKwh", 0, -LARGEST, LARGEST),
                peak.number("paidKilowatts", 0),
                peak.get("pricePerKilowatt").number(0, LARGEST));
    }

    private PlanRules.Stop stop(Node stop) {
        stop.allow("rule", "link", "span");
        return new PlanRules.Stop(rule(stop), known(stop.get("link"), site.linkIds()), span(stop.get("span")));
    }

    /** A part of a tank is not in the case, so its name cannot be checked. */
    private PlanRules.Isolation isolation(Node isolation) {
        isolation.allow("rule", "tank", "span");
        return new PlanRules.Isolation(rule(isolation), isolation.get("tank").text(), span(isolation.get("span")));
    }

    private PlanRules.Allowance allowance(Node allowance) {
        allowance.allow("rule", "source", "span", "cubicMetres");
        return new PlanRules.Allowance(
                rule(allowance),
                known(allowance.get("source"), site.sources()),
                span(allowance.get("span")),
                allowance.get("cubicMetres").number());
    }

    private PlanRules.Turnover turnover(Node turnover) {
        turnover.allow("rule", "tank", "span", "cubicMetres", "leastSoFar", "greatestSoFar");
        boolean begun = turnover.find("leastSoFar").isPresent()
                || turnover.find("greatestSoFar").isPresent();
        return new PlanRules.Turnover(
                rule(turnover),
                turnover.get("tank").text(),
                span(turnover.get("span")),
                turnover.get("cubicMetres").number(0, LARGEST),
                begun ? turnover.get("leastSoFar").number() : null,
                begun ? turnover.get("greatestSoFar").number() : null);
    }

    private PlanRules.PowerCap powerCap(Node cap) {
        cap.allow("rule", "links", "otherKilowatts", "span", "kilowatts");
        return new PlanRules.PowerCap(
                rule(cap),
                links(cap, new HashSet<>()),
                byStep(cap, "otherKilowatts"),
                span(cap.get("span")),
                cap.get("kilowatts").number());
    }

    private static String rule(Node entry) {
        return entry.get("rule").verbatim();
    }

    private static Span span(Node span) {
        int from = span.allow("from", "to").get("from").integer(Integer.MIN_VALUE, Integer.MAX_VALUE);
        return new Span(from, span.get("to").integer(from, Integer.MAX_VALUE));
    }

    private List<String> links(Node entry, Set<String> taken) {
        return list(entry, "links", link -> {
            if (!taken.add(link.text())) {
                throw link.fault("the power of " + quote(link.text()) + " would count twice.", "List it once.");
            }
            return known(link, site.linkIds());
        });
    }

    private String known(Node name, List<String> ids) {
        if (!hydraulic && !ids.contains(name.text())) {
            throw name.fault("the site has no " + quote(name.text()) + ".", Wording.suggest(name.text(), ids));
        }
        return name.text();
    }

    /** A series that is left out is zero, and one may run on past the horizon. */
    private List<Double> byStep(Node entry, String key) {
        double[] values = entry.section(key).numbers();
        if (values.length == 0) {
            return Collections.nCopies(steps, 0.0);
        }
        return NetworkAnswer.boxed(
                values.length >= steps ? values : entry.get(key).numbers(steps, "step of the horizon"));
    }

    private static <T> List<T> list(Node parent, String key, Function<Node, T> reader) {
        List<Node> items = parent.section(key).items();
        if (items.size() > MOST_ENTRIES) {
            throw parent.get(key)
                    .fault(key + " has " + items.size() + " entries.", "Give at most " + MOST_ENTRIES + ".");
        }
        return items.stream().map(reader).toList();
    }
}
