package io.headgate.solvers.network;

import java.util.Arrays;

/**
 * A lower bound on the optimum: the dual function of the paper's (25) at a method's multipliers, by one sweep.
 *
 * <p>With little or no smoothing that function is too steep to be useful. Then the sweep is tied to the current flows
 * by a small penalty, whose gradient is counted as part of the flow multipliers. The sweep's answer is the exact
 * minimiser for those corrected multipliers, so the bound is still true.
 *
 * <p>That correction is priced at a link's whole range, which can be a thousand times its flow. So where there is any
 * smoothing, the per-tank penalty tries the untied sweep too, whose loss falls with the square of the multipliers' error.
 */
final class DualBound implements TreeSweep.Terms {
    /** Below this share of the prices' own curvature, an untied sweep's flows are so large that its sum loses digits. */
    private static final double LEAST_SMOOTHING = 1e-4;

    private static final int UPDATES_BETWEEN_TRIALS = 4;

    private final TreeModel model;
    private final Splitting method;
    private final Duals duals;
    private final double[] ties;
    private final TreeSweep.Pass[] sweeps;
    private final double[] nodeValues;
    private final double[][] minimiser;
    private double tie;

    /** The sweep that gave the higher bound when both were last tried. */
    private int better;

    private int updates;
    private double best = Double.NEGATIVE_INFINITY;

    DualBound(TreeModel model, TreeSweep sweep, Splitting method) {
        this.model = model;
        this.method = method;
        duals = method.duals();
        double smoothing = 2 * model.weights.smoothness();
        double usual = Math.max(0, model.priceScale() - smoothing);
        boolean alsoUntied = model.perTank && usual > 0 && smoothing > LEAST_SMOOTHING * model.priceScale();
        ties = alsoUntied ? new double[] {0, usual} : new double[] {usual};
        sweeps = Arrays.stream(ties)
                .mapToObj(penalty -> sweep.bind(new Riccati(model).factor(penalty, 0), this))
                .toArray(TreeSweep.Pass[]::new);
        minimiser = model.tree.rows(model.links);
        nodeValues = new double[model.tree.nodes];
    }

    /** Evaluates the multipliers as of the last call of {@link Splitting#flows}. */
    void update() {
        int usual = better;
        double value = evaluate(usual);
        if (ties.length > 1 && updates++ % UPDATES_BETWEEN_TRIALS == 0 && evaluate(1 - usual) > value) {
            better = 1 - usual;
        }
    }

    private double evaluate(int index) {
        tie = ties[index];
        sweeps[index].run();
        double total = 0;
        for (double value : nodeValues) {
            total += value;
        }
        if (total > best) {
            best = total;
        }
        return total;
    }

    double best() {
        return best;
    }

    @Override
    public void price(Blocks.Block block, double[][] flowPrices, double[][] volumePrices) {
        int b = block.index();
        for (int link = 0; link < model.links; link++) {
            TreeSweep.add(flowPrices[link], duals.flow[b][link], -tie, method.flows()[b][link], block.size());
        }
        for (int tank = 0; tank < model.tanks; tank++) {
            TreeSweep.add(volumePrices[tank], duals.safety[b][tank], 1, duals.bounds[b][tank], block.size());
        }
    }

    @Override
    public void accept(Blocks.Block block, double[][] flows, double[][] volumes) {
        for (int at = 0; at < block.size(); at++) {
            nodeValues[block.first() + at] = block.probability()[at] * value(block, at, flows, volumes);
        }
    }

    /** The running cost, plus each multiplier times the distance from its variable to the limit that it prices. */
    private double value(Blocks.Block block, int at, double[][] flows, double[][] volumes) {
        int b = block.index();
        int node = block.first() + at;
        double[][] centre = method.flows()[b];
        double value = 0;
        for (int link = 0; link < model.links; link++) {
            double flow = flows[link][at];
            double dual = duals.flow[b][link][at] + tie * (flow - centre[link][at]);
            value += dual * (flow - (dual > 0 ? model.maxFlow : model.minFlow)[block.stage()[at]][link]);
            minimiser[node][link] = flow;
        }
        for (int tank = 0; tank < model.tanks; tank++) {
            double volume = volumes[tank][at];
            double dual = duals.bounds[b][tank][at];
            value += dual * (volume - (dual > 0 ? model.maxVolume : model.minVolume)[tank]);
            value += duals.safety[b][tank][at] * (volume - model.safetyVolume[tank]);
        }
        return value + model.runningCost(node, minimiser);
    }
}
