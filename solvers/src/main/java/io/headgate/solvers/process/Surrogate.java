package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Cholesky;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Sqp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The plant as best known around a centre: the model with its parameters fitted there, plus a regression of what it
 * still gets wrong.
 */
final class Surrogate {
    /** Farther moves are left out, which bounds the work. */
    private static final int MOST_POINTS = 80;

    /** Every noisy measurement within this many scales counts as near, so that the noise averages out. */
    private static final double AVERAGED_WITHIN = 0.2;

    /** In a direction that no nearby move has taken, a slope may be wrong by this share of the steepest one. */
    private static final double UNTRIED_SLOPE_ERROR = 0.4;

    /** A move across a whole range leaves this share of that error, and a shorter move leaves less. */
    private static final double SECANT_ERROR = 0.6;

    final ProcessModel model;
    final SetPointSpace space;
    final Measurement centre;

    /** The measurements that it has learnt from, the nearest first. */
    final List<Measurement> known;

    private final double[] fitted;
    private final List<Regression> errors = new ArrayList<>();

    /** As {@code [measured output][variable]}: how the variables follow each output at the centre. */
    private final double[][] byOutput;

    /** How well the moves so far pin down the slopes at the centre, by their geometry alone. */
    private final Cholesky tried;

    /** By measured output: its change over one scale in the steepest direction. */
    private final double[] steepest;

    Surrogate(ProcessModel model, List<Measurement> history, Measurement centre) {
        this.model = model;
        this.centre = centre;
        space = new SetPointSpace(model, SetPointSpace.scales(model, centre.setPoints()));
        fitted = Estimation.fit(model, model.closed, model.initial(), centre.observation())
                .state();
        byOutput = model.unmeasured.sensitivities(centre.state(), model.measured);
        known = history.stream()
                .sorted(Comparator.comparingDouble(this::distanceTo))
                .limit(MOST_POINTS)
                .toList();
        int near = Math.min(known.size(), near());
        double[][] points = known.stream().map(past -> moveTo(past.setPoints())).toArray(double[][]::new);
        List<double[]> states = known.stream()
                .map(past -> model.steadyState(past.setPoints(), fitted))
                .toList();
        tried = tried(points);
        steepest = new double[model.measured.length];
        double[][] slopes = Dense.transposed(model.closed.sensitivities(fitted, model.setPoints));
        for (int i = 0; i < model.measured.length; i++) {
            int output = i;
            int variable = model.measured[i];
            double size = known.stream()
                    .limit(near)
                    .mapToDouble(past -> Math.abs(past.state()[variable]))
                    .max()
                    .orElseThrow();
            double slope = Math.max(space.slope(slopes[variable]) / Math.sqrt(model.setPoints.length), size);
            errors.add(Regression.fit(
                    new Regression.Data(
                            points,
                            IntStream.range(0, known.size())
                                    .mapToDouble(k -> known.get(k).state()[variable] - states.get(k)[variable])
                                    .toArray(),
                            known.stream()
                                    .mapToDouble(past -> past.observation().errors()[output])
                                    .toArray(),
                            slope > 0 ? slope : 1),
                    near));
            double[] corrected = errors.get(i).slopes(new double[space.scale.length]);
            Arrays.setAll(corrected, j -> slopes[variable][j] + corrected[j] / space.scale[j]);
            steepest[i] = space.slope(corrected);
        }
    }

    private Cholesky tried(double[][] moves) {
        double[][] precision = Dense.diagonal(moves[0].length, i -> 1);
        for (double[] move : moves) {
            double inRanges = Math.sqrt(IntStream.range(0, move.length)
                    .mapToDouble(i -> Math.pow(move[i] / space.scalesInRange(i), 2))
                    .sum());
            double weight = Math.pow(SECANT_ERROR * (inRanges * Math.sqrt(Dense.dot(move, move)) + 1e-8), -2);
            for (int i = 0; i < move.length; i++) {
                Dense.addScaled(precision[i], weight * move[i], move);
            }
        }
        return Cholesky.of(precision);
    }

    /** A regression on moves that lie nearly in a line is too sure of the other directions, so geometry adds to its doubt. */
    private Regression.Doubt doubt(int output, double[] point) {
        Regression.Doubt learnt = errors.get(output).doubt(point);
        double[] untried = tried.solve(point.clone());
        double variance = Math.pow(UNTRIED_SLOPE_ERROR * steepest[output], 2);
        Dense.addScaled(learnt.gradient(), 2 * variance, untried);
        return new Regression.Doubt(learnt.variance() + variance * Dense.dot(point, untried), learnt.gradient());
    }

