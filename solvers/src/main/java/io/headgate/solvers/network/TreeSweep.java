package io.headgate.solvers.network;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.RowProduct;
import io.headgate.solvers.numerics.Team;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The solve step (the paper's Algorithm 1): the exact minimiser, over the whole tree, of the running cost plus the
 * penalties of a {@link Riccati} factorisation plus linear prices, under the tank and junction balances.
 *
 * <p>Prices go up the tree and flows come down. The only dense work is the change between links and modes: one matrix
 * for every stage, applied to a whole block at a time. A sweep allocates nothing.
 */
final class TreeSweep {
    /** The part of a method that differs from node to node. Arrays are {@code [asset][node]}, and may be longer than the block. */
    interface Terms {
        /** Sets the prices, for each unit of probability: the gradients of the method's own terms at zero flow and at {@link TreeModel#baseVolumes}. */
        void price(Blocks.Block block, double[][] flowPrices, double[][] volumePrices);

        /** Takes the minimiser: the trunk's first, and then each other block's on some thread. */
        void accept(Blocks.Block block, double[][] flows, double[][] volumes);
    }

    private final TreeModel model;
    private final Blocks tree;
    private final Team team;
    private final RowProduct toModes;
    private final RowProduct toLinks;
    private final int modes;
    private final double[] previousRates;
    /** The running cost as {@code [mode][stage]}. */
    private final double[][] modeCosts;
    /** By block, and kept between the two passes: each node's price by mode, with what its children passed up. */
    private final double[][][] modePrices;
    /** By block: what it passes up to each of its stems, of the water values and of the totals' gradient. */
    private final double[][][] valuesUp;

    private final double[][][] totalsUp;
    private final Rows trunk;
    private final Rows[] byThread;

    /** Working rows. A thread uses one set for all its blocks, which keeps them in its cache. */
    private final class Rows {
        /** On the way up, the flow prices. */
        final double[][] flows;
        /** On the way up, the cost of water stored at a node. On the way down, what the modes have moved into the tank. */
        final double[][] stored;

        final double[][] volumes;
        /** On the way up, the gradient of the cost to go. */
        final double[][] totals;

        final double[][] rates;

        Rows(Blocks.Block... blocks) {
            int width = Stream.of(blocks).mapToInt(Blocks.Block::width).max().orElse(0);
            flows = new double[model.links][width];
            stored = new double[model.tanks][width];
            volumes = new double[model.tanks][width];
            totals = new double[modes][width];
            rates = new double[modes][width];
        }
    }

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
            ascend(tree.trunk(), trunk);
            descend(tree.trunk(), trunk);
            team.run(down);
        }

        private void ascendShare(int thread) {
            for (Blocks.Block block : tree.share(thread)) {
                ascend(block, byThread[thread]);
            }
        }

        private void descendShare(int thread) {
            for (Blocks.Block block : tree.share(thread)) {
                descend(block, byThread[thread]);
            }
        }

        private void ascend(Blocks.Block block, Rows rows) {
            terms.price(block, rows.flows, rows.stored);
            for (int tank = 0; tank < model.tanks; tank++) {
                Arrays.fill(rows.stored[tank], block.outside(), block.width(), 0);
                takeFromBranches(block, rows.stored[tank], valuesUp, tank, false);
                sumUp(block, rows.stored[tank]);
                System.arraycopy(
                        rows.stored[tank], block.outside(), valuesUp[block.index()][tank], 0, block.stems().length);
            }
            for (int link = 0; link < model.links; link++) {
                addIfTank(rows.flows[link], model.hours, rows.stored, model.graph.to[link], block.size());
                addIfTank(rows.flows[link], -model.hours, rows.stored, model.graph.from[link], block.size());
            }
            double[][] prices = modePrices[block.index()];
            toModes.multiply(rows.flows, prices, block.size());
            for (int mode = 0; mode < modes; mode++) {
                Arrays.fill(prices[mode], block.outside(), block.width(), 0);
                Arrays.fill(rows.totals[mode], 0, block.width(), 0);
                takeFromBranches(block, prices[mode], modePrices, mode, true);
                takeFromBranches(block, rows.totals[mode], totalsUp, mode, false);
                passUp(
                        block,
                        prices[mode],
                        rows.totals[mode],
                        modeCosts[mode],
                        gains.totalGain[mode],
                        gains.rateGain[mode]);
                System.arraycopy(
                        rows.totals[mode], block.outside(), totalsUp[block.index()][mode], 0, block.stems().length);
            }
        }

        private void descend(Blocks.Block block, Rows rows) {
            for (int mode = 0; mode < modes; mode++) {
                takeFromTrunk(block, rows.rates[mode], trunk.rates[mode], previousRates[mode]);
                takeFromTrunk(block, rows.totals[mode], trunk.totals[mode], 0);
                passDown(block, modePrices[block.index()][mode], rows.totals[mode], rows.rates[mode], gains, mode);
            }
            toLinks.multiply(rows.rates, rows.flows, block.size());
            for (double[] moved : rows.stored) {
                Arrays.fill(moved, 0, block.size(), 0);
            }
            for (int link = 0; link < model.links; link++) {
                addToTank(rows.stored, model.graph.to[link], model.hours, rows.flows[link], block.size());
                addToTank(rows.stored, model.graph.from[link], -model.hours, rows.flows[link], block.size());
                add(rows.flows[link], rows.flows[link], 1, model.baseFlows[block.index()][link], block.size());
            }
            for (int tank = 0; tank < model.tanks; tank++) {
                takeFromTrunk(block, rows.stored[tank], trunk.stored[tank], 0);
                sumDown(block, rows.stored[tank]);
                add(rows.volumes[tank], rows.stored[tank], 1, model.baseVolumes[block.index()][tank], block.size());
            }
            terms.accept(block, rows.flows, rows.volumes);
        }
    }

    TreeSweep(TreeModel model, Team team, boolean vectorised) {
        this.model = model;
        this.team = team;
        tree = model.tree;
        modes = model.modes.count;
        toModes = RowProduct.of(model.modes.toLinks, model.links, vectorised);
        toLinks = RowProduct.of(model.modes.toModes, modes, vectorised);
        previousRates = model.previousRates();
        modeCosts = Stream.of(model.modes.toLinks)
                .map(mode -> Stream.of(model.cost)
                        .mapToDouble(cost -> Dense.dot(mode, cost))
                        .toArray())
                .toArray(double[][]::new);
        modePrices = Stream.of(tree.all)
                .map(block -> new double[modes][block.width()])
                .toArray(double[][][]::new);
        valuesUp = Stream.of(tree.all)
                .map(block -> new double[model.tanks][block.stems().length])
                .toArray(double[][][]::new);
        totalsUp = Stream.of(tree.all)
                .map(block -> new double[modes][block.stems().length])
                .toArray(double[][][]::new);
        trunk = new Rows(tree.trunk());
        byThread = IntStream.range(0, tree.threads())
                .mapToObj(thread -> new Rows(tree.share(thread)))
                .toArray(Rows[]::new);
    }

    Pass bind(Riccati gains, Terms terms) {
        return new Pass(gains, terms);
    }

    /** If this is the trunk, adds what the other blocks passed up. That lies {@code afterNodes} in their rows, or else at the start. */
    private void takeFromBranches(
            Blocks.Block block, double[] row, double[][][] passed, int asset, boolean afterNodes) {
        for (int other = 1; block.index() == 0 && other < passed.length; other++) {
            int[] stems = tree.all[other].stems();
            int offset = afterNodes ? tree.all[other].outside() : 0;
            for (int k = 0; k < stems.length; k++) {
                row[stems[k]] += passed[other][asset][offset + k];
            }
        }
    }

    private static void takeFromTrunk(Blocks.Block block, double[] row, double[] trunkRow, double beforeRoot) {
        int[] stems = block.stems();
        for (int k = 0; k < stems.length; k++) {
            row[block.outside() + k] = stems[k] < 0 ? beforeRoot : trunkRow[stems[k]];
        }
    }

    private static void sumUp(Blocks.Block block, double[] values) {
        for (int r = block.runs().length - 1; r >= 0; r--) {
            Blocks.Run run = block.runs()[r];
            int shift = run.shift();
            double share = run.share();
            for (int i = run.from(); i < run.to(); i++) {
                values[i + shift] += share * values[i];
            }
        }
    }

    private static void sumDown(Blocks.Block block, double[] values) {
        for (Blocks.Run run : block.runs()) {
            int shift = run.shift();
            for (int i = run.from(); i < run.to(); i++) {
                values[i] += values[i + shift];
            }
        }
    }

    private static void passUp(
            Blocks.Block block,
            double[] prices,
            double[] byTotal,
            double[] costs,
            double[] totalGains,
            double[] rateGains) {
        for (int r = block.runs().length - 1; r >= 0; r--) {
            Blocks.Run run = block.runs()[r];
            int shift = run.shift();
            double share = run.share();
            double cost = costs[run.stage()];
            double totalGain = totalGains[run.stage()];
            double rateGain = rateGains[run.stage()];
            for (int i = run.from(); i < run.to(); i++) {
                double price = prices[i] + cost;
                double gradient = byTotal[i] - totalGain * price;
                prices[i] = price;
                byTotal[i + shift] += share * gradient;
                prices[i + shift] += share * (gradient + rateGain * price);
            }
        }
    }

    private static void passDown(
            Blocks.Block block, double[] prices, double[] totals, double[] rates, Riccati gains, int mode) {
        for (Blocks.Run run : block.runs()) {
            int shift = run.shift();
            double inverseCurvature = gains.inverseCurvature[mode][run.stage()];
            double totalGain = gains.totalGain[mode][run.stage()];
            double rateGain = gains.rateGain[mode][run.stage()];
            for (int i = run.from(); i < run.to(); i++) {
                double before = totals[i + shift];
                double rate = rateGain * rates[i + shift] - totalGain * before - inverseCurvature * prices[i];
                rates[i] = rate;
                totals[i] = before + rate;
            }
        }
    }

    private static void addIfTank(double[] row, double factor, double[][] byTank, int vertex, int size) {
        if (vertex < byTank.length) {
            add(row, row, factor, byTank[vertex], size);
        }
    }

    private static void addToTank(double[][] byTank, int vertex, double factor, double[] row, int size) {
        if (vertex < byTank.length) {
            add(byTank[vertex], byTank[vertex], factor, row, size);
        }
    }

    /** {@code sum = one + factor other}. The rows may be the same. */
    static void add(double[] sum, double[] one, double factor, double[] other, int size) {
        for (int i = 0; i < size; i++) {
            sum[i] = one[i] + factor * other[i];
        }
    }
}
