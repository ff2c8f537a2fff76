package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import java.util.stream.IntStream;

/**
 * The cost and the limits as one observation shows them. A limit is kept where its value is at most zero.
 *
 * @param limitNoise the standard error of each limit's value
 * @param limitSizes what a breach of each limit is compared with: the size of its sides, or if less, how much the
 *     set-points can change it
 */
record Measurement(
        Observation observation,
        double[] state,
        double cost,
        double costNoise,
        double[] limits,
        double[] limitNoise,
        double[] limitSizes) {
    /** Passing a limit by more than this share of its size is a breach. With no room, a search could not follow a limit. */
    static final double ALLOWANCE = 0.01;

    /** A plant at rest may drift past a limit by this share of its size before it is disturbed by a new search. */
    static final double ALLOWANCE_AT_REST = 0.001;

    /** A limit that is passed by this share of its size is passed by rounding alone. */
    private static final double ROUNDING = 1e-8;

    /** A breach must exceed this many standard errors to be believed. */
    private static final double BELIEVED = 3;

    static Measurement of(ProcessModel model, Observation observation) {
        double[] fitted = Estimation.fit(model, model.closed, model.initial(), observation)
                .state();
        double[] state = model.reconciled(fitted, observation.outputs());
        double[][] byOutput = model.unmeasured.sensitivities(state, model.measured);
        double[][] bySetPoint = model.closed.sensitivities(fitted, model.setPoints);
        double[] scale = SetPointSpace.scales(model, observation.setPoints());
        int count = model.limits.size();
        double[] limits = new double[count];
        double[] noise = new double[count];
        double[] sizes = new double[count];
        for (int i = 0; i < count; i++) {
            Formula limit = model.limits.get(i);
            double[] gradient = limit.gradient(state);
            limits[i] = model.isOnSetPointsAlone(limit) ? 0 : limit.at(state);
            noise[i] = weightedLength(Dense.times(byOutput, gradient), observation.errors());
            double span = Math.max(weightedLength(Dense.times(bySetPoint, gradient), scale), Math.abs(limits[i]));
            double side = limit.smallerSide(state);
            // A model can miss most of a slope, so its span is believed only down to a tenth of the sides.
            sizes[i] = side > 0 ? Math.min(side, Math.max(span, side / 10)) : span > 0 ? span : 1;
        }
        double costNoise = weightedLength(Dense.times(byOutput, model.costGradient(state)), observation.errors());
        return new Measurement(observation, state, model.cost(state), costNoise, limits, noise, sizes);
    }

    static double weightedLength(double[] vector, double[] weights) {
        double squared = 0;
        for (int i = 0; i < weights.length; i++) {
            squared += Math.pow(vector[i] * weights[i], 2);
        }
        return Math.sqrt(squared);
    }

    double[] setPoints() {
        return observation.setPoints();
    }

    boolean keepsLimits() {
        return notKept().findAny().isEmpty();
    }

    IntStream notKept() {
        return IntStream.range(0, limits.length).filter(i -> limits[i] > ROUNDING * limitSizes[i]);
    }

    /** The limits that are passed by more than this share of their size, and by more than noise explains. */
    IntStream breached(double share) {
        return IntStream.range(0, limits.length)
                .filter(i -> limits[i] > share * limitSizes[i] + BELIEVED * limitNoise[i]);
    }
}
