package io.headgate.solvers.internal.hydraulics;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Leaves out of the equations what mass balance settles. A branch carries the demand beyond it, so it needs no unknown.
 * Pipes in series differ in flow by the demands between them, so they need one. The nodes that remain are the core.
 */
final class Reduction {
    /**
     * Plain pipes in series between two core nodes.
     *
     * @param nodes from end to end, so one more than the {@code pipes}
     */
    record Chain(int[] nodes, int[] pipes) {}

    /** A node that hangs on its parent by one plain pipe. */
    record Branch(int node, int parent, int pipe) {}

    final List<Chain> chains = new ArrayList<>();
    /** Each comes before the branch that it hangs on. */
    final List<Branch> branches = new ArrayList<>();

    final boolean[] inCore;

    private final List<HydraulicLink> links;
    private final List<List<Integer>> pipesAt = new ArrayList<>();
    private final boolean[] placed;
    private final int[] degree;

    /** The {@code kept} nodes and the ends of the {@code devices} stay in the core. Every other link is a plain pipe. */
    Reduction(HydraulicModel model, boolean[] kept, boolean[] devices) {
        links = model.links();
        inCore = kept.clone();
        placed = devices.clone();
        degree = new int[kept.length];
        model.nodes().forEach(node -> pipesAt.add(new ArrayList<>(2)));
        for (int link = 0; link < links.size(); link++) {
            for (int end : new int[] {links.get(link).from(), links.get(link).to()}) {
                if (devices[link]) {
                    inCore[end] = true;
                } else {
                    pipesAt.get(end).add(link);
                    degree[end]++;
                }
            }
        }
        boolean[] pruned = pruneBranches();
        for (int node = 0; node < degree.length; node++) {
            inCore[node] |= !pruned[node] && degree[node] != 2;
        }
        IntStream.range(0, degree.length).filter(node -> inCore[node]).forEach(this::followChainsFrom);
        // What is left is rings that touch nothing else.
        for (int link = 0; link < links.size(); link++) {
            if (!placed[link]) {
                inCore[links.get(link).from()] = true;
                followChainsFrom(links.get(link).from());
            }
        }
    }

    private boolean[] pruneBranches() {
        boolean[] pruned = new boolean[degree.length];
        for (int leaf = 0; leaf < degree.length; leaf++) {
            int node = leaf;
            while (degree[node] == 1 && !inCore[node]) {
                int pipe = takePipeAt(node);
                int parent = otherEnd(pipe, node);
                branches.add(new Branch(node, parent, pipe));
                pruned[node] = true;
                degree[node]--;
                degree[parent]--;
                node = parent;
            }
        }
        return pruned;
    }

    private void followChainsFrom(int start) {
        for (int first : pipesAt.get(start)) {
            if (placed[first]) {
                continue;
            }
            placed[first] = true;
            IntStream.Builder pipes = IntStream.builder().add(first);
            int node = otherEnd(first, start);
            IntStream.Builder nodes = IntStream.builder().add(start).add(node);
            while (!inCore[node]) {
                int pipe = takePipeAt(node);
                node = otherEnd(pipe, node);
                pipes.add(pipe);
                nodes.add(node);
            }
            chains.add(new Chain(nodes.build().toArray(), pipes.build().toArray()));
        }
    }

    private int takePipeAt(int node) {
        int pipe = pipesAt.get(node).stream()
                .filter(link -> !placed[link])
                .findFirst()
                .orElseThrow();
        placed[pipe] = true;
        return pipe;
    }

    private int otherEnd(int pipe, int node) {
        return links.get(pipe).from() + links.get(pipe).to() - node;
    }
}
