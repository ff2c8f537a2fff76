package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;

/** Finds the nodes that no open path joins to a tank or a reservoir. */
final class SupplySearch {
    /** A valve that loses more head than this is only a leak: the water beyond it has nowhere to come from, or to go. */
    private static final double IMPOSSIBLE_LOSS = 2_000;

    private final PreparedModel prepared;
    private final Snapshot state;
    private final double[] heads;
    /** By core node, and once more for all the water: a forest whose trees are the parts that are joined. */
    private final int[] parent;

    private final boolean[] island;
    private final boolean[] draws;

    SupplySearch(PreparedModel prepared, Snapshot state, double[] heads) {
        this.prepared = prepared;
        this.state = state;
        this.heads = heads;
        parent = new int[heads.length + 1];
        draws = new boolean[parent.length];
        island = new boolean[heads.length];
        join(true);
        for (int core = 0; core < island.length; core++) {
            island[core] = root(core) != heads.length;
        }
    }

    /** Writes each node's supply, given each node's demand that no lack of pressure reduces. */
    void find(double[] firmDemand, Supply[] byNode) {
        join(false);
        Arrays.fill(draws, false);
        for (int core = 0; core < heads.length; core++) {
            draws[root(core)] |= firmDemand[core] != 0 || island[core];
        }
        for (int core = 0; core < heads.length; core++) {
            int root = root(core);
            byNode[prepared.nodeOfCore[core]] =
                    root == heads.length ? Supply.JOINED : draws[root] ? Supply.CUT_OFF : Supply.SHUT_IN;
        }
        int firstBranch = prepared.firstBranchPipe();
        for (int pipe = prepared.firstPipe[prepared.devices.length]; pipe < firstBranch; pipe++) {
            byNode[prepared.nodeAfter[pipe]] = byNode[prepared.nodeBefore[pipe]];
        }
        for (int pipe = prepared.pipes.size() - 1; pipe >= firstBranch; pipe--) {
            byNode[prepared.nodeAfter[pipe]] = byNode[prepared.nodeBefore[pipe]];
        }
    }

    private void join(boolean whateverTheStatus) {
        for (int core = 0; core < parent.length; core++) {
            parent[core] = core < prepared.unknowns ? core : heads.length;
        }
        for (int edge = 0; edge < prepared.edgeFrom.length; edge++) {
            if (whateverTheStatus || edge >= prepared.devices.length || conducts(edge)) {
                int one = root(prepared.edgeFrom[edge]);
                int other = root(prepared.edgeTo[edge]);
                parent[Math.min(one, other)] = Math.max(one, other);
            }
        }
    }

    private boolean conducts(int device) {
        return state.status[device] == LinkStatus.OPEN
                || (state.status[device] == LinkStatus.ACTIVE
                        && Math.abs(heads[prepared.edgeFrom[device]] - heads[prepared.edgeTo[device]])
                                < IMPOSSIBLE_LOSS);
    }

    private int root(int core) {
        int node = core;
        while (parent[node] != node) {
            parent[node] = parent[parent[node]];
            node = parent[node];
        }
        return node;
    }
}
