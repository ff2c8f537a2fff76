package io.headgate.app.process;

import io.headgate.app.site.Explainer;
import io.headgate.app.site.Situation;
import io.headgate.schemas.CostPart;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.process.ProcessModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** A process's outputs, its cost by unit and its tight constraints, as last measured. */
record ProcessExplainer(ProcessFile file) implements Explainer {
    private static final double NONE = Double.POSITIVE_INFINITY;

    @Override
    public List<Watched> watched() {
        return IntStream.range(0, file.meters().size())
                .mapToObj(i -> new Watched(
                        file.model().measuredOutputs().get(i),
                        "output",
                        file.meters().get(i).units(),
                        -NONE,
                        NONE,
                        -NONE,
                        0,
                        file.meters().get(i).tag()))
                .toList();
    }

    @Override
    public List<CostPart> costs(
            Situation situation, SolveResult result, BiFunction<String, String, List<Double>> plan) {
        List<CostPart> parts = new ArrayList<>();
        measured(situation)
                .ifPresent(state -> file.model()
                        .costByUnit(state)
                        .forEach((unit, cost) ->
                                parts.add(new CostPart(unit + ", as measured before the move", cost, ""))));
        return parts;
    }

    @Override
    public List<String> otherBinding(Situation situation, BiFunction<String, String, List<Double>> plan) {
        return measured(situation).stream()
                .flatMap(state -> file.model().tightLimits(state).stream())
                .map(limit -> limit + " was tight or broken before the move")
                .toList();
    }

    /** The model is the wrong one, so the last settled measurements say more than its prediction. */
    private Optional<double[]> measured(Situation situation) {
        ProcessModel model = file.model();
        return new Campaign(file, situation)
                .run().getHistory().stream()
                        .reduce((earlier, later) -> later)
                        .map(move -> model.measuredState(
                                model.steadyState(
                                        move.getSetPoints().stream()
                                                .mapToDouble(value -> value)
                                                .toArray(),
                                        model.initial()),
                                move.getOutputs().stream()
                                        .mapToDouble(value -> value)
                                        .toArray()));
    }
}
