package io.headgate.app.network;

import io.headgate.app.input.Node;
import io.headgate.solvers.Wording;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.scenario.ForwardSelection;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.Arrays;
import java.util.List;

/** The {@code inputs} of a network case, read into the solver's arrays. */
final class NetworkCase {
    private final Network network;
    private final Node inputs;
    private final List<String> linkIds;
    private final List<String> demandIds;

    NetworkCase(Network network, Node inputs) {
        this.network = network;
        this.inputs = inputs.allow(
                "volumes",
                "previousFlows",
                "pricePerKwh",
                "forecast",
                "tree",
                "errorSamples",
                "branching",
                "shrinkErrorsToFit",
                "fixedFlows");
        linkIds = network.links().stream().map(Network.Link::id).toList();
        demandIds = network.demands().stream().map(Network.Demand::id).toList();
        if (inputs.find("tree").isPresent() && inputs.find("errorSamples").isPresent()) {
            throw inputs.get("tree").fault("the case has both a tree and errorSamples.", "Keep one.");
        }
    }

    /** The problem, with any error samples scaled by this factor. */
    NetworkProblem problem(double errorScale) {
        ScenarioTree tree = inputs.find("tree").map(this::givenTree).orElseGet(() -> sampledTree(errorScale));
        int stages = tree.stages();
        double[][] forecast = new double[stages][demandIds.size()];
        Node forecasts = inputs.section("forecast").allow(demandIds);
        for (int demand = 0; demand < demandIds.size(); demand++) {
            setColumn(forecast, demand, series(forecasts.get(demandIds.get(demand)), stages));
        }
        double[][] prices = new double[stages][linkIds.size()];
        for (int j = 0; j < linkIds.size(); j++) {
            Network.Link link = network.links().get(j);
            if (link.kwhPerM3() != 0) {
                setColumn(prices, j, series(inputs.section("pricePerKwh").get(link.tariff()), stages));
            }
        }
        double[] volumes = byId(
                inputs.section("volumes"),
                network.tanks().stream().map(Network.Tank::id).toList());
        double[] previousFlows = byId(inputs.section("previousFlows"), linkIds);
        return inputs.build(
                () -> new NetworkProblem(network, volumes, previousFlows, prices, forecast, tree, fixedFlows()));
    }

    private ScenarioTree givenTree(Node tree) {
        tree.allow("parent", "probability", "demandError");
        double[] numbers = tree.get("parent").numbers();
        requireSize(tree, numbers.length);
        int[] parents = Arrays.stream(numbers).mapToInt(parent -> (int) parent).toArray();
        if (Arrays.stream(numbers).anyMatch(parent -> parent != (int) parent)) {
            throw tree.get("parent").fault("parent holds a number that is not a node's index.", "Use whole numbers.");
        }
        double[][] errors = new double[parents.length][demandIds.size()];
        Node given = tree.section("demandError").allow(demandIds);
        for (int demand = 0; demand < demandIds.size(); demand++) {
            setColumn(errors, demand, given.get(demandIds.get(demand)).numbers(parents.length, "tree node"));
        }
        return tree.build(
                () -> new ScenarioTree(parents, tree.get("probability").numbers(parents.length, "tree node"), errors));
    }

    /** Without samples this is the one-scenario tree, as long as the forecast. */
    private ScenarioTree sampledTree(double errorScale) {
        Node lengthFrom = demandIds.isEmpty() ? inputs.section("pricePerKwh") : inputs.get("forecast");
        int stages = lengthFrom.entries().values().stream()
                .mapToInt(series -> series.numbers().length)
                .max()
                .orElse(0);
        if (stages == 0) {
            throw lengthFrom.fault("there is no series to give the horizon.", "Give a value for each step.");
        }
        requireSize(lengthFrom, stages);
        Node given = inputs.section("errorSamples").allow(demandIds);
        int count = given.entries().values().stream()
                .mapToInt(paths -> paths.items().size())
                .max()
                .orElse(0);
        if (count == 0) {
            return ScenarioTree.certain(stages, demandIds.size());
        }
        if ((long) count * stages * demandIds.size() > NetworkProblem.MAX_SIZE) {
            throw given.fault("there are too many error samples for a network of this size.", "Give fewer.");
        }
        double[][][] samples = new double[count][stages][demandIds.size()];
        given.entries().forEach((id, paths) -> {
            List<Node> items = paths.items();
            if (items.size() != count) {
                throw paths.fault(
                        Wording.quote(id) + " has " + items.size() + " samples where another demand has " + count + ".",
                        "Give each the same number.");
            }
            for (int sample = 0; sample < count; sample++) {
                double[] path = Arrays.stream(items.get(sample).numbers(stages, "step"))
                        .map(error -> error * errorScale)
                        .toArray();
                setColumn(samples[sample], demandIds.indexOf(id), path);
            }
        });
        int[] branching = NetworkFile.branching(inputs.get("branching")).stream()
                .mapToInt(Integer::intValue)
                .toArray();
        requireSize(
                inputs.get("branching"),
                (long) stages
                        * Arrays.stream(branching).reduce(1, (product, factor) -> Math.min(count, product * factor)));
        return inputs.build(() -> ForwardSelection.tree(samples, branching));
    }

    private void requireSize(Node place, long nodes) {
        place.build(() -> {
            NetworkProblem.requireSize(network, nodes);
            return nodes;
        });
    }

    private List<NetworkProblem.FixedFlow> fixedFlows() {
        return inputs.section("fixedFlows").allow(linkIds).entries().entrySet().stream()
                .map(entry -> new NetworkProblem.FixedFlow(
                        linkIds.indexOf(entry.getKey()),
                        entry.getValue().allow("flow", "steps").get("flow").number(),
                        entry.getValue().integer("steps", Integer.MAX_VALUE, 1, Integer.MAX_VALUE)))
                .toList();
    }

    /** A series may run on past the horizon. */
    private static double[] series(Node series, int stages) {
        double[] values = series.numbers();
        return values.length >= stages ? values : series.numbers(stages, "step of the horizon");
    }

    private static double[] byId(Node values, List<String> ids) {
        values.allow(ids);
        return ids.stream().mapToDouble(id -> values.get(id).number()).toArray();
    }

    private static void setColumn(double[][] table, int column, double[] values) {
        for (int row = 0; row < table.length; row++) {
            table[row][column] = values[row];
        }
    }
}
