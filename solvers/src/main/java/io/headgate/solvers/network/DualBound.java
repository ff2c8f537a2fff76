package io.headgate.solvers.network;

/**
 * A lower bound on the optimum: the dual function of the paper's (25) at a method's multipliers, by one sweep.
 *
 * <p>With little or no smoothing that function is too steep to be useful. Then the sweep is tied to the current flows
 * by a small penalty, whose gradient is counted as part of the flow multipliers. The sweep's answer is the exact
 * minimiser for those corrected multipliers, so the bound is still true.
 */
final class DualBound implements TreeSweep.Terms {
    private final TreeModel model;
    private final Splitting method;
    private final Duals duals;
    private final double tie;
    private final TreeSweep.Pass sweep;
    private final double[] nodeValues;
    private double best = Double.NEGATIVE_INFINITY;

    DualBound(TreeModel model, TreeSweep sweep, Splitting method) {
        this.model = model;
        this.method = method;
        duals = method.duals();
        tie = Math.max(0, model.priceScale() - 2 * model.weights.smoothness());
        this.sweep = sweep.bind(new Riccati(model).factor(tie, 0), this);
        nodeValues = new double[model.tree.nodes];
    }

    /** Evaluates the method's present multipliers. */
    void update() {
        sweep.run();
        double total = 0;
        for (double value : nodeValues) {
            total += value;
        }
        if (total > best) {
            best = total;
        }
    }

    double best() {
        return best;
    }

    @Override
    public void price(int node, double[] flowPrices, double[] volumePrices) {
        double[] centre = method.flows()[node];
        for (int link = 0; link < model.links; link++) {
            flowPrices[link] = duals.flow[node][link] - tie * centre[link];
        }
        for (int tank = 0; tank < model.tanks; tank++) {
            volumePrices[tank] = duals.safety[node][tank] + duals.bounds[node][tank];
        }
    }

    /** Adds each multiplier times the distance from its variable to the limit that it prices. */
    @Override
    public void accept(int node, double[][] flows, double[][] volumes) {
        int stage = model.tree.stage[node];
        double[] centre = method.flows()[node];
        double value = model.runningCost(node, flows);
        for (int link = 0; link < model.links; link++) {
            double flow = flows[node][link];
            double dual = duals.flow[node][link] + tie * (flow - centre[link]);
            value += dual * (flow - (dual > 0 ? model.maxFlow : model.minFlow)[stage][link]);
        }
        for (int tank = 0; tank < model.tanks; tank++) {
            double volume = volumes[node][tank];
            double dual = duals.bounds[node][tank];
            value += dual * (volume - (dual > 0 ? model.maxVolume : model.minVolume)[tank]);
            value += duals.safety[node][tank] * (volume - model.safetyVolume[tank]);
        }
        nodeValues[node] = model.tree.probability[node] * value;
    }
}
