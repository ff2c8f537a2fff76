package io.headgate.solvers.internal.hydraulics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The demands of one pattern step, and the flows and the head losses that follow from them alone. */
final class Loads {
    /** By node: its own demand. */
    final double[] demand;
    /** By core node: its demand with that of its branches, and of the chains that end at it. */
    final double[] coreDemand;
    /** By pipe: in a chain, what is drawn before it; in a branch, its flow. */
    final double[] drawn;
    /** By pattern. */
    final double[] factor;

    double totalDemand;

    private final PreparedModel prepared;
    private final Friction friction;
    private final int[] demandNode;
    private final int[] demandPattern;
    private final double[] baseFlow;
    private final double[] withBranches;
    private int period = Integer.MIN_VALUE;
    private double @Nullable [] scale;

    Loads(PreparedModel prepared, Friction friction) {
        this.prepared = prepared;
        this.friction = friction;
        List<HydraulicNode> nodes = prepared.model.nodes();
        List<HydraulicNode.Demand> all = new ArrayList<>();
        IntStream.Builder owners = IntStream.builder();
        for (int node = 0; node < nodes.size(); node++) {
            if (nodes.get(node) instanceof HydraulicNode.Junction junction) {
                for (HydraulicNode.Demand one : junction.demands()) {
                    all.add(one);
                    owners.add(node);
                }
            }
        }
        demandNode = owners.build().toArray();
        demandPattern = all.stream().mapToInt(HydraulicNode.Demand::pattern).toArray();
        baseFlow = all.stream().mapToDouble(HydraulicNode.Demand::baseFlow).toArray();
        demand = new double[nodes.size()];
        withBranches = new double[nodes.size()];
        coreDemand = new double[prepared.nodeOfCore.length];
        drawn = new double[prepared.pipes.size()];
        factor = new double[prepared.model.patterns().size()];
    }

    /** The array is kept, and must not change while it is in use. */
    void scaleBy(double[] byNode) {
        if (scale != byNode) {
            scale = byNode;
            period = Integer.MIN_VALUE;
        }
    }

    void moveTo(int time) {
        HydraulicModel.Timing timing = prepared.model.timing();
        int now = Math.floorDiv(time + timing.patternStart(), timing.patternStep());
        if (now == period) {
            return;
        }
        period = now;
        for (int pattern = 0; pattern < factor.length; pattern++) {
            double[] factors = prepared.model.patterns().get(pattern);
            factor[pattern] = factors[Math.floorMod(period, factors.length)];
        }
        Arrays.fill(demand, 0);
        totalDemand = 0;
        for (int i = 0; i < baseFlow.length; i++) {
            double flow = baseFlow[i] * factor[demandPattern[i]] * (scale == null ? 1 : scale[demandNode[i]]);
            demand[demandNode[i]] += flow;
            totalDemand += flow > 0 ? flow : 0;
        }
        gatherIntoCore();
    }

    private void gatherIntoCore() {
        System.arraycopy(demand, 0, withBranches, 0, demand.length);
        for (int pipe = prepared.firstBranchPipe(); pipe < drawn.length; pipe++) {
            drawn[pipe] = withBranches[prepared.nodeAfter[pipe]];
            withBranches[prepared.nodeBefore[pipe]] += drawn[pipe];
            friction.evaluate(pipe, drawn[pipe]);
        }
        for (int core = 0; core < coreDemand.length; core++) {
            coreDemand[core] = withBranches[prepared.nodeOfCore[core]];
        }
        for (int edge = prepared.devices.length; edge < prepared.edgeTo.length; edge++) {
            double sum = 0;
            for (int pipe = prepared.firstPipe[edge] + 1; pipe < prepared.firstPipe[edge + 1]; pipe++) {
                sum += withBranches[prepared.nodeBefore[pipe]];
                drawn[pipe] = sum;
            }
            coreDemand[prepared.edgeTo[edge]] += sum;
        }
    }
}
