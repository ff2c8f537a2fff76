package io.headgate.solvers.network;

import io.headgate.solvers.InvalidModelException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The paper's method: Nesterov's accelerated proximal gradient on the dual, equations (26a) to (26e).
 *
 * <p>The plan is the ergodic average of the sweep's minimisers, which converges at the same 1/k² rate as the dual.
 */
final class Apg implements Splitting, TreeSweep.Terms {
    private final TreeModel model;
    private final DualSteps steps;
    private final TreeSweep.Pass sweep;
    private final Duals duals;

    /** The multipliers of the iteration before. */
    private final Duals trailing;

    private final double[][] averageFlows;
    private double theta = 1;
    private double previousTheta = 1;
    private @Nullable Residuals residuals;

    Apg(TreeModel model, TreeSweep sweep) {
        if (model.weights.smoothness() == 0) {
            throw new InvalidModelException(
                    "method", "the apg method needs a smoothness weight above 0.", "Raise the weight, or use admm.");
        }
        this.model = model;
        steps = new DualSteps(model);
        duals = new Duals(model);
        trailing = new Duals(model);
        averageFlows = model.tree.rows(model.links);
        this.sweep = sweep.bind(new Riccati(model).factor(0, 0), this);
    }

    @Override
    public void iterate() {
        sweep.run();
        previousTheta = theta;
        theta = (Math.sqrt(theta * theta + 4) - theta) * theta / 2;
    }

    @Override
    public void adapt() {
        // The steps are fixed by the preconditioner.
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
        return averageFlows;
    }

    @Override
    public void price(int node, double[] flowPrices, double[] volumePrices) {
        extrapolate(duals.flow[node], trailing.flow[node]);
        extrapolate(duals.safety[node], trailing.safety[node]);
        extrapolate(duals.bounds[node], trailing.bounds[node]);
        System.arraycopy(duals.flow[node], 0, flowPrices, 0, model.links);
        for (int tank = 0; tank < model.tanks; tank++) {
            volumePrices[tank] = duals.safety[node][tank] + duals.bounds[node][tank];
        }
    }

    /** (26a), in place: {@code dual} becomes the extrapolated point, and {@code before} what {@code dual} was. */
    private void extrapolate(double[] dual, double[] before) {
        double momentum = theta * (1 / previousTheta - 1);
        for (int i = 0; i < dual.length; i++) {
            double now = dual[i];
            dual[i] = now + momentum * (now - before[i]);
            before[i] = now;
        }
    }

    @Override
    public void accept(int node, double[][] flows, double[][] volumes) {
        Residuals measured = residuals;
        if (measured == null) {
            step(node, flows[node], volumes[node]);
            return;
        }
        double[][] rows = {duals.flow[node], duals.safety[node], duals.bounds[node]};
        double[][] before = Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
        step(node, flows[node], volumes[node]);
        int stage = model.tree.stage[node];
        for (int row = 0; row < rows.length; row++) {
            for (int i = 0; i < rows[row].length; i++) {
                double change = rows[row][i] - before[row][i];
                measured.add(node, change / (row == 0 ? steps.flow[stage][i] : steps.volume[stage]), change);
            }
        }
    }

    /** (26c) and (26d), and the ergodic average. */
    private void step(int node, double[] flows, double[] volumes) {
        int stage = model.tree.stage[node];
        double[] dual = duals.flow[node];
        double[] average = averageFlows[node];
        for (int link = 0; link < dual.length; link++) {
            double step = steps.flow[stage][link];
            double point = flows[link] + dual[link] / step;
            dual[link] =
                    step * (point - Math.max(model.minFlow[stage][link], Math.min(model.maxFlow[stage][link], point)));
            average[link] += theta * (flows[link] - average[link]);
        }
        double step = steps.volume[stage];
        double[] safety = duals.safety[node];
        double[] bounds = duals.bounds[node];
        for (int tank = 0; tank < safety.length; tank++) {
            safety[tank] = volumes[tank] + safety[tank] / step;
            bounds[tank] = volumes[tank] + bounds[tank] / step;
        }
        duals.stepSafety(node, safety, step);
        duals.stepBounds(node, bounds, step);
    }
}
