package io.headgate.app.blend;

import io.headgate.app.input.Node;
import io.headgate.app.site.SiteSettings;
import io.headgate.solvers.blend.BlendProblem;
import io.headgate.solvers.blend.Gces;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Reads a blend from a site file and a case's inputs, which replace the file's values where they are given. */
final class BlendCase {
    private static final double LARGEST = 1e12;
    private static final int MAX_STEPS = 10_000;

    private final Node site;
    private final Node inputs;
    private final List<String> qualities;
    private final int steps;

    private BlendCase(Node site, Node inputs) {
        this.site = site.allow(SiteSettings.keysAnd(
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
        this.inputs = inputs.allow("quality", "availability", "demands", "volumes", "fixed", "deliveries");
        qualities =
                site.get("qualities").items().stream().map(Node::id).distinct().toList();
        steps = site.integer("horizonSteps", 1, 1, MAX_STEPS);
    }

    static BlendProblem problem(Node site, Node inputs) {
        return new BlendCase(site, inputs).problem();
    }

    static int stepMinutes(Node site) {
        return site.integer("stepMinutes", 60, 1, 7 * 24 * 60);
    }

    static List<Node> list(Node parent, String key) {
        return parent.find(key).map(Node::items).orElse(List.of());
    }

    static Gces.Settings settings(Node solver) {
        solver.allow("method", "strategy", "pieces", "gap", "maxNodes", "seconds");
        Gces.Settings usual = Gces.Settings.DEFAULT;
        return new Gces.Settings(
                solver.choice("strategy", usual.strategy()),
                solver.find("method")
                        .map(method -> method.choice(Map.of("mccormick", false, "gradient", true)))
                        .orElse(false),
                solver.integer("pieces", usual.pieces(), 2, 20),
                solver.number("gap", usual.gap(), 1e-7, LARGEST),
                solver.integer("maxNodes", usual.maxNodes(), 1, Integer.MAX_VALUE),
                solver.number("seconds", usual.seconds(), 0.01, 86_400));
    }

    private BlendProblem problem() {
        inputs.section("quality")
                .allow(Stream.concat(ids("sources").stream(), ids("tanks").stream())
                        .toList());
        Map.of("availability", "sources", "demands", "outlets", "volumes", "tanks", "fixed", "links")
                .forEach((key, assets) -> inputs.section(key).allow(ids(assets)));
        List<BlendProblem.Source> sources =
                site.get("sources").items().stream().map(this::source).toList();
        List<BlendProblem.Mixer> mixers = list(site, "mixers").stream()
                .map(node -> new BlendProblem.Mixer(
                        node.allow("id", "maxFlow").get("id").id(), most(node)))
                .toList();
        List<BlendProblem.Tank> tanks =
                list(site, "tanks").stream().map(this::tank).toList();
        List<BlendProblem.Outlet> outlets =
                site.get("outlets").items().stream().map(this::outlet).toList();
        List<BlendProblem.Link> links =
                site.get("links").items().stream().map(this::link).toList();
        List<BlendProblem.Delivery> deliveries =
                list(inputs, "deliveries").stream().map(this::delivery).toList();
        return site.build(() -> new BlendProblem(
                steps, stepMinutes(site) / 60.0, qualities, sources, mixers, tanks, outlets, links, deliveries));
    }

    private List<String> ids(String key) {
        return list(site, key).stream().map(node -> node.get("id").id()).toList();
    }

    private static double most(Node node) {
        return node.find("maxFlow").map(flow -> flow.number(0, LARGEST)).orElse(Double.POSITIVE_INFINITY);
    }

    private BlendProblem.Source source(Node node) {
        String id = node.allow(
                        "id", "unitCost", "minFlow", "minRunFlow", "maxFlow", "quality", "analysed", "driftPerDay")
                .get("id")
                .id();
        double most = most(node);
        double[] available = series("availability", id, most);
        Arrays.setAll(available, k -> Math.min(most, available[k]));
        return new BlendProblem.Source(
                id,
                node.number("unitCost", 0, -LARGEST, LARGEST),
                node.number("minFlow", 0, 0, most),
                node.number("minRunFlow", 0, 0, most),
                available,
                quality(node, id));
    }

    /** A tank that starts outside its limits may stay as far outside. */
    private BlendProblem.Tank tank(Node node) {
        String id = node.allow(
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
                        "levelCurve")
                .get("id")
                .id();
        double most = node.get("maxVolume").number(1e-9, LARGEST);
        double least = node.number("minVolume", 0, 0, most);
        double volume = inputs.section("volumes")
                .find(id)
                .orElseGet(() -> node.get("volume"))
                .number(0, LARGEST);
        return new BlendProblem.Tank(
                id,
                Math.min(least, volume),
                Math.max(most, volume),
                node.number("minFinalVolume", 0, 0, most),
                node.flag("exclusive", false),
                volume,
                quality(node, id));
    }

    private BlendProblem.Outlet outlet(Node node) {
        String id = node.allow(
                        "id", "unitValue", "minFlow", "maxFlow", "minQuality", "maxQuality", "forecast", "typicalFlow")
                .get("id")
                .id();
        Node floors = node.section("minQuality").allow(qualities);
        Node ceilings = node.section("maxQuality").allow(qualities);
        double margin = site.number("margin", 0, 0, 0.5);
        return new BlendProblem.Outlet(
                id,
                node.number("unitValue", 0, -LARGEST, LARGEST),
                series("demands", id, node.number("minFlow", 0, 0, most(node))),
                series("demands", id, most(node)),
                limits(floors, margin, Double.NEGATIVE_INFINITY),
                limits(ceilings, -margin, Double.POSITIVE_INFINITY));
    }

    private double[] limits(Node section, double margin, double none) {
        return qualities.stream()
                .mapToDouble(name -> section.find(name)
                        .map(limit -> limit.number(-LARGEST, LARGEST))
                        .map(limit -> limit + margin * Math.abs(limit))
                        .orElse(none))
                .toArray();
    }

    private BlendProblem.Link link(Node node) {
        String id = node.allow("id", "from", "to", "maxFlow", "unitCost", "safeFlow")
                .get("id")
                .id();
        double most = node.get("maxFlow").number(0, LARGEST);
        return new BlendProblem.Link(
                id,
                node.get("from").id(),
                node.get("to").id(),
                most,
                node.number("unitCost", 0, -LARGEST, LARGEST),
                list(inputs.section("fixed"), id).stream()
                        .mapToDouble(flow -> flow.number(0, most))
                        .toArray());
    }

    private BlendProblem.Delivery delivery(Node node) {
        node.allow("id", "outlet", "flow", "steps", "earliest", "latest", "optional");
        int length = node.integer("steps", 1, 1, steps);
        int earliest = node.integer("earliest", 0, 0, steps - length);
        return new BlendProblem.Delivery(
                node.get("id").id(),
                node.get("outlet").id(),
                node.get("flow").number(0, LARGEST),
                length,
                earliest,
                node.integer("latest", steps - length, earliest, steps - length));
    }

    private double[] quality(Node asset, String id) {
        Node stated = asset.section("quality").allow(qualities);
        Node measured = inputs.section("quality").section(id).allow(qualities);
        return qualities.stream()
                .mapToDouble(name ->
                        measured.find(name).orElseGet(() -> stated.get(name)).number(-LARGEST, LARGEST))
                .toArray();
    }

    private double[] series(String key, String id, double usual) {
        return inputs.section(key)
                .find(id)
                .map(given -> given.numbers(steps, "for each step"))
                .orElseGet(() -> DoubleStream.generate(() -> usual).limit(steps).toArray());
    }
}
