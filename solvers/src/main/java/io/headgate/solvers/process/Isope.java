package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Augmented ISOPE, the thesis's chapters 4 and 6. Its three choices are independent, and each is made in one place. */
final class Isope {
    /** The most price updates between plant moves. Prices that need more are taken not to converge. */
    private static final int MAX_PRICE_STEPS = 500;

    /** Inner loops stop at this share of the present imbalance (the thesis's γ and σ). */
    private static final double DYNAMIC_ACCURACY = 0.5;

    /** A residual this many times the first is divergence. */
    private static final double DIVERGED = 1e3;

    /** At convergence, what the multipliers have yet to change is worth at most this share of the Lagrangian. */
    private static final double STALE_SHARE = 0.01;

    private final Experiment experiment;
    private final ProcessModel model;
    private final Method.Isope method;
    private final Method.Iteration settings;
    private final Counts counts;
    private final LocalProblems local;
    private final double constraintWeight;

    /** The prices in the units' problems, and those in the modifiers. They differ only in the model-based loop. */
    private final double[] prices;

    private final double[] modifierPrices;
    private final double[] multipliers;
    private final double[] modifiers;
    private double imbalance = 1;
    private double stepLength;

    Isope(Experiment experiment, Method.Isope method, Counts counts) {
        this.experiment = experiment;
        this.method = method;
        this.counts = counts;
        model = experiment.model;
        settings = method.iteration();
        boolean both = method.augmentation() == Method.Augmentation.BOTH;
        constraintWeight = both || method.augmentation() == Method.Augmentation.CONSTRAINT ? method.r() : 0;
        local = new LocalProblems(
                experiment,
                both || method.augmentation() == Method.Augmentation.VARIABLE ? method.rho() : 0,
                constraintWeight,
                counts);
        prices = Arrays.stream(model.inputs)
                .mapToDouble(
                        input -> method.firstPrices().getOrDefault(model.names().get(input), 0.0))
                .toArray();
        modifierPrices = prices.clone();
        multipliers = new double[model.limits.size()];
        modifiers = new double[model.initial().length];
    }

    boolean run() {
        Observation here = experiment.start();
        double[] point = model.steadyState(here.setPoints(), model.initial());
        int[] iterated = method.feedback() == Method.Feedback.OUTPUT
                ? IntStream.concat(Arrays.stream(model.setPoints), Arrays.stream(model.inputs))
                        .toArray()
                : model.setPoints;
        double firstResidual = Double.NaN;
        double[] proposed = {};
        while (true) {
            // Where every set-point is held, an iteration spends no plant move.
            if (++counts.systemIterations > experiment.history().size() + MAX_PRICE_STEPS) {
                throw new Experiment.Stop();
            }
            if (method.feedback() == Method.Feedback.INPUT_OUTPUT) {
                point = model.measuredState(model.steadyState(here.setPoints(), point), here.outputs());
            }
            Estimation estimation = Estimation.fit(model, model.open, point, here);
            if (proposed.length > 0) {
                updatePrices(proposed, estimation);
            }
            updateModifiers(estimation, here);
            LocalProblems.Solution solution = coordinate(estimation);

            double[] step = Dense.pick(solution.state(), iterated);
            Dense.addScaled(step, -1, Dense.pick(estimation.state(), iterated));
            double residual = Math.sqrt(Dense.dot(step, step) + imbalance * imbalance);
            firstResidual = Double.isNaN(firstResidual) ? residual : firstResidual;
            boolean converged = residual <= settings.tolerance() && multipliersAgree(solution, here);
            if (converged || !(residual < DIVERGED * Math.max(firstResidual, settings.tolerance()))) {
                experiment.moveTo(here.setPoints());
                return converged;
            }
            proposed = solution.state();
            stepLength = Math.sqrt(Dense.dot(step, step));
            Arrays.setAll(
                    multipliers, i -> multipliers[i] + settings.gain() * (solution.multipliers()[i] - multipliers[i]));
            double[] next = Dense.pick(estimation.state(), iterated);
            Dense.addScaled(next, settings.gain(), step);
            point = Dense.with(estimation.state(), iterated, next);
            here = experiment.moveTo(Dense.pick(point, model.setPoints));
        }
    }

    /**
     * Whether the multipliers in the modifiers are those of the units' problems. One that is left over from a breach can
     * hold the set-points in a corner, where they look converged.
     */
    private boolean multipliersAgree(LocalProblems.Solution solution, Observation here) {
        Measurement measured = Measurement.of(model, here);
        double stale = 0;
        double size = Math.abs(measured.cost());
        for (int i = 0; i < multipliers.length; i++) {
            if (model.limits.get(i).variables().anyMatch(this::isOutput)) {
                stale += Math.abs(solution.multipliers()[i] - multipliers[i]) * measured.limitSizes()[i];
                size += solution.multipliers()[i] * measured.limitSizes()[i];
            }
        }
        return stale <= STALE_SHARE * size;
    }

