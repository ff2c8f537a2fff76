package io.headgate.solvers.network;

import io.headgate.solvers.numerics.RowProduct;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A scenario tree cut into a trunk, which is block 0, and blocks of whole subtrees that threads can sweep independently.
 * The cut depends on the problem alone, so no sum changes its order with the thread count.
 *
 * <p>A <em>field</em> holds a value for each asset at each node, as {@code [block][asset][node in the block]}. Loops then
 * run along hundreds of nodes with one asset's constants, which the compiler turns into vector code however few the
 * assets are.
 */
final class Blocks {
    private static final int LARGEST_SUBTREE = 48;
    /** Nodes times links at which a block's working rows fill a core's own cache. */
    private static final int BLOCK_ENTRIES = 24_000;

    /** A block has at least this many nodes where the tree allows, so that its loops are long enough to vectorise. */
    private static final int FEWEST_BLOCK_NODES = 128;

    /** A block has at most this many nodes, so that a small network still has blocks to share among threads. */
    private static final int MOST_BLOCK_NODES = 1_000;

    final int nodes;
    /** The tree's own index of each node. Nodes are numbered block by block, and stage by stage within a block. */
    final int[] original;

    final int[] parent;
    final int[] stage;
    final double[] probability;
    final Block[] all;

    private final int[] blockOf;
    private final Block[][] shares;

    /**
     * Its arrays are by node in the block.
     *
     * @param outside the place in a row from which parents outside the block are kept
     * @param stems the trunk's nodes that those places stand for, or -1 for the state before the root
     */
    record Block(
            int index, int first, int size, int outside, Run[] runs, int[] stage, double[] probability, int[] stems) {
        int width() {
            return outside + stems.length;
        }
    }

    /** Neighbours of one stage whose parents all lie {@code shift} places away, and pass them the same {@code share} of probability. */
    record Run(int from, int to, int stage, int shift, double share) {}

    Blocks(ScenarioTree tree, int links, int maxThreads) {
        nodes = tree.nodes();
        int[] owner = cut(tree, Math.max(FEWEST_BLOCK_NODES, Math.min(MOST_BLOCK_NODES, BLOCK_ENTRIES / links)));
        original = IntStream.range(0, nodes)
                .boxed()
                .sorted(Comparator.<Integer>comparingInt(node -> owner[node]).thenComparingInt(tree::stage))
                .mapToInt(node -> node)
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
        int[] starts = IntStream.rangeClosed(0, nodes)
                .filter(node -> node == 0 || node == nodes || owner[original[node]] != owner[original[node - 1]])
                .toArray();
        blockOf = new int[nodes];
        all = new Block[starts.length - 1];
        Arrays.setAll(all, index -> block(index, starts[index], starts[index + 1]));
        int threads = Math.max(1, Math.min(maxThreads, all.length - 1));
        shares = new Block[threads][];
        Arrays.setAll(
                shares,
                thread -> Stream.of(all)
                        .skip(1)
                        .filter(block -> block.index % threads == thread)
                        .toArray(Block[]::new));
    }

    /** Each node's block. Beside the trunk there is one, or an even number of about equal size. */
    private static int[] cut(ScenarioTree tree, int target) {
        int[] size = new int[tree.nodes()];
        for (int node = size.length - 1; node > 0; node--) {
            size[tree.parent(node)] += ++size[node];
        }
        IntPredicate inTrunk =
                node -> node == 0 || (size[node] > LARGEST_SUBTREE && size[node] > tree.stages() - tree.stage(node));
        long rest = IntStream.range(0, size.length).filter(inTrunk.negate()).count();
        long count = rest < target ? 1 : 2 * ((rest - 1) / (2L * target) + 1);
        int[] owner = new int[size.length];
        long placed = 0;
        for (int node = 1; node < size.length; node++) {
            if (!inTrunk.test(node) && owner[tree.parent(node)] == 0) {
                owner[node] = 1 + (int) ((placed + size[node] / 2) * count / rest);
                placed += size[node];
            } else if (!inTrunk.test(node)) {
                owner[node] = owner[tree.parent(node)];
            }
        }
        return owner;
    }

    private Block block(int index, int from, int to) {
        Arrays.fill(blockOf, from, to, index);
        int outside = RowProduct.padded(to - from);
        int[] stems = Arrays.stream(parent, from, to)
                .filter(node -> node < from)
                .distinct()
                .sorted()
                .toArray();
        List<Run> runs = new ArrayList<>();
        for (int node = from; node < to; node++) {
            int at = node - from;
            int shift = (parent[node] < from ? outside + Arrays.binarySearch(stems, parent[node]) : parent[node] - from)
                    - at;
            double share = node == 0 ? 1 : probability[node] / probability[parent[node]];
            Run last = at == 0 ? null : runs.get(runs.size() - 1);
            if (last != null && last.stage == stage[node] && last.shift == shift && last.share == share) {
                runs.set(runs.size() - 1, new Run(last.from, at + 1, last.stage, shift, share));
            } else {
                runs.add(new Run(at, at + 1, stage[node], shift, share));
            }
        }
        return new Block(
                index,
                from,
                to - from,
                outside,
                runs.toArray(Run[]::new),
                Arrays.copyOfRange(stage, from, to),
                Arrays.copyOfRange(probability, from, to),
                stems);
    }

    Block blockOf(int node) {
        return all[blockOf[node]];
    }

    Block trunk() {
        return all[0];
    }

    int threads() {
        return shares.length;
    }

    Block[] share(int thread) {
        return shares[thread];
    }

    double[][][] field(int assets) {
        return Stream.of(all).map(block -> new double[assets][block.size]).toArray(double[][][]::new);
    }

    /** One row a node, for the work that goes node by node. */
    double[][] rows(int width) {
        return new double[nodes][width];
    }

    /** Copies one node's values out of a field. */
    double[] read(double[][][] field, int node, double[] into) {
        double[][] rows = field[blockOf[node]];
        int at = node - all[blockOf[node]].first;
        for (int asset = 0; asset < rows.length; asset++) {
            into[asset] = rows[asset][at];
        }
        return into;
    }

    void write(double[][][] field, int node, double[] values) {
        double[][] rows = field[blockOf[node]];
        int at = node - all[blockOf[node]].first;
        for (int asset = 0; asset < rows.length; asset++) {
            rows[asset][at] = values[asset];
        }
    }
}
