package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Sqp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The plant as best known: the model with its parameters fitted, plus a regression of what it still gets wrong. */
final class Surrogate {
    /** Older moves are dropped, which bounds the work. */
    private static final int MOST_POINTS = 60;

    /** Before any evidence, the model's slopes are taken to be wrong by about this share. */
    private static final double PRIOR_SLOPE_ERROR = 0.2;

    private final Experiment experiment;
    private final ProcessModel model;
    private final double[] fitted;
    private final List<Regression> errors = new ArrayList<>();

    Surrogate(Experiment experiment, Observation centre, double[] near) {
        this.experiment = experiment;
        model = experiment.model;
        fitted = Estimation.fit(model, model.closed, near, centre).state();
        List<double[]> points = new ArrayList<>();
        List<Observation> used = new ArrayList<>();
        List<double[]> states = new ArrayList<>();
        for (Observation past : experiment
                .history()
                .subList(
                        Math.max(0, experiment.history().size() - MOST_POINTS),
                        experiment.history().size())) {
            states.add(model.steadyState(past.setPoints(), fitted));
            points.add(scaled(past.setPoints()));
            used.add(past);
        }
        double[][] slopes = Dense.transposed(model.closed.sensitivities(fitted, model.setPoints));
        for (int i = 0; i < model.measured.length; i++) {
            int output = i;
            int variable = model.measured[i];
            double typical = Math.max(
                    experiment.slope(slopes[variable]) / Math.sqrt(model.setPoints.length),
                    0.1 * Math.abs(centre.outputs()[i]));
            errors.add(Regression.fit(
                    points.toArray(double[][]::new),
                    IntStream.range(0, used.size())
                            .mapToDouble(k -> used.get(k).outputs()[output] - states.get(k)[variable])
                            .toArray(),
                    used.stream().mapToDouble(past -> past.errors()[output]).toArray(),
                    PRIOR_SLOPE_ERROR * (typical > 0 ? typical : 1)));
        }
    }

    /** The model's state at the centre, with the fitted parameters. */
    double[] fitted() {
        return fitted;
    }

    Sqp.Values at(double[] setPoints) {
        double[] state = model.steadyState(setPoints, fitted);
        double[][] directions = model.closed.sensitivities(state, model.setPoints);
        double[] point = scaled(setPoints);
        for (int output = 0; output < errors.size(); output++) {
            double[] slopes = errors.get(output).slopes(point);
            for (int i = 0; i < slopes.length; i++) {
                directions[i][model.measured[output]] += slopes[i] / experiment.scale[i];
            }
        }
        return model.values(
                corrected(state, point),
                Arrays.stream(directions).map(model::connected).toArray(double[][]::new));
    }

    private double[] corrected(double[] state, double[] point) {
        return model.measuredState(
                state,
                IntStream.range(0, errors.size())
                        .mapToDouble(
                                i -> state[model.measured[i]] + errors.get(i).at(point))
                        .toArray());
    }

    /** Independent errors that the Lagrangian's gradient may have, each of one standard deviation. */
    List<double[]> plausibleErrors(double[] setPoints, double[] multipliers) {
        double[] point = scaled(setPoints);
        double[] weights =
                model.lagrangianGradient(corrected(model.steadyState(setPoints, fitted), point), multipliers);
        for (int i = 0; i < model.inputs.length; i++) {
            weights[model.sources[i]] += weights[model.inputs[i]];
        }
        double[][] covariance = new double[point.length][point.length];
        for (int output = 0; output < errors.size(); output++) {
            double[][] ofOutput = errors.get(output).slopeCovariance(point);
            for (int i = 0; i < point.length; i++) {
                Dense.addScaled(covariance[i], Math.pow(weights[model.measured[output]], 2), ofOutput[i]);
            }
        }
        // Cholesky's method with the largest variance first, which copes with directions that are known exactly.
        List<double[]> plausible = new ArrayList<>();
        for (int k = 0; k < point.length; k++) {
            int pivot = IntStream.range(0, point.length)
                    .reduce((i, j) -> covariance[j][j] > covariance[i][i] ? j : i)
                    .orElseThrow();
            double deviation = Math.sqrt(covariance[pivot][pivot]);
            if (deviation > 0) {
                double[] column = Arrays.stream(covariance[pivot])
                        .map(entry -> entry / deviation)
                        .toArray();
                IntStream.range(0, point.length).forEach(i -> Dense.addScaled(covariance[i], -column[i], column));
                plausible.add(IntStream.range(0, point.length)
                        .mapToDouble(i -> column[i] / experiment.scale[i])
                        .toArray());
            }
        }
        return plausible;
    }

    /** From the first move, so that the linear part has a fixed origin. */
    private double[] scaled(double[] setPoints) {
        double[] origin = experiment.history().get(0).setPoints();
        return IntStream.range(0, setPoints.length)
                .mapToDouble(i -> (setPoints[i] - origin[i]) / experiment.scale[i])
                .toArray();
    }
}
