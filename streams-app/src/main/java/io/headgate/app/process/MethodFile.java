package io.headgate.app.process;

import io.headgate.app.input.Node;
import io.headgate.solvers.process.Method;
import io.headgate.solvers.process.ProcessModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads the {@code solver} section of a process. */
final class MethodFile {
    /** The share of each step that is taken. A whole step can overshoot, since the model is wrong. */
    private static final double USUAL_GAIN = 0.7;

    private static final double USUAL_TOLERANCE = 1e-3;

    /** A probe, as a share of a set-point's scale: small enough to give a slope, on a plant without noise. */
    private static final double USUAL_PROBE_SIZE = 1e-3;

    /** The weight of either augmentation, which must outweigh any concavity of the cost. */
    private static final double USUAL_AUGMENTATION = 10;

    private MethodFile() {}

    static ProcessCase.Solver read(Node solver, ProcessModel model) {
        ProcessCase.MethodName name = solver.choice("method", ProcessCase.MethodName.REGRESSION);
        boolean regression = name == ProcessCase.MethodName.REGRESSION;
        boolean isope = name == ProcessCase.MethodName.ISOPE;
        List<String> keys = new ArrayList<>(List.of("method", "maxIterations", "tolerance"));
        if (!regression) {
            keys.addAll(List.of("gain", "probeSize", "modifierFilter"));
        }
        if (isope) {
            keys.addAll(List.of(
                    "augmentation", "loop", "feedback", "rho", "r", "priceGain", "dynamicAccuracy", "firstPrices"));
        }
        solver.allow(keys);
        return new ProcessCase.Solver(
                name,
                solver.integer(
                        "maxIterations", usualMoves(name, model.setPoints().size()), 1, 1_000_000),
                regression
                        ? solver.number("tolerance", Method.Regression.USUAL.tolerance(), 1e-9, 1)
                        : solver.number("tolerance", USUAL_TOLERANCE, 1e-12, 1e12),
                regression ? null : stepping(solver),
                isope ? coordination(solver, model) : null);
    }

    /** Regression learns its slopes from the moves that it makes anyway. The others probe each set-point in each iteration. */
    private static int usualMoves(ProcessCase.MethodName name, int setPoints) {
        return switch (name) {
            case REGRESSION -> 50 + 10 * setPoints;
            case TWO_LEVEL -> 20_000;
            case ISOPE, TWO_STEP, MODIFIED_TWO_STEP -> 150 * (1 + setPoints);
        };
    }

    private static ProcessCase.Stepping stepping(Node solver) {
        return new ProcessCase.Stepping(
                solver.number("gain", USUAL_GAIN, 1e-6, 2),
                solver.number("probeSize", USUAL_PROBE_SIZE, 1e-9, 1),
                solver.number("modifierFilter", 0, 0, 0.999));
    }

    private static ProcessCase.Coordination coordination(Node solver, ProcessModel model) {
        Map<String, Double> prices = new TreeMap<>();
        solver.section("firstPrices")
                .allow(model.names())
                .entries()
                .forEach((input, price) -> prices.put(input, price.number()));
        double constraintWeight = solver.number("r", USUAL_AUGMENTATION, 1e-9, 1e12);
        return new ProcessCase.Coordination(
                solver.choice("augmentation", Method.Augmentation.CONSTRAINT),
                solver.choice("loop", Method.Loop.MODEL_BASED),
                solver.choice("feedback", Method.Feedback.INPUT_OUTPUT),
                solver.number("rho", USUAL_AUGMENTATION, 1e-9, 1e12),
                constraintWeight,
                solver.number("priceGain", constraintWeight, 1e-9, 1e12),
                solver.flag("dynamicAccuracy", true),
                prices);
    }
}
