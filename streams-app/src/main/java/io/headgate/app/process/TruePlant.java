package io.headgate.app.process;

import io.headgate.app.input.Node;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.process.Observation;
import io.headgate.solvers.process.ProcessModel;
import io.headgate.solvers.process.Unit;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * The steady state of a simulated plant. It has the site's set-points and connections, and formulas of its own, which
 * may add outputs that the model lacks. An optimiser is given its measurements and nothing else.
 */
final class TruePlant {
    private final ProcessModel model;
    private final ProcessModel truth;
    private final int[] measured;
    private double[] state;

    /** Reads a site file's simulated plant, and places a fault at the line of its formula. */
    static TruePlant read(Node formulas, ProcessModel model) {
        return formulas.build(() -> new TruePlant(ModelFile.outputs(formulas), model));
    }

    /**
     * Outputs without a formula here keep the model's.
     *
     * @throws InvalidModelException with the output's name as its path, if a formula is wrong
     */
    TruePlant(Map<String, ProcessCase.Output> formulas, ProcessModel model) {
        this.model = model;
        Map<String, Unit.Output> outputs = new LinkedHashMap<>();
        Map<String, String> inputs = new LinkedHashMap<>();
        Map<String, Double> parameters = new LinkedHashMap<>();

        for (Unit unit : model.units()) {
            inputs.putAll(unit.inputs());
            parameters.putAll(unit.parameters());
        }
        ProcessCase.Output.toSolver(formulas).forEach(output -> outputs.put(output.name(), output));
        model.units().stream()
                .flatMap(unit -> unit.outputs().stream())
                .forEach(output -> outputs.putIfAbsent(output.name(), output));
        try {
            truth = new ProcessModel(List.of(new Unit(
                    "plant", model.setPoints(), inputs, parameters, List.copyOf(outputs.values()), "0", List.of())));
        } catch (InvalidModelException e) {
            String name = e.path().substring(e.path().lastIndexOf('/') + 1);
            throw new InvalidModelException(
                    name,
                    "in the simulated plant, "
                            + String.valueOf(e.getMessage()).lines().findFirst().orElse(""),
                    String.valueOf(e.getMessage()).lines().skip(1).collect(Collectors.joining()));
        }
        measured = model.measuredOutputs().stream()
                .mapToInt(truth.names()::indexOf)
                .toArray();
        state = truth.initial();
    }

    double[] outputs(double[] setPoints) {
        state = truth.steadyState(setPoints, state);
        return Dense.pick(state, measured);
    }

    /** The model's variables, with the plant's values. */
    double[] state(double[] setPoints) {
        state = truth.steadyState(setPoints, state);
        return Dense.pick(
                state, model.names().stream().mapToInt(truth.names()::indexOf).toArray());
    }

    /** The mean of this many samples, each with noise of this standard deviation. */
    Observation observe(double[] setPoints, double noise, int samples, Random random) {
        double[] outputs = outputs(setPoints);
        double[] errors = new double[outputs.length];
        for (int i = 0; noise > 0 && i < outputs.length; i++) {
            double exact = outputs[i];
            double[] readings = DoubleStream.generate(() -> exact + noise * random.nextGaussian())
                    .limit(samples)
                    .toArray();
            outputs[i] = Arrays.stream(readings).average().orElseThrow();
            errors[i] = Math.sqrt(SteadyState.variance(readings) / samples);
        }
        return new Observation(setPoints, outputs, errors);
    }
}
