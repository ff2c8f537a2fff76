package io.headgate.solvers.network;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.RowProduct;
import io.headgate.solvers.numerics.Team;
import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * The solve step (the paper's Algorithm 1): the exact minimiser, over the whole tree, of the running cost plus the
 * penalties of a {@link Riccati} factorisation plus linear prices, under the tank and junction balances.
 *
 * <p>Prices go up the tree and flows come down. The only dense work is the change between links and modes: one matrix
 * for every stage, applied to a whole subtree at a time. A sweep allocates nothing.
 */
final class TreeSweep {
    /** The part of a method that differs from node to node. It is called from several threads, for different nodes. */
    interface Terms {
        /**
         * Sets a node's prices, for each unit of probability: the gradients of the method's own terms at zero flow and
         * at {@link TreeModel#baseVolumes}. Volume prices go in the first entries of their array.
         */
        void price(int node, double[] flowPrices, double[] volumePrices);

        /** Takes a node's minimiser, parents before children. Rows stay valid for the node's descendants only. */
        void accept(int node, double[][] flows, double[][] volumes);
    }

    private final TreeModel model;
    private final Subtrees tree;
    private final Team team;
    private final RowProduct toModes;
    private final RowProduct toLinks;
    private final int modes;
    private final double[] previousRates;
    private final double[] noTotals;
    private final double[][] netInflow;

    /** The one thing kept between the two passes: each node's price by mode, with what its children passed up. */
    private final double[][] modePrices;

    /** By vertex: the expected sum of volume prices from a node onwards, which is the cost of water stored there. */
    private final double[][] waterValues;

    /** On the way up these two hold the gradient of the cost to go, and on the way down the state itself. */
    private final double[][] totals;

    private final double[][] rates;

    /** On the way up this holds the flow prices. */
    private final double[][] flows;

    private final double[][] volumes;

    /** A sweep's gains and terms, bound once so that running it allocates nothing. */
    final class Pass {
        private final Riccati gains;
        private final Terms terms;
        private final IntConsumer up = this::ascendShare;
        private final IntConsumer down = this::descendShare;

        private Pass(Riccati gains, Terms terms) {
            this.gains = gains;
            this.terms = terms;
        }

        void run() {
            team.run(up);
            ascend(0, tree.trunkEnd);
            descend(0, tree.trunkEnd, 0);
            team.run(down);
        }

        private void ascendShare(int thread) {
            for (int subtree : tree.share(thread)) {
                ascend(tree.start(subtree), tree.end(subtree));
            }
        }

        private void descendShare(int thread) {
            for (int subtree : tree.share(thread)) {
                descend(tree.start(subtree), tree.end(subtree), thread);
            }
        }

        private void ascend(int from, int to) {
            for (int node = to - 1; node >= from; node--) {
                terms.price(node, flows[node], waterValues[node]);
                priceLinks(node);
            }
            toModes.multiply(flows, modePrices, from, to);
            for (int node = to - 1; node >= from; node--) {
                passUp(node, gains);
            }
        }

        private void descend(int from, int to, int thread) {
            for (int node = from; node < to; node++) {
                passDown(node, gains);
            }
            toLinks.multiply(rates, flows, from, to);
            for (int node = from; node < to; node++) {
                restore(node, netInflow[thread]);
                terms.accept(node, flows, volumes);
            }
        }
    }

    TreeSweep(TreeModel model, Team team, boolean vectorised) {
        this.model = model;
        this.team = team;
        tree = model.tree;
        modes = model.modes.count;
        toModes = RowProduct.of(model.modes.toModes, modes, vectorised);
        toLinks = RowProduct.of(model.modes.toLinks, model.links, vectorised);
        previousRates = Arrays.stream(model.modes.toLinks)
                .mapToDouble(mode -> Dense.dot(mode, model.problem.previousFlows()))
                .toArray();
        noTotals = new double[modes];
        // Padded, so that two threads never write to one cache line.
        netInflow = new double[tree.threads()][model.graph.source + 17];
        modePrices = tree.rows(RowProduct.padded(modes));
        waterValues = tree.scratchRows(model.graph.source + 1);
        totals = tree.scratchRows(modes);
        rates = tree.scratchRows(modes);
        flows = tree.scratchRows(RowProduct.padded(model.links));
        volumes = tree.scratchRows(model.tanks);
    }

    Pass bind(Riccati gains, Terms terms) {
        return new Pass(gains, terms);
    }

    /** A link pays its running cost, and the value of the water it moves between tanks. */
    private void priceLinks(int node) {
        double[] value = waterValues[node];
        for (int child : tree.children[node]) {
            double share = tree.probability[child] / tree.probability[node];
            double[] later = waterValues[child];
            for (int tank = 0; tank < model.tanks; tank++) {
                value[tank] += share * later[tank];
            }
        }
        double[] prices = flows[node];
        double[] cost = model.cost[tree.stage[node]];
        int[] from = model.graph.from;
        int[] to = model.graph.to;
        for (int link = 0; link < cost.length; link++) {
            prices[link] += cost[link] + model.hours * (value[to[link]] - value[from[link]]);
        }
    }

    private void passUp(int node, Riccati gains) {
        double[] price = modePrices[node];
        double[] byTotal = totals[node];
        double[] byRate = rates[node];
        Arrays.fill(byTotal, 0);
        for (int child : tree.children[node]) {
            double share = tree.probability[child] / tree.probability[node];
            double[] childByTotal = totals[child];
            double[] childByRate = rates[child];
            for (int mode = 0; mode < modes; mode++) {
                byTotal[mode] += share * childByTotal[mode];
                price[mode] += share * (childByTotal[mode] + childByRate[mode]);
            }
        }
        double[] totalGain = gains.totalGain[tree.stage[node]];
        double[] rateGain = gains.rateGain[tree.stage[node]];
        for (int mode = 0; mode < modes; mode++) {
            byTotal[mode] -= totalGain[mode] * price[mode];
            byRate[mode] = rateGain[mode] * price[mode];
        }
    }

    private void passDown(int node, Riccati gains) {
        double[] totalBefore = node == 0 ? noTotals : totals[tree.parent[node]];
        double[] rateBefore = node == 0 ? previousRates : rates[tree.parent[node]];
        double[] inverseCurvature = gains.inverseCurvature[tree.stage[node]];
        double[] totalGain = gains.totalGain[tree.stage[node]];
        double[] rateGain = gains.rateGain[tree.stage[node]];
        double[] price = modePrices[node];
        double[] total = totals[node];
        double[] rate = rates[node];
        for (int mode = 0; mode < modes; mode++) {
            rate[mode] = rateGain[mode] * rateBefore[mode]
                    - totalGain[mode] * totalBefore[mode]
                    - inverseCurvature[mode] * price[mode];
        }
        for (int mode = 0; mode < modes; mode++) {
            total[mode] = totalBefore[mode] + rate[mode];
        }
    }

    /** Turns a node's {@code T v} into its flows and volumes. */
    private void restore(int node, double[] net) {
        double[] flow = flows[node];
        double[] base = model.baseFlows[node];
        for (int link = 0; link < base.length; link++) {
            flow[link] += base[link];
        }
        model.advance(node, flow, volumes, net);
    }
}
