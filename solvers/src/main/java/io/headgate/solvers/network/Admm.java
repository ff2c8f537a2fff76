package io.headgate.solvers.network;

import static io.headgate.solvers.network.TreeSweep.add;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Over-relaxed ADMM. One side is the running cost with the balances, solved exactly by the tree sweep. The other holds
 * a copy of the flows inside their limits, and a copy of the volumes that pays both volume penalties.
 */
final class Admm implements Splitting, TreeSweep.Terms {
    static final double RELAXATION = 1.7;

    /**
     * Where the penalties start, and where the flows' aims.
     *
     * @param flowShare the flows' penalty starts at this share of the problem's curvature, and aims at this share of the
     *     value that would balance its copies against its multipliers
     * @param volumeDivisor a flow error piles up in a tank over several steps, so the volumes' penalty starts this many
     *     times below that curvature
     */
    private record Tuning(double flowShare, int volumeDivisor) {}

    private static final Tuning PER_TANK = new Tuning(0.5, 10);

    /** The Euclidean penalty keeps its released tuning, and so its answers. */
    private static final Tuning EUCLIDEAN = new Tuning(1, 20);

    /** The volumes' penalty aims at this share of the value that would balance its copies against its multipliers. */
    private static final double VOLUME_PENALTY_BIAS = 0.5;

    /** The gap between changes of the penalties grows by one check in this many. */
    private static final int ADAPTATION_SLOWDOWN = 10;

    private final TreeModel model;
    private final Duals duals;
    private final double[][][] flowCopies;
    final double[][][] volumeCopies;
    /** The volume penalty, by block and node. */
    private final double[][] volumeSteps;

    final Riccati gains;
    private final TreeSweep.Pass sweep;
    final AdaptivePenalty flowPenalty;
    final AdaptivePenalty volumePenalty;
    private @Nullable Residuals residuals;
    private int checks;
    private int nextAdaptation = 1;

    Admm(TreeModel model, TreeSweep sweep) {
        this.model = model;
        duals = new Duals(model);
        flowCopies = model.tree.field(model.links);
        volumeCopies = model.tree.field(model.tanks);
        volumeSteps =
                Stream.of(model.tree.all).map(block -> new double[block.size()]).toArray(double[][]::new);
        for (Blocks.Block block : model.tree.all) {
            IntStream.range(0, model.links)
                    .forEach(link -> Arrays.fill(
                            flowCopies[block.index()][link], model.problem.previousFlows()[link]));
            IntStream.range(0, model.tanks)
                    .forEach(tank -> Arrays.fill(
                            volumeCopies[block.index()][tank], model.problem.volumes()[tank]));
        }
        double curvature = 2 * model.weights.smoothness() + model.priceScale();

        Tuning tuning = model.perTank ? PER_TANK : EUCLIDEAN;
        flowPenalty = new AdaptivePenalty(
                model.tree, tuning.flowShare() * curvature, tuning.flowShare(), flowCopies, duals.flow);
        volumePenalty = new AdaptivePenalty(
                model.tree,
                curvature / (tuning.volumeDivisor() * model.hours * model.hours),
                VOLUME_PENALTY_BIAS,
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
            nextAdaptation = checks + 1 + checks / ADAPTATION_SLOWDOWN;
            flowPenalty.adapt();
            volumePenalty.adapt();
            gains.factor(flowPenalty.value(), volumePenalty.value());
        }
    }

    /** Whether the next call of {@link #adapt} reads the iterate. */
    boolean adaptsNext() {
        return checks + 1 >= nextAdaptation;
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
        return flowCopies;
    }

    @Override
    public void price(Blocks.Block block, double[][] flowPrices, double[][] volumePrices) {
        int b = block.index();
        for (int link = 0; link < model.links; link++) {
            add(flowPrices[link], duals.flow[b][link], -flowPenalty.value(), flowCopies[b][link], block.size());
        }
        for (int tank = 0; tank < model.tanks; tank++) {
            priceVolume(
                    volumePrices[tank],
                    duals.safety[b][tank],
                    duals.bounds[b][tank],
                    model.baseVolumes[b][tank],
                    volumeCopies[b][tank],
                    volumePenalty.value());
        }
    }

