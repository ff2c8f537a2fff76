package io.headgate.app.blend;

import io.headgate.app.input.Node;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.solvers.blend.Gces;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a blend's case file into its record, and places each fault at its line. {@link WireFormat} writes the record. */
final class BlendCodec {
    /** No real flow, cost or quality comes near this, and products of two stay far from overflow. */
    static final double LARGEST = 1e12;

    private static final int MAX_STEPS = 10_000;

    private BlendCodec() {}

    static BlendCase read(Node caseFile, SolveOptions options) {
        Node site = caseFile.get("site");
        BlendCase.Model model = model(site, options.solver(site));
        return joined(site, model, inputs(caseFile.section("inputs"), model));
    }

    /** Joins a site to its inputs, once each quality and each tank's volume is found in one or the other. */
    static BlendCase joined(Node site, BlendCase.Model model, BlendCase.Inputs inputs) {
        for (String key : List.of("sources", "tanks")) {
            for (Node asset : site.section(key).items()) {
                String id = asset.get("id").id();
                if (key.equals("tanks") && !inputs.volumes().containsKey(id)) {
                    asset.get("volume");
                }
                model.qualities().stream()
                        .filter(name ->
                                !inputs.quality().getOrDefault(id, Map.of()).containsKey(name))
                        .forEach(asset.section("quality")::get);
            }
        }
        return new BlendCase(model, inputs);
    }

    /** The part of a site file that a case holds. */
    static BlendCase.Model model(Node site, Node solver) {
        site.allow(SiteSettings.keysAnd(
                "stepMinutes",
                "horizonSteps",
                "qualities",
                "qualityUnits",
                "margin",
                "sources",
                "mixers",
                "tanks",
                "outlets",
                "links",
                "solver"));
        List<String> qualities =
                site.get("qualities").items().stream().map(Node::id).distinct().toList();
        return new BlendCase.Model(
                CaseFile.idOf(site),
                BlendKind.NAME,
                site.integer("stepMinutes", 60, 1, 7 * 24 * 60),
                site.integer("horizonSteps", 1, 1, MAX_STEPS),
                qualities,
                site.number("margin", 0, 0, 0.5),
                site.get("sources").items().stream()
                        .map(node -> source(node, qualities))
                        .toList(),
                site.section("mixers").items().stream()
                        .map(node -> new BlendCase.Mixer(
                                node.allow("id", "maxFlow").get("id").id(), maxFlow(node)))
                        .toList(),
                site.section("tanks").items().stream()
                        .map(node -> tank(node, qualities))
                        .toList(),
                site.get("outlets").items().stream()
                        .map(node -> outlet(node, qualities))
                        .toList(),
                site.get("links").items().stream().map(BlendCodec::link).toList(),
                solver(solver));
    }

    private static BlendCase.Solver solver(Node solver) {
        solver.allow("method", "strategy", "pieces", "gap", "maxNodes", "work", "seconds");
        Gces.Settings usual = Gces.Settings.DEFAULT;
        return new BlendCase.Solver(
                solver.choice("method", BlendCase.Method.MCCORMICK),
                solver.choice("strategy", usual.strategy()),
                solver.integer("pieces", usual.pieces(), 2, 20),
                solver.number("gap", usual.gap(), 1e-7, LARGEST),
                solver.integer("maxNodes", usual.maxNodes(), 1, Integer.MAX_VALUE),
                budget(solver, "work"),
                budget(solver, "seconds"));
    }

    private static @Nullable Double budget(Node solver, String key) {
        return solver.find(key).map(budget -> budget.number(0.01, 86_400)).orElse(null);
    }

    private static @Nullable Double maxFlow(Node node) {
        return node.find("maxFlow").map(flow -> flow.number(0, LARGEST)).orElse(null);
    }

    private static Map<String, Double> byQuality(Node section, List<String> qualities) {
        return section.allow(qualities).values(value -> value.number(-LARGEST, LARGEST));
    }

