package io.headgate.solvers.process;

import static java.util.Objects.requireNonNull;

import io.headgate.solvers.numerics.Cholesky;
import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One output's model error as a function of the scaled move from a centre: Gaussian-process regression with a constant,
 * a linear and a curved (Matérn 5/2) part. It also says how unsure it is.
 *
 * <p>The curved part has the size and length that explain the data best. The linear part keeps its first size, since a
 * model that is right about one set-point may still have left out another.
 */
final class Regression {
    /** In scales. The short ones serve a steep curve, or a range far wider than the plant needs. */
    private static final double[] LENGTHS = {3, 1, 0.4, 0.15, 0.05, 0.015, 0.004, 0.001};

    /** Before any evidence, the curved part's slopes are this share of the linear part's. */
    private static final double CURVED_SHARE = 0.3;

    /** How far, as natural logarithms, the curved part's size and length may plausibly be from the first guesses. */
    private static final double SPREAD = 1.5;

    /** The share of each variance that stands for rounding. */
    private static final double ROUNDING = 1e-13;

    /** A far point is matched to about this share of what the near points alone would get wrong there. */
    private static final double FAR_MISFIT = 0.2;

    /** The variance of the error's change from the centre to a point, and its gradient there. */
    record Doubt(double variance, double[] gradient) {}

    private final double[][] points;
    private final double linearVariance;
    private final double curvedVariance;
    private final double length;
    private final Cholesky factor;
    private final double[] weights;
    private final double negativeLogLikelihood;

    private Regression(Data data, double[][] curved, double curvedSize, double length) {
        this.length = length;
        points = data.points();
        linearVariance = data.slope() * data.slope();
        curvedVariance = curvedSize * curvedSize;
        factor = new Cholesky();
        for (int i = 0; i < points.length; i++) {
            double[] row = new double[i + 1];
            for (int j = 0; j <= i; j++) {
                row[j] = linearVariance * (1 + Dense.dot(points[i], points[j])) + curvedVariance * curved[i][j];
            }
            row[i] += data.noise()[i] * data.noise()[i] + ROUNDING * row[i];
            factor.append(row);
        }
        weights = factor.solve(data.errors().clone());
        negativeLogLikelihood = Dense.dot(data.errors(), weights) / 2
                + IntStream.range(0, points.length)
                        .mapToDouble(i -> StrictMath.log(factor.entry(i, i)))
                        .sum();
    }

    /**
     * What is known of one output.
     *
     * @param slope how much the error might change over one scale, before there is evidence
     */
    record Data(double[][] points, double[] errors, double[] noise, double slope) {
        Data first(int count) {
            return new Data(
                    Arrays.copyOf(points, count), Arrays.copyOf(errors, count), Arrays.copyOf(noise, count), slope);
        }
    }

    /**
     * A plant may be flat in one place and steep in another, so only the first {@code near} points set the size and the
     * length. The others are matched roughly, which stops a search from going back to them.
     */
    static Regression fit(Data data, int near) {
        Regression local = fit(data.first(near));
        double[] noise = data.noise().clone();
        for (int i = near; i < noise.length; i++) {
            noise[i] += FAR_MISFIT * Math.abs(data.errors()[i] - local.at(data.points()[i]));
        }
        return new Regression(
                new Data(data.points(), data.errors(), noise, data.slope()),
                curved(data.points(), local.length),
                Math.sqrt(local.curvedVariance),
                local.length);
    }

    private static Regression fit(Data data) {
        double[][] points = data.points();
        // Until there are moves enough to show slope and curvature, a small error so far says little.
        int least = points.length <= points[0].length + 3 ? 0 : -7;
        Regression best = null;
        double bestScore = Double.POSITIVE_INFINITY;
        for (double length : LENGTHS) {
            double[][] curved = curved(points, length);
            for (int step = least; step <= 6; step++) {
                double logSize = 0.7 * step;
                Regression candidate =
                        new Regression(data, curved, CURVED_SHARE * data.slope() * StrictMath.exp(logSize), length);
                double score = candidate.negativeLogLikelihood
                        + (Math.pow(logSize, 2) + Math.pow(StrictMath.log(length), 2)) / (2 * SPREAD * SPREAD);
                if (best == null || score < bestScore) {
                    best = candidate;
                    bestScore = score;
                }
            }
        }
        return requireNonNull(best);
    }

