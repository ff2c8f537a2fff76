package io.headgate.solvers.network;

import io.headgate.solvers.numerics.Dense;
import org.jspecify.annotations.Nullable;

/**
 * Over-relaxed ADMM. One side is the running cost with the balances, solved exactly by the tree sweep. The other holds
 * a copy of the flows inside their limits, and a copy of the volumes that pays both volume penalties.
 */
final class Admm implements Splitting, TreeSweep.Terms {
    private static final double RELAXATION = 1.7;
    private static final int MAX_OVERLAP_PASSES = 20;

    private final TreeModel model;
    private final Duals duals;
    private final double[][] flowCopies;
    private final double[][] volumeCopies;
    private final Riccati gains;
    private final TreeSweep.Pass sweep;
    private final AdaptivePenalty flowPenalty;
    private final AdaptivePenalty volumePenalty;
    private @Nullable Residuals residuals;
    private int checks;
    private int nextAdaptation = 1;

    Admm(TreeModel model, TreeSweep sweep) {
        this.model = model;
        duals = new Duals(model);
        flowCopies = model.tree.rows(model.links);
        volumeCopies = model.tree.rows(model.tanks);
        for (int node = 0; node < model.tree.nodes; node++) {
            System.arraycopy(model.problem.previousFlows(), 0, flowCopies[node], 0, model.links);
            System.arraycopy(model.problem.volumes(), 0, volumeCopies[node], 0, model.tanks);
        }
        double curvature = 2 * model.weights.smoothness() + model.priceScale();
        // A flow error piles up in a tank over several steps, so volumes start with a much smaller penalty.
        flowPenalty = new AdaptivePenalty(model.tree, curvature, 1, flowCopies, duals.flow);
        volumePenalty = new AdaptivePenalty(
                model.tree,
                curvature / (20 * model.hours * model.hours),
                0.5,
                volumeCopies,
                duals.safety,
                duals.bounds);
        gains = new Riccati(model).factor(flowPenalty.value(), volumePenalty.value());
        this.sweep = sweep.bind(gains, this);
    }

    @Override
    public void iterate() {
        sweep.run();
    }

    /** The gaps between changes grow, so that the penalties are fixed for as long as convergence needs. */
    @Override
    public void adapt() {
        if (++checks >= nextAdaptation) {
            nextAdaptation = checks + 1 + checks / 10;
            flowPenalty.adapt();
            volumePenalty.adapt();
            gains.factor(flowPenalty.value(), volumePenalty.value());
        }
    }

    @Override
    public void measureInto(Residuals into) {
        residuals = into;
    }

    @Override
    public Duals duals() {
        return duals;
    }

    @Override
    public double[][] flows() {
        return flowCopies;
    }

    @Override
    public void price(int node, double[] flowPrices, double[] volumePrices) {
        double[] flowDual = duals.flow[node];
        double[] flowCopy = flowCopies[node];
        double penalty = flowPenalty.value();
        for (int link = 0; link < flowCopy.length; link++) {
            flowPrices[link] = flowDual[link] - penalty * flowCopy[link];
        }
        double[] safety = duals.safety[node];
        double[] bounds = duals.bounds[node];
        double[] base = model.baseVolumes[node];
        double[] volumeCopy = volumeCopies[node];
        penalty = volumePenalty.value();
        for (int tank = 0; tank < volumeCopy.length; tank++) {
            volumePrices[tank] = safety[tank] + bounds[tank] + penalty * (base[tank] - volumeCopy[tank]);
        }
    }

    @Override
    public void accept(int node, double[][] flows, double[][] volumes) {
        Residuals measured = residuals;
        if (measured == null) {
            projectFlows(node, flows[node]);
            projectVolumes(node, volumes[node]);
            return;
        }
        double[] flowsBefore = flowCopies[node].clone();
        double[] volumesBefore = volumeCopies[node].clone();
        projectFlows(node, flows[node]);
        projectVolumes(node, volumes[node]);
        for (int link = 0; link < model.links; link++) {
            double copy = flowCopies[node][link];
            measured.add(node, flows[node][link] - copy, flowPenalty.value() * (copy - flowsBefore[link]));
        }
        for (int tank = 0; tank < model.tanks; tank++) {
            double copy = volumeCopies[node][tank];
            measured.add(node, volumes[node][tank] - copy, volumePenalty.value() * (copy - volumesBefore[tank]));
        }
    }

    private void projectFlows(int node, double[] flows) {
        double[] low = model.minFlow[model.tree.stage[node]];
        double[] high = model.maxFlow[model.tree.stage[node]];
        double[] copy = flowCopies[node];
        double[] dual = duals.flow[node];
        double penalty = flowPenalty.value();
        double inverse = 1 / penalty;
        for (int link = 0; link < copy.length; link++) {
            dual[link] = RELAXATION * flows[link] + (1 - RELAXATION) * copy[link] + inverse * dual[link];
        }
        for (int link = 0; link < copy.length; link++) {
            copy[link] = Math.max(low[link], Math.min(high[link], dual[link]));
        }
        for (int link = 0; link < copy.length; link++) {
            dual[link] = penalty * (dual[link] - copy[link]);
        }
    }

    private void projectVolumes(int node, double[] volumes) {
        double[] point = volumeCopies[node];
        double[] safety = duals.safety[node];
        double[] bounds = duals.bounds[node];
        double penalty = volumePenalty.value();
        double inverse = 1 / penalty;
        for (int tank = 0; tank < point.length; tank++) {
            point[tank] = RELAXATION * volumes[tank]
                    + (1 - RELAXATION) * point[tank]
                    + inverse * (safety[tank] + bounds[tank]);
        }
        if (bothPenaltiesMeet(point)) {
            shareBetweenPenalties(node, point, penalty);
        } else {
            duals.stepSafety(node, point, penalty);
            duals.stepBounds(node, point, penalty);
        }
        for (int tank = 0; tank < point.length; tank++) {
            point[tank] -= inverse * (safety[tank] + bounds[tank]);
        }
    }

    /** The two penalties pull on different tanks, and so have separate proximal steps, unless one is below both. */
    private boolean bothPenaltiesMeet(double[] point) {
        for (int tank = 0; tank < point.length; tank++) {
            if (point[tank] < model.minVolume[tank] && point[tank] < model.safetyVolume[tank]) {
                return true;
            }
        }
        return false;
    }

    /** Dykstra's alternation, from the last iteration's multipliers: each penalty takes what the other leaves. */
    private void shareBetweenPenalties(int node, double[] point, double penalty) {
        double[] safety = duals.safety[node];
        double[] bounds = duals.bounds[node];
        double pull = Double.NaN;
        for (int pass = 0; pass < MAX_OVERLAP_PASSES; pass++) {
            for (int tank = 0; tank < point.length; tank++) {
                safety[tank] = point[tank] - bounds[tank] / penalty;
            }
            duals.stepSafety(node, safety, penalty);
            for (int tank = 0; tank < point.length; tank++) {
                bounds[tank] = point[tank] - safety[tank] / penalty;
            }
            duals.stepBounds(node, bounds, penalty);
            double previous = pull;
            pull = Dense.dot(bounds, bounds);
            if (Math.abs(pull - previous) <= 1e-9 * pull) {
                return;
            }
        }
    }
}