    private static BlendCase.Source source(Node node, List<String> qualities) {
        node.allow("id", "unitCost", "minFlow", "minRunFlow", "maxFlow", "quality", "analysed", "driftPerDay");
        double most = BlendCase.orUnlimited(maxFlow(node));
        return new BlendCase.Source(
                node.get("id").id(),
                node.number("unitCost", 0, -LARGEST, LARGEST),
                node.number("minFlow", 0, 0, most),
                node.number("minRunFlow", 0, 0, most),
                maxFlow(node),
                byQuality(node.section("quality"), qualities));
    }

    private static BlendCase.Tank tank(Node node, List<String> qualities) {
        node.allow(
                "id",
                "minVolume",
                "maxVolume",
                "minFinalVolume",
                "exclusive",
                "volume",
                "quality",
                "tag",
                "validMin",
                "validMax",
                "area",
                "levelCurve");
        double most = node.get("maxVolume").number(1e-9, LARGEST);
        return new BlendCase.Tank(
                node.get("id").id(),
                node.number("minVolume", 0, 0, most),
                most,
                node.number("minFinalVolume", 0, 0, most),
                node.flag("exclusive", false),
                node.find("volume").map(volume -> volume.number(0, LARGEST)).orElse(null),
                byQuality(node.section("quality"), qualities));
    }

    private static BlendCase.Outlet outlet(Node node, List<String> qualities) {
        node.allow("id", "unitValue", "minFlow", "maxFlow", "minQuality", "maxQuality", "forecast", "typicalFlow");
        return new BlendCase.Outlet(
                node.get("id").id(),
                node.number("unitValue", 0, -LARGEST, LARGEST),
                node.number("minFlow", 0, 0, BlendCase.orUnlimited(maxFlow(node))),
                maxFlow(node),
                byQuality(node.section("minQuality"), qualities),
                byQuality(node.section("maxQuality"), qualities));
    }

    private static BlendCase.Link link(Node node) {
        node.allow("id", "from", "to", "maxFlow", "unitCost", "safeFlow");
        return new BlendCase.Link(
                node.get("id").id(),
                node.get("from").id(),
                node.get("to").id(),
                node.get("maxFlow").number(0, LARGEST),
                node.number("unitCost", 0, -LARGEST, LARGEST));
    }

    static BlendCase.Inputs inputs(Node inputs, BlendCase.Model site) {
        inputs.allow("quality", "availability", "demands", "volumes", "fixed", "deliveries");
        int steps = site.horizonSteps();
        List<String> sources = site.sources().stream().map(BlendCase.Source::id).toList();
        List<String> tanks = site.tanks().stream().map(BlendCase.Tank::id).toList();
        List<String> outlets = site.outlets().stream().map(BlendCase.Outlet::id).toList();
        Node held = inputs.section("fixed")
                .allow(site.links().stream().map(BlendCase.Link::id).toList());
        Map<String, double[]> fixed = new LinkedHashMap<>();
        for (BlendCase.Link link : site.links()) {
            held.find(link.id())
                    .ifPresent(flows -> fixed.put(
                            link.id(),
                            flows.items().stream()
                                    .mapToDouble(flow -> flow.number(0, link.maxFlow()))
                                    .toArray()));
        }
        return new BlendCase.Inputs(
                inputs.section("quality")
                        .allow(Stream.concat(sources.stream(), tanks.stream()).toList())
                        .values(measured -> byQuality(measured, site.qualities())),
                inputs.section("availability").allow(sources).values(series -> series.numbers(steps, "step")),
                inputs.section("demands").allow(outlets).values(series -> series.numbers(steps, "step")),
                inputs.section("volumes").allow(tanks).values(volume -> volume.number(0, LARGEST)),
                fixed,
                inputs.section("deliveries").items().stream()
                        .map(node -> delivery(node, steps))
                        .toList());
    }

    private static BlendCase.Delivery delivery(Node node, int steps) {
        node.allow("id", "outlet", "flow", "steps", "earliest", "latest", "optional");
        int length = node.integer("steps", 1, 1, steps);
        int earliest = node.integer("earliest", 0, 0, steps - length);
        return new BlendCase.Delivery(
                node.get("id").id(),
                node.get("outlet").id(),
                node.get("flow").number(0, LARGEST),
                length,
                earliest,
                node.integer("latest", steps - length, earliest, steps - length),
                node.flag("optional", false));
    }
}
