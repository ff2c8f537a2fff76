package io.headgate.solvers.network;

import io.headgate.solvers.InvalidModelException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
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

    private final double[][][] averageFlows;
    /** By block and node. */
    private final double[][] volumeSteps;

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
        averageFlows = model.tree.field(model.links);
        volumeSteps = Stream.of(model.tree.all)
                .map(block -> Arrays.stream(block.stage())
                        .mapToDouble(stage -> steps.volume[stage])
                        .toArray())
                .toArray(double[][]::new);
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
    public double[][][] flows() {
        return averageFlows;
    }

    @Override
    public void price(Blocks.Block block, double[][] flowPrices, double[][] volumePrices) {
        int b = block.index();
        for (int link = 0; link < model.links; link++) {
            extrapolate(duals.flow[b][link], trailing.flow[b][link]);
            System.arraycopy(duals.flow[b][link], 0, flowPrices[link], 0, block.size());
        }
        for (int tank = 0; tank < model.tanks; tank++) {
            extrapolate(duals.safety[b][tank], trailing.safety[b][tank]);
            extrapolate(duals.bounds[b][tank], trailing.bounds[b][tank]);
            TreeSweep.add(volumePrices[tank], duals.safety[b][tank], 1, duals.bounds[b][tank], block.size());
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
    public void accept(Blocks.Block block, double[][] flows, double[][] volumes) {
        Residuals measured = residuals;
        if (measured == null) {
            step(block, flows, volumes);
            return;
        }
        int b = block.index();
        List<double[][]> parts = List.of(duals.flow[b], duals.safety[b], duals.bounds[b]);
        List<double[][]> before = parts.stream().map(Residuals::copyOf).toList();
        step(block, flows, volumes);
        for (int part = 0; part < parts.size(); part++) {
            for (int asset = 0; asset < parts.get(part).length; asset++) {
                for (int i = 0; i < block.size(); i++) {
                    double change = parts.get(part)[asset][i] - before.get(part)[asset][i];
                    measured.add(
                            b, change / (part == 0 ? steps.flow[block.stage()[i]][asset] : volumeSteps[b][i]), change);
                }
            }
        }
    }

    /** (26c) and (26d), and the ergodic average. */
    private void step(Blocks.Block block, double[][] flows, double[][] volumes) {
        int b = block.index();
        for (int link = 0; link < model.links; link++) {
            stepFlow(block.stage(), link, flows[link], duals.flow[b][link], averageFlows[b][link]);
        }
        for (int tank = 0; tank < model.tanks; tank++) {
            toPoints(duals.safety[b][tank], volumes[tank], volumeSteps[b]);
            toPoints(duals.bounds[b][tank], volumes[tank], volumeSteps[b]);
        }
        duals.stepSafety(b, volumeSteps[b]);
        duals.stepBounds(b, volumeSteps[b]);
    }

    private void stepFlow(int[] stages, int link, double[] flows, double[] dual, double[] average) {
        for (int i = 0; i < dual.length; i++) {
            double step = steps.flow[stages[i]][link];
            double point = flows[i] + dual[i] / step;
            dual[i] = step
                    * (point
                            - Math.max(
                                    model.minFlow[stages[i]][link], Math.min(model.maxFlow[stages[i]][link], point)));
            average[i] += theta * (flows[i] - average[i]);
        }
    }

    private static void toPoints(double[] dual, double[] volumes, double[] steps) {
        for (int i = 0; i < dual.length; i++) {
            dual[i] = volumes[i] + dual[i] / steps[i];
        }
    }
}
