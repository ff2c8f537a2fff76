package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Sqp;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The units' modified problems, the thesis's (4.29), each solved on its own.
 *
 * <p>Constraint augmentation would couple them through {@code |u - HF|²}. Its cross term is linearised at a point, which
 * leaves each input pulled towards its source's value there and each source towards its input's. The approximation loop
 * moves that point until it is the solution.
 */
final class LocalProblems {
    /** The two ends of a connection would swap places for ever at a gain of 1. The thesis gives no value. */
    private static final double APPROXIMATION_GAIN = 0.9;

    private static final int MAX_APPROXIMATIONS = 100;

    private final Experiment experiment;
    private final ProcessModel model;
    private final Counts counts;
    private final double variableWeight;
    private final double constraintWeight;

    /** All variables, with corrected outputs, and the multipliers of the limits. */
    record Solution(double[] state, double[] multipliers) {}

    LocalProblems(Experiment experiment, double variableWeight, double constraintWeight, Counts counts) {
        this.experiment = experiment;
        this.variableWeight = variableWeight;
        this.constraintWeight = constraintWeight;
        this.counts = counts;
        model = experiment.model;
    }

    /** Each input less its source. */
    double[] imbalance(double[] state) {
        return IntStream.range(0, model.inputs.length)
                .mapToDouble(i -> state[model.inputs[i]] - state[model.sources[i]])
                .toArray();
    }

    /** The outputs that an estimation gives for a state's set-points and inputs. */
    double[] remodelled(double[] state, Estimation estimation) {
        return estimation.corrected(model.open.solve(
                Dense.with(state, model.parameters, Dense.pick(estimation.state(), model.parameters))));
    }

    /** Solves around the estimation's point, with {@code modifiers} added to the cost's gradient, starting from {@code start}. */
    Solution solve(Estimation estimation, double[] modifiers, double[] prices, double[] start, double accuracy) {
        double[] around = remodelled(start, estimation);
        for (int round = 0; ; round++) {
            counts.optimisations++;
            Solution solution = new Solution(around.clone(), new double[model.limits.size()]);
            for (ProcessModel.Part part : model.parts) {
                solvePart(part, estimation, modifiers, prices, around, solution);
            }
            double[] change = solution.state().clone();
            Dense.addScaled(change, -1, around);
            double moved = Math.sqrt(model.parts.stream()
                    .map(part -> Dense.pick(change, part.free()))
                    .mapToDouble(own -> Dense.dot(own, own))
                    .sum());
            if (constraintWeight == 0 || moved <= accuracy || round == MAX_APPROXIMATIONS) {
                return solution;
            }
            Dense.addScaled(around, APPROXIMATION_GAIN, change);
        }
    }

    private void solvePart(
            ProcessModel.Part part,
            Estimation estimation,
            double[] modifiers,
            double[] prices,
            double[] around,
            Solution into) {
        int[] free = part.free();
        int setPoints = model.setPoints.length;
        Sqp.Result result = Sqp.minimise(
                point -> values(part, estimation, modifiers, prices, around, point),
                Dense.pick(around, free),
                Arrays.stream(free)
                        .mapToDouble(i -> i < setPoints ? experiment.space.lower[i] : Double.NEGATIVE_INFINITY)
                        .toArray(),
                Arrays.stream(free)
                        .mapToDouble(i -> i < setPoints ? experiment.space.upper[i] : Double.POSITIVE_INFINITY)
                        .toArray(),
                Arrays.stream(free)
                        .mapToDouble(i -> i < setPoints
                                ? experiment.space.scale[i]
                                : Math.max(1, Math.abs(estimation.state()[i])))
                        .toArray());
        double[] state =
                estimation.corrected(part.equations().solve(Dense.with(estimation.state(), free, result.point())));
        IntStream.concat(Arrays.stream(free), Arrays.stream(part.equations().unknowns()))
                .forEach(i -> into.state()[i] = state[i]);
        for (int i = 0; i < part.limits().length; i++) {
            into.multipliers()[part.limits()[i]] = result.multipliers()[i];
        }
    }

    /** Terms that belong to other units are constant here, so they may as well be added for all. */
    private Sqp.Values values(
            ProcessModel.Part part,
            Estimation estimation,
            double[] modifiers,
            double[] prices,
            double[] around,
            double[] point) {
        double[] modelled = part.equations().solve(Dense.with(estimation.state(), part.free(), point));
        double[][] directions = part.equations().sensitivities(modelled, part.free());
        double[] state = estimation.corrected(modelled);
        double cost = part.cost().at(state);
        double[] gradient = part.cost().gradient(state);
        for (int i : part.free()) {
            double away = state[i] - estimation.state()[i];
            cost += modifiers[i] * away + variableWeight * away * away / 2;
            gradient[i] += modifiers[i] + variableWeight * away;
        }
        for (int i = 0; i < prices.length; i++) {
            int input = model.inputs[i];
            int source = model.sources[i];
            double inputOff = state[input] - around[source];
            double sourceOff = state[source] - around[input];
            cost += prices[i] * (state[input] - state[source])
                    + constraintWeight * (inputOff * inputOff + sourceOff * sourceOff) / 2;
            gradient[input] += prices[i] + constraintWeight * inputOff;
            gradient[source] += constraintWeight * sourceOff - prices[i];
        }
        List<Formula> limits =
                Arrays.stream(part.limits()).mapToObj(model.limits::get).toList();
        return new Sqp.Values(
                cost,
                Dense.times(directions, gradient),
                limits.stream().mapToDouble(limit -> limit.at(state)).toArray(),
                limits.stream()
                        .map(limit -> Dense.times(directions, limit.gradient(state)))
                        .toArray(double[][]::new));
    }
}
