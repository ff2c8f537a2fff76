package io.headgate.solvers.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A tree laid out as its scenarios side by side, each with its own copy of the nodes that it shares with others.
 *
 * <p>The way up the tree is linear and has the same gains in every scenario. So each scenario can go up alone, and a
 * shared node's prices are then the mean of its copies' prices. That leaves no branch inside a pass.
 */
final class Fan {
    /** With fewer scenarios, most of a vector's lanes would be idle. */
    private static final int FEWEST_SCENARIOS = 8;

    /** A tree that branches late has too many copies of its nodes. */
    private static final int MOST_COPIES_OF_A_NODE = 2;

    /** Copies of links and tanks, at about 20 bytes each. This keeps a solve within the memory of {@link NetworkProblem#MAX_SIZE}. */
    private static final long MOST_ENTRIES = 4_000_000;

    /** A node that several scenarios pass through, and each one's share of its probability. */
    record Shared(int stage, int[] scenarios, float[] shares) {}

    /** The nodes of a block that a panel holds: their places in the block, and in the panel's rows. */
    record Overlap(int block, int panel, int[] nodes, int[] places) {}

    final int scenarios;

    /** As {@code [scenario][stage]}. */
    final int[][] nodes;

    /** Between them, these have each node of the tree once. */
    final Overlap[] overlaps;

    final List<Shared> shared = new ArrayList<>();

    Fan(TreeModel model) {
        Blocks tree = model.tree;
        int[] leaves = leaves(model).toArray();
        scenarios = leaves.length;
        nodes = new int[scenarios][model.stages];
        int[] scenarioOf = new int[tree.nodes];
        int[] passing = new int[tree.nodes];
        for (int scenario = 0; scenario < scenarios; scenario++) {
            for (int node = leaves[scenario]; node >= 0; node = tree.parent[node]) {
                nodes[scenario][tree.stage[node]] = node;
                scenarioOf[node] = scenario;
                passing[node]++;
            }
        }
        overlaps = Stream.of(tree.all)
                .flatMap(block -> overlaps(block, scenarioOf))
                .toArray(Overlap[]::new);
        Shared[] byNode = new Shared[tree.nodes];
        for (int scenario = 0; scenario < scenarios; scenario++) {
            for (int node : nodes[scenario]) {
                if (byNode[node] == null && passing[node] > 1) {
                    byNode[node] = new Shared(tree.stage[node], new int[passing[node]], new float[passing[node]]);
                    shared.add(byNode[node]);
                }
                if (byNode[node] != null) {
                    int place = byNode[node].scenarios.length - passing[node]--;
                    byNode[node].scenarios[place] = scenario;
                    byNode[node].shares[place] = (float) (tree.probability[leaves[scenario]] / tree.probability[node]);
                }
            }
        }
    }

    private static Stream<Overlap> overlaps(Blocks.Block block, int[] scenarioOf) {
        int[] passing = Arrays.copyOfRange(scenarioOf, block.first(), block.first() + block.size());
        return Arrays.stream(passing)
                .map(scenario -> scenario / FanSteps.WIDTH)
                .distinct()
                .mapToObj(panel -> {
                    int[] nodes = IntStream.range(0, passing.length)
                            .filter(at -> passing[at] / FanSteps.WIDTH == panel)
                            .toArray();
                    int[] places = Arrays.stream(nodes)
                            .map(at -> block.stage()[at] * FanSteps.WIDTH + passing[at] % FanSteps.WIDTH)
                            .toArray();
                    return new Overlap(block.index(), panel, nodes, places);
                });
    }

    static boolean suits(TreeModel model) {
        int scenarios = (int) leaves(model).count();
        long copies = (long) FanPanel.roundedUp(scenarios, FanSteps.WIDTH) * model.stages;
        return scenarios >= FEWEST_SCENARIOS
                && (long) scenarios * model.stages <= (long) MOST_COPIES_OF_A_NODE * model.tree.nodes
                && copies * (model.links + model.tanks) <= MOST_ENTRIES;
    }

    private static IntStream leaves(TreeModel model) {
        return IntStream.range(0, model.tree.nodes).filter(node -> model.tree.stage[node] == model.stages - 1);
    }
}
