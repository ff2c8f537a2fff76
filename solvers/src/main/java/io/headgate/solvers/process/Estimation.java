package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Cholesky;
import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A model fitted to one observation: the parameters that match it best, and for what they cannot match, an offset to
 * each measured output. ISOPE needs the match to be exact.
 *
 * @param state every variable at the observation, by the model without its offsets
 */
record Estimation(double[] state, double[] offsets) {
    private static final int MAX_STEPS = 30;

    /** Levenberg-Marquardt from {@code near}, which holds the last parameters and any inputs that the equations take as given. */
    static Estimation fit(ProcessModel model, Equations equations, double[] near, Observation observation) {
        double[] state = equations.solve(Dense.with(near, model.setPoints, observation.setPoints()));
        double[] weights = weights(Dense.pick(state, model.measured), observation.outputs());
        double damping = 1e-9;
        for (int step = 0; step < MAX_STEPS && model.parameters.length > 0 && damping < 1e3; step++) {
            double[] misfit = misfit(model, state, observation, weights);
            double[][] slopes = Arrays.stream(equations.sensitivities(state, model.parameters))
                    .map(all -> IntStream.range(0, weights.length)
                            .mapToDouble(i -> weights[i] * all[model.measured[i]])
                            .toArray())
                    .toArray(double[][]::new);
            double[][] normal =
                    Arrays.stream(slopes).map(row -> Dense.times(slopes, row)).toArray(double[][]::new);
            for (int i = 0; i < normal.length; i++) {
                normal[i][i] = normal[i][i] > 0 ? normal[i][i] * (1 + damping) : 1;
            }
            double[] parameters = Cholesky.of(normal).solve(Dense.times(slopes, misfit));
            Dense.addScaled(parameters, 1, Dense.pick(state, model.parameters));
            Optional<double[]> trial = solved(equations, Dense.with(state, model.parameters, parameters));
            double before = Dense.dot(misfit, misfit);
            double after = trial.map(next -> misfit(model, next, observation, weights))
                    .map(next -> Dense.dot(next, next))
                    .orElse(Double.POSITIVE_INFINITY);
            state = after < before ? trial.orElseThrow() : state;
            damping = after < before ? damping / 10 : Math.max(1e-3, damping * 10);
            if (Math.abs(before - after) <= 1e-8 * before + 1e-26) {
                break;
            }
        }
        double[] offsets = observation.outputs().clone();
        Dense.addScaled(offsets, -1, Dense.pick(state, model.measured));
        return new Estimation(state, Dense.with(new double[state.length], model.measured, offsets));
    }

    /** Each output is weighed by its own size, so that neither its unit nor another output's changes the fit. */
    private static double[] weights(double[] modelled, double[] measured) {
        return IntStream.range(0, measured.length)
                .mapToDouble(i -> Math.abs(measured[i]) + 0.1 * Math.abs(modelled[i]))
                .map(size -> size > 0 ? 1 / size : 1)
                .toArray();
    }

    private static Optional<double[]> solved(Equations equations, double[] guess) {
        try {
            return Optional.of(equations.solve(guess));
        } catch (ArithmeticException undefined) {
            return Optional.empty();
        }
    }

    private static double[] misfit(ProcessModel model, double[] state, Observation observation, double[] weights) {
        return IntStream.range(0, weights.length)
                .mapToDouble(i -> weights[i] * (observation.outputs()[i] - state[model.measured[i]]))
                .toArray();
    }

    /** A state of the model, with the offsets added. */
    double[] corrected(double[] modelState) {
        double[] corrected = modelState.clone();
        Dense.addScaled(corrected, 1, offsets);
        return corrected;
    }
}
