package io.headgate.solvers.scenario;

import static io.headgate.solvers.Wording.number;

import io.headgate.solvers.InvalidModelException;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Possible futures as a tree with a vector of forecast errors at each node. Node 0 is now, parents come before their
 * children, probabilities are unconditional, and every scenario reaches the last stage.
 */
public final class ScenarioTree {
    /** Files round their probabilities. Past this, the rounding would show in the objective. */
    private static final double PROBABILITY_SLACK = 2e-5;

    private final int[] parents;
    private final int[] stages;
    private final double[] probabilities;
    private final double[][] errors;
    private final int stageCount;

    /**
     * Takes {@code errors[node][series]} without copying it. Probabilities are made to add up exactly.
     *
     * @throws InvalidModelException if the lengths differ, a parent does not come before its child, or a node's
     *     probability is not the sum of its children's
     */
    public ScenarioTree(int[] parents, double[] probabilities, double[][] errors) {
        if (parents.length == 0 || parents[0] != -1) {
            throw new InvalidModelException("parent", "the tree has no root.", "Start parent with -1, for node 0.");
        }
        if (probabilities.length != parents.length || errors.length != parents.length) {
            throw new InvalidModelException(
                    "probability",
                    "the tree has " + parents.length + " parents, " + probabilities.length + " probabilities and "
                            + errors.length + " errors.",
                    "Give one of each for every node.");
        }
        this.parents = parents.clone();
        this.errors = errors;
        stages = new int[parents.length];
        for (int node = 1; node < parents.length; node++) {
            if (parents[node] < 0 || parents[node] >= node) {
                throw new InvalidModelException(
                        "parent/" + node,
                        "node " + node + " has parent " + parents[node] + ".",
                        "List each parent before its children; only node 0 has none.");
            }
            stages[node] = stages[parents[node]] + 1;
        }
        stageCount = Arrays.stream(stages).max().orElseThrow() + 1;
        this.probabilities = consistent(probabilities);
    }

    /** The one-scenario tree without errors, which makes stochastic MPC certainty-equivalent MPC. */
    public static ScenarioTree certain(int stages, int series) {
        double[] ones = new double[stages];
        Arrays.fill(ones, 1);
        return new ScenarioTree(IntStream.range(-1, stages - 1).toArray(), ones, new double[stages][series]);
    }

    private double[] consistent(double[] given) {
        double[] ofChildren = new double[given.length];
        for (int node = 0; node < given.length; node++) {
            if (!(given[node] > 0) || Math.abs(given[0] - 1) > PROBABILITY_SLACK) {
                throw new InvalidModelException(
                        "probability/" + node,
                        "node " + node + " has probability " + number(given[node]) + ".",
                        "Give node 0 probability 1, and every other node more than 0.");
            }
            if (node > 0) {
                ofChildren[parents[node]] += given[node];
            }
        }
        double[] exact = new double[given.length];
        for (int node = 0; node < given.length; node++) {
            if (stages[node] < stageCount - 1
                    && !(Math.abs(ofChildren[node] - given[node]) <= PROBABILITY_SLACK && ofChildren[node] > 0)) {
                throw new InvalidModelException(
                        "probability/" + node,
                        "node " + node + " has probability " + number(given[node]) + " but its children add up to "
                                + number(ofChildren[node]) + ".",
                        "Give unconditional probabilities to six digits, and run every scenario to the last stage.");
            }
            exact[node] = node == 0 ? 1 : exact[parents[node]] * given[node] / ofChildren[parents[node]];
        }
        return exact;
    }

    public int nodes() {
        return parents.length;
    }

    public int stages() {
        return stageCount;
    }

    public int scenarios() {
        return (int)
                Arrays.stream(stages).filter(stage -> stage == stageCount - 1).count();
    }

    /** The parent of a node, or -1 for the root. */
    public int parent(int node) {
        return parents[node];
    }

    public int stage(int node) {
        return stages[node];
    }

    public double probability(int node) {
        return probabilities[node];
    }

    /** How many series a node has errors for. */
    public int series(int node) {
        return errors[node].length;
    }

    public double error(int node, int series) {
        return errors[node][series];
    }

    /** The mean and the extremes, stage by stage, of a quantity that has a value at each node. */
    public Spread spread(IntToDoubleFunction valueAtNode) {
        Spread spread = new Spread(new double[stageCount], new double[stageCount], new double[stageCount]);
        Arrays.fill(spread.low(), Double.POSITIVE_INFINITY);
        Arrays.fill(spread.high(), Double.NEGATIVE_INFINITY);
        for (int node = 0; node < nodes(); node++) {
            double value = valueAtNode.applyAsDouble(node);
            int stage = stages[node];
            spread.mean()[stage] += probabilities[node] * value;
            spread.low()[stage] = Math.min(spread.low()[stage], value);
            spread.high()[stage] = Math.max(spread.high()[stage], value);
        }
        for (int stage = 0; stage < stageCount; stage++) {
            // Rounding must not carry the mean of values at a limit past that limit.
            spread.mean()[stage] = Math.max(spread.low()[stage], Math.min(spread.high()[stage], spread.mean()[stage]));
        }
        return spread;
    }

    /** One value a stage: the expectation, and the least and greatest over the scenarios. */
    public record Spread(double[] mean, double[] low, double[] high) {}
}
