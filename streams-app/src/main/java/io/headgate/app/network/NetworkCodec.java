package io.headgate.app.network;

import io.headgate.app.input.Node;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.solvers.Wording;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads a network's case file into its record, and places each fault at its line. {@link WireFormat} writes the record. */
final class NetworkCodec {
    private final Network network;
    private final NetworkCase.Model site;
    private final Node inputs;

    private NetworkCodec(Node caseFile, SolveOptions options) {
        Node given = caseFile.get("site");
        network = NetworkFile.network(given);
        inputs = caseFile.get("inputs")
                .allow(
                        "volumes",
                        "previousFlows",
                        "pricePerKwh",
                        "forecast",
                        "tree",
                        "errorSamples",
                        "branching",
                        "shrinkErrorsToFit",
                        "fixedFlows",
                        "terms",
                        "pumps",
                        HydraulicCase.KEY);
        site = NetworkCase.Model.of(
                CaseFile.idOf(given), network, StatedWeights.ofCase(given), NetworkFile.solver(options.solver(given)));
    }

    static NetworkCase read(Node caseFile, SolveOptions options) {
        NetworkCodec codec = new NetworkCodec(caseFile, options);
        return new NetworkCase(codec.site, codec.inputs());
    }

    private NetworkCase.Inputs inputs() {
        if (inputs.find("tree").isPresent() && inputs.find("errorSamples").isPresent()) {
            throw inputs.get("tree").fault("the case has both a tree and errorSamples.", "Keep one.");
        }
        Optional<NetworkCase.Tree> tree = inputs.find("tree").map(this::tree);
        int steps = tree.map(given -> inputs.get("tree")
                        .build(() -> given.toSolver(site.demandIds()))
                        .stages())
                .orElseGet(this::longestSeries);
        Optional<Map<String, double[][]>> samples = errorSamples(steps);
        List<Integer> branching = samples.map(given -> branching(given, steps)).orElse(List.of());
        Map<String, double[]> forecast =
                series(inputs.section("forecast").allow(site.demandIds()), site.demandIds(), steps);
        Node tariffs = inputs.section("pricePerKwh");
        Map<String, double[]> prices = series(tariffs, NetworkFile.tariffs(network), steps);
        if (tree.isEmpty() && forecast.isEmpty()) {
            // Without a demand, a tariff that no link uses may be what gives the horizon.
            prices.putAll(tariffs.values(Node::numbers));
        }
        TermsReader terms =
                new TermsReader(site, steps, inputs.find(HydraulicCase.KEY).isPresent());
        return new NetworkCase.Inputs(
                numbers(inputs.section("volumes"), site.tankIds()),
                numbers(inputs.section("previousFlows"), site.linkIds()),
                prices,
                forecast,
                tree.orElse(null),
                samples.orElse(null),
                branching,
                inputs.flag("shrinkErrorsToFit", false),
                fixedFlows(),
                inputs.find("terms").map(terms::read).orElse(null),
                inputs.find("pumps").map(terms::pumps).orElse(null));
    }

    private NetworkCase.Tree tree(Node tree) {
        tree.allow("parent", "probability", "demandError");
        double[] parents = tree.get("parent").numbers();
        requireSize(tree, parents.length);
        if (Arrays.stream(parents).anyMatch(parent -> parent != (int) parent)) {
            throw tree.get("parent").fault("parent holds a number that is not a node's index.", "Use whole numbers.");
        }
        List<String> ids = site.demandIds();
        Node errors = tree.section("demandError").allow(ids);
        return new NetworkCase.Tree(
                Arrays.stream(parents).mapToInt(parent -> (int) parent).toArray(),
                tree.get("probability").numbers(parents.length, "tree node"),
                ById.of(ids, demand -> errors.get(ids.get(demand)).numbers(parents.length, "tree node")));
    }

    /** The horizon of a case without a tree. */
    private int longestSeries() {
        Node section = site.demands().isEmpty() ? inputs.section("pricePerKwh") : inputs.get("forecast");
        int steps = section.entries().values().stream()
                .mapToInt(series -> series.numbers().length)
                .max()
                .orElse(0);
        if (steps == 0) {
            throw section.fault("there is no series to give the horizon.", "Give a value for each step.");
        }
        requireSize(section, steps);
        return steps;
    }

    private Optional<Map<String, double[][]>> errorSamples(int steps) {
        Node given = inputs.section("errorSamples").allow(site.demandIds());
        int count = given.entries().values().stream()
                .mapToInt(paths -> paths.items().size())
                .max()
                .orElse(0);
        if (count == 0) {
            return Optional.empty();
        }
        if ((long) count * steps * site.demands().size() > NetworkProblem.MAX_SIZE) {
            throw given.fault("there are too many error samples for a network of this size.", "Give fewer.");
        }
        Map<String, double[][]> samples = new LinkedHashMap<>();
        given.entries().forEach((id, paths) -> {
            List<Node> items = paths.items();
            if (items.size() != count) {
                throw paths.fault(
                        Wording.quote(id) + " has " + items.size() + " samples where another demand has " + count + ".",
                        "Give each the same number.");
            }
            samples.put(
                    id, items.stream().map(path -> path.numbers(steps, "step")).toArray(double[][]::new));
        });
        return Optional.of(samples);
    }

    private List<Integer> branching(Map<String, double[][]> samples, int steps) {
        int count = samples.values().iterator().next().length;
        List<Integer> branching = NetworkFile.branching(inputs.get("branching"));
        long scenarios = branching.stream().reduce(1, (product, factor) -> Math.min(count, product * factor));
        requireSize(inputs.get("branching"), steps * scenarios);
        return branching;
    }

    private void requireSize(Node place, long nodes) {
        place.build(() -> {
            NetworkProblem.requireSize(network, nodes);
            return nodes;
        });
    }

    private Map<String, NetworkCase.FixedFlow> fixedFlows() {
        Map<String, NetworkCase.FixedFlow> fixed = new LinkedHashMap<>();
        inputs.section("fixedFlows")
                .allow(site.linkIds())
                .entries()
                .forEach((link, node) -> fixed.put(
                        link,
                        new NetworkCase.FixedFlow(
                                node.allow("flow", "steps").get("flow").number(),
                                node.integer("steps", Integer.MAX_VALUE, 1, Integer.MAX_VALUE))));
        return fixed;
    }

    /** A series may run on past the horizon. */
    private static Map<String, double[]> series(Node section, List<String> ids, int steps) {
        return ById.of(ids, index -> {
            Node series = section.get(ids.get(index));
            double[] values = series.numbers();
            return values.length >= steps ? values : series.numbers(steps, "step of the horizon");
        });
    }

    private static Map<String, Double> numbers(Node section, List<String> ids) {
        section.allow(ids);
        return ById.of(ids, index -> section.get(ids.get(index)).number());
    }
}
