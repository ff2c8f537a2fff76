package io.headgate.solvers.process;

import static java.util.Objects.requireNonNull;

import io.headgate.solvers.numerics.Cholesky;
import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One output's model error as a smooth function of the scaled set-points, learnt from every past move: Gaussian-process
 * regression with a constant, a linear and a curved part. It also says how unsure its slopes are. The error's size and
 * smoothness are those that explain the data best.
 */
final class Regression {
    private static final double[] LENGTHS = {0.5, 1, 2, 4};

    /** The variance of the constant part, relative to the others. */
    private static final double CONSTANT = 100;

    /** How far, as a natural logarithm, the error's size may plausibly be from the first guess. */
    private static final double SIZE_SPREAD = 1.5;

    private final double[][] points;
    private final double variance;
    private final double length;
    private final Cholesky factor;
    private final double[] weights;
    private final double negativeLogLikelihood;

    private Regression(double[][] points, double[] errors, double[] noise, double size, double length) {
        this.points = points;
        this.length = length;
        variance = size * size;
        double[][] covariance = new double[points.length][points.length];
        for (int i = 0; i < points.length; i++) {
            for (int j = 0; j <= i; j++) {
                covariance[i][j] = kernel(points[i], points[j]);
            }
            covariance[i][i] += noise[i] * noise[i] + 1e-10 * variance;
        }
        factor = Cholesky.of(covariance);
        weights = factor.solve(errors.clone());
        negativeLogLikelihood = Dense.dot(errors, weights) / 2
                + IntStream.range(0, points.length)
                        .mapToDouble(i -> StrictMath.log(factor.entry(i, i)))
                        .sum();
    }

    /** {@code guess} is how much the error might change over one scale, before there is evidence. */
    static Regression fit(double[][] points, double[] errors, double[] noise, double guess) {
        // Until there are moves enough to show slope and curvature, a small error so far says little.
        int least = points.length <= 2 * points[0].length + 2 ? 0 : -10;
        Regression best = null;
        double bestScore = Double.POSITIVE_INFINITY;
        for (int step = least; step <= 6; step++) {
            for (double length : LENGTHS) {
                Regression candidate =
                        new Regression(points, errors, noise, guess * StrictMath.exp(step / 2.0), length);
                double score = candidate.negativeLogLikelihood
                        + Math.pow(step / 2.0 / SIZE_SPREAD, 2) / 2
                        + Math.pow(StrictMath.log(length), 2) / 2;
                if (best == null || score < bestScore) {
                    best = candidate;
                    bestScore = score;
                }
            }
        }
        return requireNonNull(best);
    }

    /** The curved part has slopes of the same size as the linear one, whatever its length. */
    private double kernel(double[] one, double[] other) {
        return variance * (CONSTANT + Dense.dot(one, other) + length * length * nearness(one, other));
    }

    private double nearness(double[] one, double[] other) {
        double squared = 0;
        for (int i = 0; i < one.length; i++) {
            squared += (one[i] - other[i]) * (one[i] - other[i]);
        }
        return StrictMath.exp(-squared / (2 * length * length));
    }

    double at(double[] point) {
        return IntStream.range(0, points.length)
                .mapToDouble(i -> weights[i] * kernel(point, points[i]))
                .sum();
    }

    double[] slopes(double[] point) {
        return Dense.times(kernelSlopes(point), weights);
    }

    /** The covariance of the slopes at a point. */
    double[][] slopeCovariance(double[] point) {
        double[][] explained =
                Arrays.stream(kernelSlopes(point)).map(factor::forward).toArray(double[][]::new);
        double[][] slopeCovariance = Dense.diagonal(point.length, i -> 2 * variance);
        for (int i = 0; i < point.length; i++) {
            Dense.addScaled(slopeCovariance[i], -1, Dense.times(explained, explained[i]));
        }
        return slopeCovariance;
    }

    /** As {@code [direction][past point]}. */
    private double[][] kernelSlopes(double[] point) {
        double[][] slopes = new double[point.length][points.length];
        for (int past = 0; past < points.length; past++) {
            double nearness = nearness(point, points[past]);
            for (int i = 0; i < point.length; i++) {
                slopes[i][past] = variance * (points[past][i] - nearness * (point[i] - points[past][i]));
            }
        }
        return slopes;
    }
}
