package io.headgate.app.hydraulics;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.epanet.EpanetModel;
import io.headgate.solvers.Wording;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A run's summary in words and tables. */
record RunText(HydraulicModel model, RunSummary summary) {
    private static final int CUSTOMERS_SHOWN = 5;
    private static final int NAMES_SHOWN = 8;

    void print(PrintWriter out, EpanetModel source, int seconds, double[] endLevels) {
        out.println(TextTable.plain(source.name()) + ": "
                + Wording.count(model.nodes().size(), "node") + " and "
                + Wording.count(model.links().size(), "link") + ", simulated for " + TextTable.elapsed(seconds)
                + " hours. Times are from its start, and heights are in metres.");
        warnings().forEach(warning -> out.println("Warning: " + warning));
        TextTable customers = new TextTable("Lowest customers", "least pressure", "at", "greatest");
        lowestCustomers()
                .limit(CUSTOMERS_SHOWN)
                .forEach(node -> customers.add(
                        id(node),
                        TextTable.fixed(summary.least[node], 2),
                        TextTable.elapsed(summary.timeOfLeast[node]),
                        TextTable.fixed(summary.greatest[node], 2)));
        customers.print(out);
        tanks(endLevels).print(out);
        pumps().print(out);
        if (model.linksOf(HydraulicLink.Pump.class).length > 0) {
            boolean priced = model.links().stream()
                    .anyMatch(link -> link instanceof HydraulicLink.Pump pump
                            && Arrays.stream(pump.prices().perKwh()).anyMatch(price -> price != 0));
            out.println();
            out.println("Energy: "
                    + TextTable.fixed(Arrays.stream(summary.kilowattHours).sum(), 1) + " kWh. "
                    + (priced
                            ? "Cost: " + TextTable.fixed(summary.totalCost(), 2) + ", at the file's prices."
                            : "The file gives it no price."));
        }
        source.ignored().forEach(note -> out.println("Ignored: " + TextTable.plain(note)));
    }

    /** Those that ever had a pressure, from the lowest. */
    Stream<Integer> lowestCustomers() {
        return Arrays.stream(model.customers())
                .filter(node -> Double.isFinite(summary.least[node]))
                .boxed()
                .sorted(Comparator.comparingDouble(node -> summary.least[node]));
    }

    TextTable tanks(double[] endLevels) {
        TextTable table =
                new TextTable("Tank", "floor", "top", "start", "least", "greatest", "end", "empty for", "full for");
        int[] nodes = model.nodesOf(HydraulicNode.Tank.class);
        for (int i = 0; i < nodes.length; i++) {
            int node = nodes[i];
            HydraulicNode.Tank tank = (HydraulicNode.Tank) model.nodes().get(node);
            table.add(Stream.of(
                            Stream.of(tank.id()),
                            DoubleStream.of(
                                            tank.minLevel(),
                                            tank.maxLevel(),
                                            tank.startLevel(),
                                            summary.least[node],
                                            summary.greatest[node],
                                            endLevels[i])
                                    .mapToObj(level -> TextTable.fixed(level, 2)),
                            Stream.of(
                                    TextTable.elapsed(summary.secondsEmpty[node]),
                                    TextTable.elapsed(summary.secondsFull[node])))
                    .flatMap(cells -> cells)
                    .toArray(String[]::new));
        }
        return table;
    }

    private TextTable pumps() {
        TextTable table = new TextTable("Pump", "on for", "starts", "m3", "kWh", "cost");
        for (int pump : model.linksOf(HydraulicLink.Pump.class)) {
            table.add(
                    model.links().get(pump).id(),
                    TextTable.elapsed(summary.secondsOn[pump]),
                    String.valueOf(summary.starts[pump]),
                    TextTable.fixed(summary.cubicMetres[pump], 0),
                    TextTable.fixed(summary.kilowattHours[pump], 1),
                    TextTable.fixed(summary.cost[pump], 2));
        }
        return table;
    }

    /** Whatever makes the figures doubtful, a sentence each. */
    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (!summary.unbalanced.isEmpty()) {
            warnings.add(
                    Wording.count(summary.unbalanced.size(), "step") + " did not converge, the first at "
                            + TextTable.elapsed(summary.unbalanced.get(0))
                            + ". Their pressures are left out, and levels and energy after them are doubtful. Look for valves or controls that undo each other.");
        }
        named(summary.firstCutOff)
                .ifPresent(
                        nodes -> warnings.add(
                                "No water can reach " + nodes
                                        + ". They have no pressure then, and levels and energy are doubtful. Look for an empty tank or a closed link."));
        named(summary.firstShutIn)
                .ifPresent(nodes -> warnings.add(
                        "Closed links shut in " + nodes + ". Nothing draws there, and their heads are a guess."));
        lowestCustomers()
                .findFirst()
                .filter(node -> summary.least[node] < 0)
                .ifPresent(node -> warnings.add("Customer " + quote(id(node)) + " has a pressure below zero at "
                        + TextTable.elapsed(summary.timeOfLeast[node])
                        + ", so the network cannot really give its demand."));
        return warnings;
    }

    private Optional<String> named(int[] firstTime) {
        List<Integer> nodes = IntStream.range(0, firstTime.length)
                .filter(node -> firstTime[node] != RunSummary.NEVER)
                .boxed()
                .sorted(Comparator.comparingInt(node -> firstTime[node]))
                .toList();
        return nodes.stream()
                .findFirst()
                .map(first ->
                        Wording.count(nodes.size(), "node") + ", first at " + TextTable.elapsed(firstTime[first]) + ": "
                                + nodes.stream()
                                        .limit(NAMES_SHOWN)
                                        .map(node -> quote(id(node)))
                                        .collect(Collectors.joining(", "))
                                + (nodes.size() > NAMES_SHOWN ? " and more" : ""));
    }

    private String id(int node) {
        return model.nodes().get(node).id();
    }
}