    /** The standard error of a limit's value at the centre, once nearby measurements are averaged. */
    double filteredNoise(int limit) {
        double[] deviations = errors.stream()
                .mapToDouble(error -> Math.sqrt(error.varianceAtCentre()))
                .toArray();
        double[] weights = Dense.times(byOutput, model.limits.get(limit).gradient(centre.state()));
        return Math.min(centre.limitNoise()[limit], Measurement.weightedLength(weights, deviations));
    }

    /** How many of the known points say what the plant is like at the centre. */
    private int near() {
        boolean noisy = Dense.largest(centre.observation().errors()) > 0;
        long averaged = known.stream()
                .filter(past -> noisy && distanceTo(past) <= AVERAGED_WITHIN)
                .count();
        return Math.max(4 * model.setPoints.length + 3, (int) averaged);
    }

    double distanceTo(Measurement past) {
        return space.distance(past.setPoints(), centre.setPoints());
    }

    private double[] moveTo(double[] setPoints) {
        return space.move(centre.setPoints(), setPoints);
    }

    Sqp.Values at(double[] setPoints) {
        double[] modelled = model.steadyState(setPoints, fitted);
        double[][] modelledSlopes = model.closed.sensitivities(modelled, model.setPoints);
        double[] point = moveTo(setPoints);
        double[] outputs = Dense.pick(modelled, model.measured);
        Arrays.setAll(outputs, i -> outputs[i] + errors.get(i).at(point));
        double[] state = model.reconciled(modelled, outputs);
        double[][] directions = model.unmeasured.sensitivities(state, model.setPoints);
        double[][] following = model.unmeasured.sensitivities(state, model.measured);
        for (int output = 0; output < errors.size(); output++) {
            double[] slopes = errors.get(output).slopes(point);
            for (int i = 0; i < slopes.length; i++) {
                double slope = modelledSlopes[i][model.measured[output]] + slopes[i] / space.scale[i];
                Dense.addScaled(directions[i], slope, following[output]);
            }
        }
        return model.values(state, directions);
    }

    /** By limit: the doubt in its change from the centre to these set-points, with the gradient by the set-points. */
    List<Regression.Doubt> doubts(double[] setPoints) {
        double[] point = moveTo(setPoints);
        List<Regression.Doubt> ofOutputs = IntStream.range(0, errors.size())
                .mapToObj(output -> doubt(output, point))
                .toList();
        List<Regression.Doubt> doubts = new ArrayList<>();
        for (Formula limit : model.limits) {
            double[] weights = Dense.times(byOutput, limit.gradient(centre.state()));
            double variance = 0;
            double[] gradient = new double[point.length];
            for (int output = 0; output < weights.length; output++) {
                double weight = weights[output] * weights[output];
                variance += weight * ofOutputs.get(output).variance();
                Dense.addScaled(gradient, weight, ofOutputs.get(output).gradient());
            }
            Arrays.setAll(gradient, i -> gradient[i] / space.scale[i]);
            doubts.add(new Regression.Doubt(variance, gradient));
        }
        return doubts;
    }

    /** The standard error of one measurement of the cost, with what the noise in the limits is worth. */
    double noise(double[] multipliers) {
        return Measurement.weightedLength(
                worth(multipliers), centre.observation().errors());
    }

    private double[] worth(double[] multipliers) {
        return Dense.times(byOutput, model.lagrangianGradient(centre.state(), multipliers));
    }

    /** Independent errors that the Lagrangian's gradient may have, each of one standard deviation. */
    List<double[]> plausibleErrors(double[] setPoints, double[] multipliers) {
        double[] point = moveTo(setPoints);
        double[] weights = worth(multipliers);
        double[][] covariance = new double[point.length][point.length];
        for (int output = 0; output < errors.size(); output++) {
            double[][] ofOutput = errors.get(output).slopeCovariance(point);
            for (int i = 0; i < point.length; i++) {
                Dense.addScaled(covariance[i], Math.pow(weights[output], 2), ofOutput[i]);
            }
        }
        // Cholesky's method with the largest variance first, which copes with directions that are known exactly.
        List<double[]> plausible = new ArrayList<>();
        for (int k = 0; k < point.length; k++) {
            int pivot = Arrays.stream(space.byName)
                    .reduce((i, j) -> Probes.clearlyExceeds(covariance[j][j], covariance[i][i]) ? j : i)
                    .orElseThrow();
            double deviation = Math.sqrt(covariance[pivot][pivot]);
            if (deviation > 0) {
                double[] column = Arrays.stream(covariance[pivot])
                        .map(entry -> entry / deviation)
                        .toArray();
                IntStream.range(0, point.length).forEach(i -> Dense.addScaled(covariance[i], -column[i], column));
                plausible.add(IntStream.range(0, point.length)
                        .mapToDouble(i -> column[i] / space.scale[i])
                        .toArray());
            }
        }
        return plausible;
    }
}
