package io.headgate.solvers.network;

import io.headgate.solvers.scenario.ScenarioTree;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A scenario tree in depth-first order, cut into a trunk and subtrees that threads can sweep independently.
 *
 * <p>The trunk comes first. The cut depends on the tree alone, so no sum changes its order with the thread count.
 */
final class Subtrees {
    /** A subtree of this many nodes keeps its working rows in a core's own cache. */
    private static final int TARGET_NODES = 48;

    final int nodes;
    final int trunkEnd;

    /** The tree's own index of each node. */
    final int[] original;

    final int[] parent;
    final int[] stage;
    final int[][] children;
    final double[] probability;

    /** Subtree s holds the nodes from {@code start[s]} to before {@code start[s + 1]}. */
    private final int[] start;

    /** The subtrees of each thread. */
    private final int[][] shares;

    Subtrees(ScenarioTree tree, int maxThreads) {
        nodes = tree.nodes();
        int[] size = new int[nodes];
        for (int node = nodes - 1; node >= 0; node--) {
            size[node]++;
            if (node > 0) {
                size[tree.parent(node)] += size[node];
            }
        }
        IntPredicate inTrunk =
                node -> node == 0 || (size[node] > TARGET_NODES && size[node] > tree.stages() - tree.stage(node));
        int[] depthFirst = depthFirst(tree, size);
        trunkEnd = (int) Arrays.stream(depthFirst).filter(inTrunk).count();
        original = IntStream.concat(
                        Arrays.stream(depthFirst).filter(inTrunk),
                        Arrays.stream(depthFirst).filter(inTrunk.negate()))
                .toArray();
        int[] position = new int[nodes];
        for (int node = 0; node < nodes; node++) {
            position[original[node]] = node;
        }
        parent = Arrays.stream(original)
                .map(node -> node == 0 ? -1 : position[tree.parent(node)])
                .toArray();
        stage = Arrays.stream(original).map(tree::stage).toArray();
        probability = Arrays.stream(original).mapToDouble(tree::probability).toArray();
        children = childrenOf(parent);
        start = IntStream.rangeClosed(trunkEnd, nodes)
                .filter(node -> node == nodes || parent[node] < trunkEnd)
                .toArray();
        shares = divide(Math.max(1, Math.min(maxThreads, start.length - 1)));
    }

    private static int[] depthFirst(ScenarioTree tree, int[] size) {
        int[] order = new int[size.length];
        int[] nextFree = new int[size.length];
        nextFree[0] = 1;
        for (int node = 1; node < size.length; node++) {
            int position = nextFree[tree.parent(node)];
            nextFree[tree.parent(node)] += size[node];
            nextFree[node] = position + 1;
            order[position] = node;
        }
        return order;
    }

    private static int[][] childrenOf(int[] parent) {
        int[] count = new int[parent.length];
        for (int node = 1; node < parent.length; node++) {
            count[parent[node]]++;
        }
        int[][] children = new int[parent.length][];
        Arrays.setAll(children, node -> new int[count[node]]);
        for (int node = parent.length - 1; node > 0; node--) {
            children[parent[node]][--count[parent[node]]] = node;
        }
        return children;
    }

    /** Gives each thread a run of subtrees with about the same number of nodes. */
    private int[][] divide(int threads) {
        int[][] runs = new int[threads][];
        Arrays.setAll(
                runs,
                thread -> IntStream.range(0, start.length - 1)
                        .filter(s ->
                                ((start[s] + start[s + 1]) / 2L - trunkEnd) * threads / (nodes - trunkEnd) == thread)
                        .toArray());
        return runs;
    }

    int threads() {
        return shares.length;
    }

    int[] share(int thread) {
        return shares[thread];
    }

    int start(int subtree) {
        return start[subtree];
    }

    int end(int subtree) {
        return start[subtree + 1];
    }

    /** One row a node. */
    double[][] rows(int width) {
        return new double[nodes][width];
    }

    /**
     * One row a node, for values that are dead once their subtree has been swept. A thread's subtrees share rows, which
     * keeps them in its cache. The trunk and the subtrees' roots, which the trunk reads, have their own.
     */
    double[][] scratchRows(int width) {
        double[][] rows = new double[nodes][];
        for (int node = 0; node < trunkEnd; node++) {
            rows[node] = new double[width];
        }
        for (int[] share : shares) {
            int longest = Arrays.stream(share).map(s -> end(s) - start(s)).max().orElse(0);
            double[][] pool = new double[longest][width];
            for (int subtree : share) {
                System.arraycopy(pool, 0, rows, start(subtree), end(subtree) - start(subtree));
                rows[start(subtree)] = new double[width];
            }
        }
        return rows;
    }
}
