package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Sqp;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The methods that treat the process as one unit: two-step, modified two-step and the two-level method. */
final class TwoStep {
    private static final int MAX_INNER_STEPS = 50;

    private final Experiment experiment;
    private final ProcessModel model;
    private final Method.Iteration settings;
    private final Counts counts;
    private Observation here;
    private Estimation estimation;
    private double[] multipliers;

    TwoStep(Experiment experiment, Method.Iteration settings, Counts counts) {
        this.experiment = experiment;
        this.settings = settings;
        this.counts = counts;
        model = experiment.model;
        here = experiment.start();
        estimation = Estimation.fit(model, model.closed, model.initial(), here);
        multipliers = new double[model.limits.size()];
    }

    boolean plain() {
        return iterate(() -> new double[model.setPoints.length], Integer.MAX_VALUE);
    }

    boolean modified() {
        double[] filtered = new double[model.setPoints.length];
        boolean converged = iterate(
                () -> {
                    double[] modifier = modifier();
                    double kept = counts.systemIterations > 1 ? settings.modifierFilter() : 0;
                    Arrays.setAll(filtered, i -> kept * filtered[i] + (1 - kept) * modifier[i]);
                    return filtered;
                },
                Integer.MAX_VALUE);
        experiment.moveTo(here.setPoints());
        return converged;
    }

    /** A compass search over the modifiers, on the measured cost at which each settles. */
    boolean twoLevel() {
        double[] best = new double[model.setPoints.length];
        double least = settledCost(best);
        double first = 0.1 * Math.max(1, Math.abs(least));
        for (double step = first; step > first * Math.sqrt(settings.tolerance()); ) {
            double before = least;
            for (int i = 0; i < 2 * best.length; i++) {
                double[] trial = best.clone();
                trial[i / 2] += (i % 2 == 0 ? step : -step) / experiment.space.scale[i / 2];
                double cost = settledCost(trial);
                best = cost < least ? trial : best;
                least = Math.min(least, cost);
            }
            step = least < before - settings.tolerance() * first ? step : step / 2;
        }
        return Double.isFinite(settledCost(best));
    }

    private double settledCost(double[] modifier) {
        return iterate(() -> modifier, MAX_INNER_STEPS)
                ? model.cost(model.measuredState(estimation.state(), here.outputs()))
                : Double.POSITIVE_INFINITY;
    }

    private boolean iterate(Supplier<double[]> modifiers, int most) {
        for (int step = 0; step < most; step++) {
            counts.systemIterations++;
            double[] modifier = modifiers.get();
            counts.optimisations++;
            Sqp.Result optimum = Sqp.minimise(
                    point -> modifiedProblem(point, modifier),
                    here.setPoints(),
                    experiment.space.lower,
                    experiment.space.upper,
                    experiment.space.scale);
            double[] change = optimum.point().clone();
            Dense.addScaled(change, -1, here.setPoints());
            double drift = IntStream.range(0, multipliers.length)
                    .mapToDouble(i -> Math.abs(optimum.multipliers()[i] - multipliers[i]) / (1 + multipliers[i]))
                    .sum();
            Arrays.setAll(
                    multipliers, i -> multipliers[i] + settings.gain() * (optimum.multipliers()[i] - multipliers[i]));
            if (Math.sqrt(Dense.dot(change, change)) <= settings.tolerance() && drift <= 100 * settings.tolerance()) {
                return true;
            }
            double[] next = here.setPoints().clone();
            Dense.addScaled(next, settings.gain(), change);
            here = experiment.moveTo(next);
            estimation = Estimation.fit(model, model.closed, estimation.state(), here);
        }
        return false;
    }

    private Sqp.Values modifiedProblem(double[] setPoints, double[] modifier) {
        double[] state = model.steadyState(setPoints, estimation.state());
        Sqp.Values values = model.values(
                model.connected(estimation.corrected(state)), model.closed.sensitivities(state, model.setPoints));
        Dense.addScaled(values.gradient(), 1, modifier);
        return new Sqp.Values(
                values.cost() + Dense.dot(modifier, setPoints), values.gradient(), values.limits(), values.jacobian());
    }

    /** Minus the thesis's λ of (3.7): what the Lagrangian's slope lacks because the model's slopes are wrong. */
    private double[] modifier() {
        double[][] plant = experiment.derivatives(here, settings.probeSize());
        double[][] modelled = model.closed.sensitivities(estimation.state(), model.setPoints);
        double[] weights =
                model.lagrangianGradient(model.measuredState(estimation.state(), here.outputs()), multipliers);
        return IntStream.range(0, plant.length)
                .mapToDouble(i -> Dense.dot(weights, model.measuredState(modelled[i], plant[i]))
                        - Dense.dot(weights, modelled[i]))
                .toArray();
    }
}