    private static void priceVolume(
            double[] prices, double[] safety, double[] bounds, double[] base, double[] copy, double penalty) {
        for (int i = 0; i < copy.length; i++) {
            prices[i] = safety[i] + bounds[i] + penalty * (base[i] - copy[i]);
        }
    }

    @Override
    public void accept(Blocks.Block block, double[][] flows, double[][] volumes) {
        int b = block.index();
        Residuals measured = residuals;
        double[][] flowsBefore = measured == null ? flowCopies[b] : Residuals.copyOf(flowCopies[b]);
        double[][] volumesBefore = measured == null ? volumeCopies[b] : Residuals.copyOf(volumeCopies[b]);
        projectFlows(block, flows);
        projectVolumes(block, volumes);
        if (measured != null) {
            measure(measured, b, flows, flowCopies[b], flowsBefore, flowPenalty.value());
            measure(measured, b, volumes, volumeCopies[b], volumesBefore, volumePenalty.value());
        }
    }

    private static void measure(
            Residuals into, int block, double[][] values, double[][] copies, double[][] before, double penalty) {
        for (int asset = 0; asset < copies.length; asset++) {
            for (int i = 0; i < copies[asset].length; i++) {
                into.add(block, values[asset][i] - copies[asset][i], penalty * (copies[asset][i] - before[asset][i]));
            }
        }
    }

    private void projectFlows(Blocks.Block block, double[][] flows) {
        double[][] copies = flowCopies[block.index()];
        double[][] multipliers = duals.flow[block.index()];
        double penalty = flowPenalty.value();
        for (int link = 0; link < model.links; link++) {
            Network.Link limits = model.problem.network().links().get(link);
            relax(multipliers[link], flows[link], copies[link], multipliers[link], 1 / penalty);
            clamp(copies[link], multipliers[link], limits.minFlow(), limits.maxFlow());
            // Fixed flows hold for the first stages, which come first in a block.
            for (int i = 0;
                    i < block.size() && model.minFlow[block.stage()[i]][link] == model.maxFlow[block.stage()[i]][link];
                    i++) {
                copies[link][i] = model.minFlow[block.stage()[i]][link];
            }
            scaleDifference(multipliers[link], multipliers[link], copies[link], penalty);
        }
    }

    /** Where a tank is below both levels, each penalty takes what the other leaves: one turn of Dykstra's alternation an iteration. */
    private void projectVolumes(Blocks.Block block, double[][] volumes) {
        int b = block.index();
        double[][] points = volumeCopies[b];
        double[][] safety = duals.safety[b];
        double[][] bounds = duals.bounds[b];
        double inverse = 1 / volumePenalty.value();
        Arrays.fill(volumeSteps[b], volumePenalty.value());
        for (int tank = 0; tank < model.tanks; tank++) {
            relax(safety[tank], volumes[tank], points[tank], safety[tank], inverse);
            add(points[tank], safety[tank], inverse, bounds[tank], block.size());
        }
        duals.stepSafety(b, volumeSteps[b]);
        for (int tank = 0; tank < model.tanks; tank++) {
            add(points[tank], points[tank], -inverse, safety[tank], block.size());
            System.arraycopy(points[tank], 0, bounds[tank], 0, block.size());
        }
        duals.stepBounds(b, volumeSteps[b]);
        for (int tank = 0; tank < model.tanks; tank++) {
            add(points[tank], points[tank], -inverse, bounds[tank], block.size());
        }
    }

    private static void relax(double[] points, double[] values, double[] copy, double[] dual, double inverse) {
        for (int i = 0; i < copy.length; i++) {
            points[i] = RELAXATION * values[i] + (1 - RELAXATION) * copy[i] + inverse * dual[i];
        }
    }

    private static void clamp(double[] inside, double[] points, double low, double high) {
        for (int i = 0; i < inside.length; i++) {
            inside[i] = Math.max(low, Math.min(high, points[i]));
        }
    }

    private static void scaleDifference(double[] result, double[] one, double[] other, double factor) {
        for (int i = 0; i < result.length; i++) {
            result[i] = factor * (one[i] - other[i]);
        }
    }
}
