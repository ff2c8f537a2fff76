package io.headgate.solvers.network;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The diagonal preconditioner and step length of the dual gradient method (the paper's section IV-D).
 *
 * <p>Both come from the dual Hessian of a single branch. Multipliers are kept for each unit of probability, and in that
 * norm a tree's Hessian is no larger than a branch's. On a branch it is {@code A A' / 2w}, where A maps changes of rate
 * to flows (one running sum) and to the two volume copies (two running sums).
 */
final class DualSteps {
    private static final int POWER_ITERATIONS = 60;

    /** The power iteration approaches the largest eigenvalue from below. */
    private static final double SAFETY_FACTOR = 1.02;

    /** As {@code [stage][link]}. */
    final double[][] flow;

    /** One for each stage: the proximal step of a Euclidean distance has a closed form only if all tanks share their step. */
    final double[] volume;

    private final TreeModel model;

    DualSteps(TreeModel model) {
        this.model = model;
        flow = new double[model.stages][model.links];
        volume = new double[model.stages];
        double meanTankGain = Arrays.stream(model.modes.tankGain).sum() / Math.max(1, model.tanks);
        double sumOfSquares = 0;
        for (int stage = 0; stage < model.stages; stage++) {
            for (int link = 0; link < model.links; link++) {
                flow[stage][link] =
                        reciprocal((stage + 1) * Dense.dot(model.modes.toModes[link], model.modes.toModes[link]));
            }
            sumOfSquares += (stage + 1.0) * (stage + 1.0);
            volume[stage] = reciprocal(sumOfSquares * meanTankGain) / (model.hours * model.hours);
        }
        double length = 2 * model.weights.smoothness() / (SAFETY_FACTOR * Math.max(1, largestEigenvalue()));
        for (int stage = 0; stage < model.stages; stage++) {
            volume[stage] *= length;
            for (int link = 0; link < model.links; link++) {
                flow[stage][link] *= length;
            }
        }
    }

    /** A flow or volume that no decision can move has no curvature, and any step suits it. */
    private static double reciprocal(double curvature) {
        return curvature > 1e-9 ? 1 / curvature : 1;
    }

    /** The largest eigenvalue of {@code A' D A} for the diagonal steps D, which has the nonzero eigenvalues of the scaled Hessian. */
    private double largestEigenvalue() {
        int modes = model.modes.count;
        SplittableRandom random = new SplittableRandom(0);
        double[][] changes = new double[model.stages][];
        Arrays.setAll(changes, stage -> random.doubles(modes).toArray());
        double norm = 1;
        for (int i = 0; i < POWER_ITERATIONS && norm > 0; i++) {
            apply(changes, 1 / norm);
            norm = Math.sqrt(Arrays.stream(changes)
                    .mapToDouble(row -> Dense.dot(row, row))
                    .sum());
        }
        return norm;
    }

    private void apply(double[][] changes, double scale) {
        int modes = model.modes.count;
        double[][] rates = new double[model.stages][modes];
        double[][] totals = new double[model.stages][modes];
        for (int stage = 0; stage < model.stages; stage++) {
            for (int mode = 0; mode < modes; mode++) {
                rates[stage][mode] = (stage == 0 ? 0 : rates[stage - 1][mode]) + scale * changes[stage][mode];
                totals[stage][mode] = (stage == 0 ? 0 : totals[stage - 1][mode]) + rates[stage][mode];
            }
        }
        double[] byTotal = new double[modes];
        double[] byRate = new double[modes];
        for (int stage = model.stages - 1; stage >= 0; stage--) {
            for (int mode = 0; mode < modes; mode++) {
                double bothCopies = 2 * volume[stage] * model.hours * model.hours * model.modes.tankGain[mode];
                byTotal[mode] += bothCopies * totals[stage][mode];
                byRate[mode] += byTotal[mode];
            }
            for (int link = 0; link < model.links; link++) {
                double[] row = model.modes.toModes[link];
                Dense.addScaled(byRate, flow[stage][link] * Dense.dot(row, rates[stage]), row);
            }
            System.arraycopy(byRate, 0, changes[stage], 0, modes);
        }
    }
}
