package io.headgate.solvers.network;

import io.headgate.solvers.Status;
import io.headgate.solvers.numerics.Team;
import java.util.Arrays;
import java.util.function.IntConsumer;

/** The best plan so far: an iterate repaired to meet the hard limits exactly, with its true objective. */
final class Incumbent {
    /** Spare entries after each thread's scratch row, so that two threads never write to one cache line. */
    private static final int CACHE_LINE_PADDING = 16;

    private final TreeModel model;
    private final Blocks tree;
    private final Team team;
    private final Duals duals;
    private final FlowRepair[] repairs;
    private final double[][] netInflow;
    /** By thread and tank, for the node that is being repaired. */
    private final boolean[][] keepsSafety;

    private final boolean[][] keepsBounds;
    private final double[] nodeCosts;
    /** The part of each node's cost that is paid for volumes. */
    private final double[] nodePenalties;

    private final double[][] volumes;
    private final IntConsumer repairShare = this::repairShare;

    private double[][][] offered = {};
    private double[][] trial;
    private double[][] best;
    private double objective = Double.POSITIVE_INFINITY;
    private double penalties;

    Incumbent(TreeModel model, Team team, Duals duals) {
        this.duals = duals;
        this.model = model;
        this.team = team;
        tree = model.tree;
        repairs = new FlowRepair[tree.threads()];
        Arrays.setAll(repairs, thread -> new FlowRepair(model));
        netInflow = new double[tree.threads()][model.graph.source + 1 + CACHE_LINE_PADDING];
        keepsSafety = new boolean[tree.threads()][model.tanks + CACHE_LINE_PADDING * Double.BYTES];
        keepsBounds = new boolean[tree.threads()][model.tanks + CACHE_LINE_PADDING * Double.BYTES];
        nodeCosts = new double[tree.nodes];
        nodePenalties = new double[tree.nodes];
        volumes = tree.rows(model.tanks);
        trial = tree.rows(model.links);
        best = tree.rows(model.links);
    }

    double objective() {
        return objective;
    }

    /** The part of the objective that is paid for volumes below safety or outside their limits. */
    double penalties() {
        return penalties;
    }

    /** Repairs a copy of these flows, and keeps it if it is the best so far. */
    void offer(double[][][] flows) {
        offered = flows;
        repair(tree.trunk(), 0);
        team.run(repairShare);
        double total = 0;
        for (double cost : nodeCosts) {
            total += cost;
        }
        if (total < objective) {
            objective = total;
            penalties = 0;
            for (double penalty : nodePenalties) {
                penalties += penalty;
            }
            double[][] spare = best;
            best = trial;
            trial = spare;
        }
    }

    private void repairShare(int thread) {
        for (Blocks.Block block : tree.share(thread)) {
            repair(block, thread);
        }
    }

    private void repair(Blocks.Block block, int thread) {
        for (int at = 0; at < block.size(); at++) {
            duals.findKeptLevels(block.index(), at, keepsSafety[thread], keepsBounds[thread]);
            repair(block.first() + at, thread);
        }
    }

    /**
     * Also steers tanks back to the levels that the multipliers say they should keep. The penalty on the volume limits
     * is not weighted by probability, so over thousands of nodes a few litres of overshoot outweigh every other error.
     */
    private void repair(int node, int thread) {
        double[] flows = tree.read(offered, node, trial[node]);
        double[] before = model.volumesBefore(node, volumes);
        for (int tank = 0; tank < model.tanks; tank++) {
            double low = Math.max(
                    keepsBounds[thread][tank] ? model.minVolume[tank] : Double.NEGATIVE_INFINITY,
                    keepsSafety[thread][tank] ? model.safetyVolume[tank] : Double.NEGATIVE_INFINITY);
            double high = keepsBounds[thread][tank] ? model.maxVolume[tank] : Double.POSITIVE_INFINITY;
            double idle = before[tank] - model.hours * model.draw[node][tank];
            repairs[thread].prefer(tank, (low - idle) / model.hours, (high - idle) / model.hours);
        }
        boolean balanced = repairs[thread].repair(node, flows) < 0;
        model.advance(node, flows, volumes, netInflow[thread]);
        nodeCosts[node] = balanced ? cost(node) : Double.POSITIVE_INFINITY;
    }

    private double cost(int node) {
        double belowSafety = 0;
        double outside = 0;
        for (int tank = 0; tank < model.tanks; tank++) {
            double volume = volumes[node][tank];
            double lack = Math.max(0, model.safetyVolume[tank] - volume);
            double excess = Math.max(0, Math.max(model.minVolume[tank] - volume, volume - model.maxVolume[tank]));
            belowSafety += model.perTank ? lack : lack * lack;
            outside += model.perTank ? excess : excess * excess;
        }
        double forSafety = model.weights.safety() * (model.perTank ? belowSafety : Math.sqrt(belowSafety));
        double forBounds = model.weights.bounds() * (model.perTank ? outside : Math.sqrt(outside));
        nodePenalties[node] = tree.probability[node] * forSafety + forBounds;
        return tree.probability[node] * (model.runningCost(node, trial) + forSafety) + forBounds;
    }

    /** The best plan, with nodes in the problem's own order. */
    NetworkSolution.Plan plan(Status status, double bound, Residuals residuals, int iterations) {
        if (!Double.isFinite(objective)) {
            throw new ArithmeticException(
                    "The iteration overflowed. Check the units of the flows, volumes and weights.");
        }
        double[][] planFlows = new double[tree.nodes][];
        double[][] planVolumes = new double[tree.nodes][];
        for (int node = 0; node < tree.nodes; node++) {
            model.advance(node, best[node], volumes, netInflow[0]);
            planFlows[tree.original[node]] = best[node];
            planVolumes[tree.original[node]] = volumes[node];
        }
        return new NetworkSolution.Plan(
                status,
                planFlows,
                planVolumes,
                objective,
                Math.min(bound, objective),
                residuals.primal(),
                residuals.dual(),
                iterations);
    }
}
