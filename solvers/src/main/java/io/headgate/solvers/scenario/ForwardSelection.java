package io.headgate.solvers.scenario;

import io.headgate.solvers.InvalidModelException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Builds a scenario tree from equally likely sample paths, by the forward construction of Heitsch and Römisch.
 *
 * <p>Stage by stage, the samples that share a node are reduced to a few representatives by forward selection, and
 * each sample joins its nearest. Distances run over the whole remaining path, because the tree branches only at its
 * first stages and those branches must separate what happens later too. Every node holds one sample's own values, so
 * the correlation between series is kept.
 */
public final class ForwardSelection {
    /** The distance table is square in the samples. */
    public static final int MAX_SAMPLES = 2_000;

    /** Distances that differ by less than this share of the largest are tied, so that rounding does not choose. */
    private static final double TIE_SHARE = 1e-12;

    private static final int COLUMNS_AT_ONCE = 4;

    private final double[][][] samples;

    /** Squared distance between two samples, over the stages not yet built. */
    private final double[][] squaredDistances;

    /** The difference within which two squared distances are tied. */
    private final double tie;

    private ForwardSelection(double[][][] samples, double tieShare) {
        this.samples = samples;
        squaredDistances = new double[samples.length][samples.length];
        double[][] columns = new double[COLUMNS_AT_ONCE][samples.length];
        int count = (samples[0].length - 1) * samples[0][0].length;
        for (int first = 0; first < count; first += COLUMNS_AT_ONCE) {
            for (int k = 0; k < COLUMNS_AT_ONCE; k++) {
                if (first + k < count) {
                    readColumn(1 + (first + k) / samples[0][0].length, (first + k) % samples[0][0].length, columns[k]);
                } else {
                    Arrays.fill(columns[k], 0);
                }
            }
            for (int i = 0; i < samples.length; i++) {
                addSquares(squaredDistances[i], i, columns[0], columns[1], columns[2], columns[3]);
            }
        }
        tie = tieShare * Arrays.stream(squaredDistances[0]).max().orElseThrow();
    }

    /**
     * Builds the tree. The root has no error, since the first decision is one for all scenarios. The order
     * and the unit of the samples change nothing: of tied samples, the one whose errors are first the larger is chosen.
     *
     * @param samples forecast errors as {@code [sample][stage][series]}
     * @param branching the most children of a node at stage 0, 1, ...; later stages do not branch
     * @throws InvalidModelException if there are no samples or too many, or a branching factor is below 1
     */
    public static ScenarioTree tree(double[][][] samples, int... branching) {
        requireValid(samples, branching);
        double[][][] sorted = samples.clone();
        Arrays.sort(sorted, (one, other) -> Arrays.compare(other, one, ForwardSelection::compareErrors));
        return new ForwardSelection(sorted, TIE_SHARE).build(branching);
    }

    /**
     * Builds the tree as release 0.1.0 did, to repeat one of its decisions: of tied samples, the earlier is chosen.
     *
     * @throws InvalidModelException as {@link #tree} does
     */
    public static ScenarioTree treeInGivenOrder(double[][][] samples, int... branching) {
        requireValid(samples, branching);
        return new ForwardSelection(samples, 0).build(branching);
    }

    /** Unlike {@link Arrays#compare(double[], double[])}, this takes -0.0 and 0.0 as equal. */
    private static int compareErrors(double[] one, double[] other) {
        for (int series = 0; series < one.length; series++) {
            if (one[series] != other[series]) {
                return Double.compare(one[series], other[series]);
            }
        }
        return 0;
    }

    private static void requireValid(double[][][] samples, int[] branching) {
        if (samples.length == 0 || samples.length > MAX_SAMPLES) {
            throw new InvalidModelException(
                    "errorSamples", "there are " + samples.length + " samples.", "Give 1 to " + MAX_SAMPLES + ".");
        }
        if (Arrays.stream(branching).anyMatch(children -> children < 1)) {
            throw new InvalidModelException(
                    "branching", "branching is " + Arrays.toString(branching) + ".", "Use factors of 1 or more.");
        }
    }

    private record Cluster(int parent, int representative, int[] members) {}

