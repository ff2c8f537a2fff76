package io.headgate.app.process;

import io.headgate.app.input.Node;
import io.headgate.solvers.process.Method;
import io.headgate.solvers.process.ProcessModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The {@code solver} section of a process. */
record MethodFile(Method method, int maxMoves) {
    private enum Name {
        REGRESSION,
        ISOPE,
        TWO_STEP,
        MODIFIED_TWO_STEP,
        TWO_LEVEL
    }

    static MethodFile read(Node solver, ProcessModel model) {
        Name name = solver.choice("method", Name.REGRESSION);
        List<String> keys = new ArrayList<>(List.of("method", "maxIterations", "tolerance"));
        if (name != Name.REGRESSION) {
            keys.addAll(List.of("gain", "probeSize", "modifierFilter"));
        }
        if (name == Name.ISOPE) {
            keys.addAll(List.of(
                    "augmentation", "loop", "feedback", "rho", "r", "priceGain", "dynamicAccuracy", "firstPrices"));
        }
        solver.allow(keys);
        Method.Iteration iteration = new Method.Iteration(
                solver.number("gain", 0.7, 1e-6, 2),
                solver.number("tolerance", 1e-3, 1e-12, 1e12),
                solver.number("probeSize", 1e-3, 1e-9, 1),
                solver.number("modifierFilter", 0, 0, 0.999));
        Method method = switch (name) {
            case REGRESSION ->
                new Method.Regression(solver.number("tolerance", Method.Regression.USUAL.tolerance(), 1e-9, 1));
            case TWO_STEP -> new Method.TwoStep(iteration);
            case MODIFIED_TWO_STEP -> new Method.ModifiedTwoStep(iteration);
            case TWO_LEVEL -> new Method.TwoLevel(iteration);
            case ISOPE -> isope(solver, iteration, model);
        };
        int usual = name == Name.REGRESSION
                ? 30 + 6 * model.setPoints().size()
                : name == Name.TWO_LEVEL ? 20_000 : 150 * (1 + model.setPoints().size());
        return new MethodFile(method, solver.integer("maxIterations", usual, 1, 1_000_000));
    }

    private static Method isope(Node solver, Method.Iteration iteration, ProcessModel model) {
        Map<String, Double> prices = new TreeMap<>();
        solver.section("firstPrices")
                .allow(model.names())
                .entries()
                .forEach((input, price) -> prices.put(input, price.number()));
        double r = solver.number("r", 10, 1e-9, 1e12);
        return new Method.Isope(
                solver.choice("augmentation", Method.Augmentation.CONSTRAINT),
                solver.choice("loop", Method.Loop.MODEL_BASED),
                solver.choice("feedback", Method.Feedback.INPUT_OUTPUT),
                iteration,
                solver.number("rho", 10, 1e-9, 1e12),
                r,
                solver.number("priceGain", r, 1e-9, 1e12),
                solver.flag("dynamicAccuracy", true),
                prices);
    }
}