    private static double[][] curved(double[][] points, double length) {
        double[][] lowerTriangle = new double[points.length][];
        Arrays.setAll(
                lowerTriangle,
                i -> IntStream.rangeClosed(0, i)
                        .mapToDouble(j -> curved(points[i], points[j], length))
                        .toArray());
        return lowerTriangle;
    }

    /** The Matérn kernel, scaled so that its slopes have a variance of 1 whatever its length. */
    private static double curved(double[] one, double[] other, double length) {
        double r = separation(one, other, length);
        return 0.6 * length * length * (1 + r + r * r / 3) * StrictMath.exp(-r);
    }

    private static double separation(double[] one, double[] other, double length) {
        double squared = 0;
        for (int i = 0; i < one.length; i++) {
            squared += (one[i] - other[i]) * (one[i] - other[i]);
        }
        return Math.sqrt(5 * squared) / length;
    }

    private double kernel(double[] one, double[] other) {
        return linearVariance * (1 + Dense.dot(one, other)) + curvedVariance * curved(one, other, length);
    }

    private double[] kernelGradient(double[] point, double[] other) {
        double r = separation(point, other, length);
        double pull = curvedVariance * (1 + r) * StrictMath.exp(-r);
        double[] gradient = new double[point.length];
        Arrays.setAll(gradient, i -> linearVariance * other[i] - pull * (point[i] - other[i]));
        return gradient;
    }

    double at(double[] point) {
        double sum = 0;
        for (int past = 0; past < points.length; past++) {
            sum += weights[past] * kernel(point, points[past]);
        }
        return sum;
    }

    double[] slopes(double[] point) {
        return weightedSlopes(point, weights);
    }

    private double[] weightedSlopes(double[] point, double[] byPastPoint) {
        double[] slopes = new double[point.length];
        for (int past = 0; past < points.length; past++) {
            Dense.addScaled(slopes, byPastPoint[past], kernelGradient(point, points[past]));
        }
        return slopes;
    }

    /** The variance of the error at the centre, which falls as noisy measurements gather there. */
    double varianceAtCentre() {
        double[] centre = new double[points[0].length];
        double[] explained = new double[points.length];
        Arrays.setAll(explained, past -> kernel(centre, points[past]));
        factor.forward(explained);
        return Math.max(0, kernel(centre, centre) - Dense.dot(explained, explained));
    }

    Doubt doubt(double[] point) {
        double[] centre = new double[point.length];
        double[] explained = new double[points.length];
        Arrays.setAll(explained, past -> kernel(point, points[past]) - kernel(centre, points[past]));
        factor.forward(explained);
        double variance = kernel(point, point)
                - 2 * kernel(point, centre)
                + kernel(centre, centre)
                - Dense.dot(explained, explained);
        double[] gradient = new double[point.length];
        Dense.addScaled(gradient, 2 * linearVariance, point);
        Dense.addScaled(gradient, -2, kernelGradient(point, centre));
        Dense.addScaled(gradient, -2, weightedSlopes(point, factor.backward(explained)));
        return new Doubt(Math.max(0, variance), gradient);
    }

    /** The covariance of the slopes at a point. */
    double[][] slopeCovariance(double[] point) {
        double[][] explained = Dense.transposed(
                Arrays.stream(points).map(past -> kernelGradient(point, past)).toArray(double[][]::new));
        Arrays.stream(explained).forEach(factor::forward);
        double[][] slopeCovariance = Dense.diagonal(point.length, i -> linearVariance + curvedVariance);
        for (int i = 0; i < point.length; i++) {
            Dense.addScaled(slopeCovariance[i], -1, Dense.times(explained, explained[i]));
        }
        return slopeCovariance;
    }
}
