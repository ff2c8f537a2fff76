package io.headgate.solvers.network;

import io.headgate.solvers.numerics.Dense;
import java.util.stream.Stream;

/** A problem as the flat arrays that the iterations read, with nodes in sweep order. */
final class TreeModel {
    final NetworkProblem problem;
    final Graph graph;
    final FlowModes modes;
    final Blocks tree;
    final Network.Weights weights;
    final boolean perTank;
    final int links;
    final int tanks;
    final int stages;
    final double hours;

    final double[] minVolume;
    final double[] maxVolume;
    final double[] safetyVolume;

    /** As {@code [stage][link]}. A fixed flow has both limits equal. */
    final double[][] minFlow;

    final double[][] maxFlow;

    /** The weighted cost of running a link at 1 m³/h for a step, as {@code [stage][link]}. */
    final double[][] cost;

    /** Demand as {@code [node][vertex]}. */
    final double[][] draw;

    /** û: the least-norm flows that balance the junctions, as a field. */
    final double[][][] baseFlows;
    /** The volumes that û leads to, as a field. */
    final double[][][] baseVolumes;

    TreeModel(NetworkProblem problem, Graph graph, FlowModes modes, int threads) {
        Network network = problem.network();
        this.problem = problem;
        this.graph = graph;
        this.modes = modes;
        tree = new Blocks(problem.tree(), graph.links, threads);
        weights = network.weights();
        perTank = weights.penalty() == Network.Penalty.PER_TANK;
        links = graph.links;
        tanks = graph.tanks;
        stages = problem.tree().stages();
        hours = network.stepHours();
        minVolume =
                network.tanks().stream().mapToDouble(Network.Tank::minVolume).toArray();
        maxVolume =
                network.tanks().stream().mapToDouble(Network.Tank::maxVolume).toArray();
        safetyVolume =
                network.tanks().stream().mapToDouble(Network.Tank::safetyVolume).toArray();
        minFlow = new double[stages][links];
        maxFlow = new double[stages][links];
        cost = new double[stages][links];
        for (int stage = 0; stage < stages; stage++) {
            describeLinks(stage);
        }
        draw = tree.rows(graph.source);
        baseFlows = tree.field(links);
        baseVolumes = tree.field(tanks);
        double[][] volumes = tree.rows(tanks);
        double[] net = new double[graph.source + 1];
        for (int node = 0; node < tree.nodes; node++) {
            for (int demand = 0; demand < graph.demandVertex.length; demand++) {
                draw[node][graph.demandVertex[demand]] += problem.demand(tree.original[node], demand);
            }
            double[] flows = new double[links];
            for (int junction = 0; junction < graph.junctions; junction++) {
                Dense.addScaled(flows, draw[node][tanks + junction], modes.supply[junction]);
            }
            advance(node, flows, volumes, net);
            tree.write(baseFlows, node, flows);
            tree.write(baseVolumes, node, volumes[node]);
        }
    }

    private void describeLinks(int stage) {
        for (int j = 0; j < links; j++) {
            Network.Link link = problem.network().links().get(j);
            minFlow[stage][j] = link.minFlow();
            maxFlow[stage][j] = link.maxFlow();
            cost[stage][j] = weights.economic() * hours * link.costPerM3(problem.pricePerKwh()[stage][j]);
        }
        for (NetworkProblem.FixedFlow fixed : problem.fixedFlows()) {
            if (stage < fixed.steps()) {
                minFlow[stage][fixed.link()] = fixed.flow();
                maxFlow[stage][fixed.link()] = fixed.flow();
            }
        }
    }

    /** The mass balance: sets a node's volumes from its flows and its parent's volumes. {@code net} is scratch. */
    void advance(int node, double[] flows, double[][] volumes, double[] net) {
        graph.netInflow(flows, net);
        double[] before = volumesBefore(node, volumes);
        double[] after = volumes[node];
        double[] drawn = draw[node];
        for (int tank = 0; tank < tanks; tank++) {
            after[tank] = before[tank] + hours * (net[tank] - drawn[tank]);
        }
    }

    /** The flows before the root, by mode. */
    double[] previousRates() {
        return Stream.of(modes.toLinks)
                .mapToDouble(mode -> Dense.dot(mode, problem.previousFlows()))
                .toArray();
    }

    double[] volumesBefore(int node, double[][] volumes) {
        return node == 0 ? problem.volumes() : volumes[tree.parent[node]];
    }

    /** A node's economic and smoothness cost, for each unit of probability: the paper's f. */
    double runningCost(int node, double[][] flows) {
        double[] now = flows[node];
        double[] before = node == 0 ? problem.previousFlows() : flows[tree.parent[node]];
        double[] price = cost[tree.stage[node]];
        double smoothness = weights.smoothness();
        double sum = 0;
        for (int link = 0; link < links; link++) {
            double move = now[link] - before[link];
            sum += price[link] * now[link] + smoothness * move * move;
        }
        return sum;
    }

    /** A typical price over a typical flow: the curvature at which a penalty on flows competes with the prices. */
    double priceScale() {
        return typicalPrice() / typicalFlow();
    }

    /** The mean weighted cost of 1 m³/h for a step. Where nothing is priced, a small share of the penalties stands in. */
    double typicalPrice() {
        double price = 0;
        for (int stage = 0; stage < stages; stage++) {
            for (int link = 0; link < links; link++) {
                price += Math.abs(cost[stage][link]) / (stages * links);
            }
        }
        return price > 0 ? price : 1e-3 * hours * Math.max(1e-3, Math.max(weights.safety(), weights.bounds()));
    }

    /** A link's share of the demand. Where nothing is drawn, the flow that fills the tanks within the horizon stands in. */
    double typicalFlow() {
        double flow = 0;
        for (int stage = 0; stage < stages; stage++) {
            for (double demand : problem.forecast()[stage]) {
                flow += Math.abs(demand) / (stages * Math.sqrt(links));
            }
        }
        if (flow == 0 && perTank) {
            for (int tank = 0; tank < tanks; tank++) {
                flow += (maxVolume[tank] - minVolume[tank]) / (hours * stages * Math.sqrt(links));
            }
        }
        return flow > 0 ? flow : 1;
    }
}