    private boolean isOutput(int variable) {
        return Arrays.stream(model.open.unknowns()).anyMatch(output -> output == variable);
    }

    /** One solve of the units' problems, or in the model-based loop as many as it takes the prices to balance them. */
    private LocalProblems.Solution coordinate(Estimation estimation) {
        double[] start = estimation.state();
        for (int step = 0; ; step++) {
            double accuracy = method.dynamicAccuracy()
                    ? Math.max(settings.tolerance(), DYNAMIC_ACCURACY * imbalance)
                    : settings.tolerance();
            LocalProblems.Solution solution = local.solve(estimation, modifiers, prices, start, accuracy);
            double[] each = local.imbalance(solution.state());
            imbalance = Math.sqrt(Dense.dot(each, each));
            if (method.loop() != Method.Loop.MODEL_BASED
                    || !(imbalance > settings.tolerance() / 2 && imbalance < 1e9)) {
                return solution;
            }
            if (step == MAX_PRICE_STEPS) {
                imbalance = Double.POSITIVE_INFINITY;
                return solution;
            }
            Dense.addScaled(prices, method.priceGain(), each);
            start = solution.state();
        }
    }

    /**
     * With output feedback, (4.36) judges the last proposal by parameters estimated at the proposal, and (4.33) by those
     * that made it. The plant has gone only the gain's share of the way there, so the newer parameters get that share.
     * Giving them all of it makes the loop unstable at small gains.
     */
    private void updatePrices(double[] proposed, Estimation estimation) {
        double[] judged = method.feedback() == Method.Feedback.OUTPUT
                ? SetPointSpace.between(proposed, local.remodelled(proposed, estimation), Math.min(1, settings.gain()))
                : proposed;
        boolean innerLoopDone = stepLength
                <= (method.dynamicAccuracy()
                        ? Math.max(settings.tolerance() / 2, DYNAMIC_ACCURACY * imbalance)
                        : settings.tolerance() / 2);
        if (method.loop() == Method.Loop.SINGLE || (method.loop() == Method.Loop.SYSTEM_BASED && innerLoopDone)) {
            Dense.addScaled(prices, method.priceGain(), local.imbalance(judged));
        }
        double gain = method.loop() == Method.Loop.MODEL_BASED ? settings.gain() : 1;
        Arrays.setAll(modifierPrices, i -> modifierPrices[i] + gain * (prices[i] - modifierPrices[i]));
    }

    /**
     * Minus the thesis's λ and t: each output's worth, times how much the plant's slope differs from the slope that the
     * units' problems give it. With output feedback the plant's outputs do not depend on the iterated inputs at all.
     */
    private void updateModifiers(Estimation estimation, Observation here) {
        double[] state = estimation.corrected(estimation.state());
        double[] worth = model.lagrangianGradient(state, multipliers);
        double[] imbalances = local.imbalance(state);
        for (int i = 0; i < prices.length; i++) {
            worth[model.sources[i]] -= modifierPrices[i] + constraintWeight * imbalances[i];
        }
        double[] outputWorth =
                Dense.with(new double[worth.length], model.open.unknowns(), Dense.pick(worth, model.open.unknowns()));
        double[] bySetPoint = Dense.times(model.open.sensitivities(estimation.state(), model.setPoints), outputWorth);
        double[] byInput = Dense.times(model.open.sensitivities(estimation.state(), model.inputs), outputWorth);
        double[][] modelled = model.closed.sensitivities(estimation.state(), model.setPoints);
        double[][] measured = experiment.derivatives(here, settings.probeSize());
        double[] fresh = new double[modifiers.length];
        boolean outputsOnly = method.feedback() == Method.Feedback.OUTPUT;
        for (int i = 0; i < bySetPoint.length; i++) {
            double[] plant = model.measuredState(modelled[i], measured[i]);
            fresh[i] = Dense.dot(outputWorth, plant)
                    - bySetPoint[i]
                    - (outputsOnly ? 0 : Dense.dot(byInput, Dense.pick(plant, model.inputs)));
        }
        for (int i = 0; outputsOnly && i < byInput.length; i++) {
            fresh[model.inputs[i]] = -byInput[i];
        }
        double kept = counts.systemIterations > 1 ? settings.modifierFilter() : 0;
        Arrays.setAll(modifiers, i -> kept * modifiers[i] + (1 - kept) * fresh[i]);
    }
}
