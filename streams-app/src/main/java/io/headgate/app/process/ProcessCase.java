package io.headgate.app.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.process.Method;
import io.headgate.solvers.process.Observation;
import io.headgate.solvers.process.ProcessModel;
import io.headgate.solvers.process.Unit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A process's case, key for key as its file has it. Maps keep their order, which is that of the solver's variables. */
record ProcessCase(Model site, Inputs inputs) implements CaseFile {
    record Model(String id, String kind, List<ProcessUnit> units, Solver solver) {}

    /** One unit of the process. Its {@code inputs} name the outputs that feed them. */
    record ProcessUnit(
            String id,
            Map<String, SetPoint> setPoints,
            Map<String, String> inputs,
            Map<String, Double> parameters,
            Map<String, Output> outputs,
            String cost,
            List<String> constraints,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> crossableConstraints) {
        Unit toSolver(Start start) {
            return new Unit(
                    id,
                    setPoints.entrySet().stream()
                            .map(entry -> entry.getValue().toSolver(entry.getKey(), start))
                            .toList(),
                    inputs,
                    parameters,
                    Output.toSolver(outputs),
                    cost,
                    constraints,
                    crossableConstraints);
        }
    }

    /** A limit that is absent is infinite. */
    record SetPoint(
            double initial,
            @Nullable Double min,
            @Nullable Double max,
            @Nullable Double maxMove) {
        Unit.SetPoint toSolver(String name, Start start) {
            Map<String, Double> fixed = start.fixed();
            return new Unit.SetPoint(
                    name,
                    fixed.getOrDefault(name, start.start().getOrDefault(name, initial)),
                    fixed.getOrDefault(name, requireNonNullElse(min, Double.NEGATIVE_INFINITY)),
                    fixed.getOrDefault(name, requireNonNullElse(max, Double.POSITIVE_INFINITY)),
                    requireNonNullElse(maxMove, Double.POSITIVE_INFINITY));
        }
    }

    record Output(String formula, double initial, boolean measured) {
        static List<Unit.Output> toSolver(Map<String, Output> outputs) {
            List<Unit.Output> converted = new ArrayList<>();
            outputs.forEach((name, output) ->
                    converted.add(new Unit.Output(name, output.formula(), output.initial(), output.measured())));
            return converted;
        }
    }

    enum MethodName {
        REGRESSION,
        ISOPE,
        TWO_STEP,
        MODIFIED_TWO_STEP,
        TWO_LEVEL
    }

    /**
     * How to search.
     *
     * @param maxIterations the budget of plant moves
     * @param stepping absent for the regression method
     * @param coordination present for ISOPE alone
     */
    record Solver(
            MethodName method,
            int maxIterations,
            double tolerance,
            @JsonUnwrapped @Nullable Stepping stepping,
            @JsonUnwrapped @Nullable Coordination coordination) {
        Method toSolver() {
            return switch (method) {
                case REGRESSION -> new Method.Regression(tolerance);
                case TWO_STEP -> new Method.TwoStep(iteration());
                case MODIFIED_TWO_STEP -> new Method.ModifiedTwoStep(iteration());
                case TWO_LEVEL -> new Method.TwoLevel(iteration());
                case ISOPE -> requireNonNull(coordination).toSolver(iteration());
            };
        }

        private Method.Iteration iteration() {
            Stepping given = requireNonNull(stepping);
            return new Method.Iteration(given.gain(), tolerance, given.probeSize(), given.modifierFilter());
        }
    }

    /** See {@link Method.Iteration}. */
    record Stepping(double gain, double probeSize, double modifierFilter) {}

    /** See {@link Method.Isope}. */
    record Coordination(
            Method.Augmentation augmentation,
            Method.Loop loop,
            Method.Feedback feedback,
            double rho,
            double r,
            double priceGain,
            boolean dynamicAccuracy,
            Map<String, Double> firstPrices) {
        Method toSolver(Method.Iteration iteration) {
            return new Method.Isope(
                    augmentation, loop, feedback, iteration, rho, r, priceGain, dynamicAccuracy, firstPrices);
        }
    }

    /** What is known now: a {@code simulation} to experiment on, or else the {@code history} of a real plant. */
    record Inputs(
            @JsonUnwrapped Start setPoints,
            @JsonUnwrapped @Nullable Simulation simulation,
            @Nullable List<Move> history) {}

    /** The set-points to {@code start} from, in place of their initial values, and those that are held {@code fixed}. */
    record Start(Map<String, Double> start, Map<String, Double> fixed) {
        static final Start AS_DECLARED = new Start(Map.of(), Map.of());
    }

    /** The true formula of each output. Each move is measured by the mean of {@code samples} with this {@code noise}. */
    record Simulation(Map<String, Output> simulatedPlant, double noise, int samples, int seed) {}

    /** A past move, with the mean of each measured output and its standard error. */
    record Move(Map<String, Double> setPoints, Map<String, Double> outputs, Map<String, Double> errors) {
        Observation toSolver(ProcessModel model) {
            return new Observation(
                    ById.inOrder(setPointNames(model), setPoints),
                    ById.inOrder(model.measuredOutputs(), outputs),
                    ById.inOrder(model.measuredOutputs(), errors));
        }
    }

    /** The solver's model, at the case's start. */
    ProcessModel model() {
        return model(site.units(), inputs.setPoints());
    }

    /**
     * Compiles the units' formulas.
     *
     * @throws InvalidModelException with a path in the site, if a name or a formula is wrong
     */
    static ProcessModel model(List<ProcessUnit> units, Start start) {
        return new ProcessModel(units.stream().map(unit -> unit.toSolver(start)).toList());
    }

    static List<String> setPointNames(ProcessModel model) {
        return model.setPoints().stream().map(Unit.SetPoint::name).toList();
    }
}