    private ScenarioTree build(int[] branching) {
        int stages = samples[0].length;

        List<Cluster> nodes = new ArrayList<>();
        List<double[]> errors = new ArrayList<>();
        nodes.add(new Cluster(-1, 0, IntStream.range(0, samples.length).toArray()));
        errors.add(new double[samples[0][0].length]);
        int firstOfStage = 0;
        for (int stage = 1; stage < stages; stage++) {
            int endOfStage = nodes.size();
            for (int parent = firstOfStage; parent < endOfStage; parent++) {
                Cluster cluster = nodes.get(parent);
                // Past the branching stages a scenario follows one sample, which keeps its correlation in time.
                List<Cluster> children = stage <= branching.length || stage == 1
                        ? split(parent, cluster.members(), stage <= branching.length ? branching[stage - 1] : 1)
                        : List.of(new Cluster(parent, cluster.representative(), cluster.members()));
                for (Cluster child : children) {
                    nodes.add(child);
                    errors.add(samples[child.representative()][stage]);
                }
            }
            firstOfStage = endOfStage;
            if (stage < branching.length) {
                forgetStage(stage);
            }
        }
        return new ScenarioTree(
                nodes.stream().mapToInt(Cluster::parent).toArray(),
                nodes.stream()
                        .mapToDouble(node -> (double) node.members().length / samples.length)
                        .toArray(),
                errors.toArray(double[][]::new));
    }

    private void readColumn(int stage, int series, double[] values) {
        for (int i = 0; i < values.length; i++) {
            values[i] = samples[i][stage][series];
        }
    }

    /** Whole rows cost twice the arithmetic, and vectorise. */
    private static void addSquares(double[] sums, int sample, double[] a, double[] b, double[] c, double[] d) {
        double ownA = a[sample];
        double ownB = b[sample];
        double ownC = c[sample];
        double ownD = d[sample];
        for (int j = 0; j < sums.length; j++) {
            sums[j] = sums[j] + square(a[j] - ownA) + square(b[j] - ownB) + square(c[j] - ownC) + square(d[j] - ownD);
        }
    }

    private static double square(double value) {
        return value * value;
    }

    private void forgetStage(int stage) {
        double[] values = new double[samples.length];
        for (int series = 0; series < samples[0][stage].length; series++) {
            readColumn(stage, series, values);
            for (int i = 0; i < values.length; i++) {
                takeSquares(squaredDistances[i], values, values[i]);
            }
        }
    }

    private static void takeSquares(double[] sums, double[] values, double centre) {
        for (int j = 0; j < sums.length; j++) {
            sums[j] = Math.max(0, sums[j] - square(values[j] - centre));
        }
    }

    /** Greedily adds the member that most lowers the cost of moving every member to its nearest representative. */
    private List<Cluster> split(int parent, int[] members, int most) {
        double[] cost = new double[members.length];
        int[] nearest = new int[members.length];
        Arrays.fill(cost, Double.POSITIVE_INFINITY);
        List<Integer> chosen = new ArrayList<>();
        double total = Double.POSITIVE_INFINITY;
        double tiedTotal = tie * members.length;
        while (chosen.size() < most && total > tiedTotal) {
            int best = members[0];
            for (int candidate : members) {
                double withCandidate = 0;
                double[] distances = squaredDistances[candidate];
                for (int i = 0; i < members.length && withCandidate < total; i++) {
                    withCandidate += Math.min(cost[i], distances[members[i]]);
                }
                if (withCandidate < total - tiedTotal) {
                    total = withCandidate;
                    best = candidate;
                }
            }
            for (int i = 0; i < members.length; i++) {
                if (squaredDistances[best][members[i]] < cost[i] - tie) {
                    cost[i] = squaredDistances[best][members[i]];
                    nearest[i] = best;
                }
            }
            chosen.add(best);
        }
        return chosen.stream()
                .distinct()
                .map(representative -> new Cluster(
                        parent,
                        representative,
                        IntStream.range(0, members.length)
                                .filter(i -> nearest[i] == representative)
                                .map(i -> members[i])
                                .toArray()))
                .filter(cluster -> cluster.members().length > 0)
                .toList();
    }
}
