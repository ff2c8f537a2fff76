package io.headgate.app.process;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.Actuator;
import io.headgate.schemas.CostPart;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.process.ProcessModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A process's outputs, its cost by unit and its tight constraints, as last measured. */
record ProcessExplainer(ProcessFile file) implements Explainer {
    static final String SET_POINT = "set-point";

    private static final double NONE = Double.POSITIVE_INFINITY;
    private static final String NUMBER = "[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?";

    @Override
    public List<Watched> watched() {
        return IntStream.range(0, file.meters().size())
                .mapToObj(i -> new Watched(
                        file.model().measuredOutputs().get(i),
                        "output",
                        file.meters().get(i).units(),
                        bounds(file.model().measuredOutputs().get(i), ">", "<")
                                .max()
                                .orElse(-NONE),
                        bounds(file.model().measuredOutputs().get(i), "<", ">")
                                .min()
                                .orElse(NONE),
                        -NONE,
                        0,
                        file.meters().get(i).tag()))
                .toList();
    }

    /** The numbers in the constraints "output sign number" and "number mirrored output". No other is a level on a chart. */
    private DoubleStream bounds(String output, String sign, String mirrored) {
        Pattern plain =
                Pattern.compile(output + sign + "=?(" + NUMBER + ")|(" + NUMBER + ")" + mirrored + "=?" + output);
        return file.model().units().stream()
                .flatMap(unit -> Stream.concat(unit.constraints().stream(), unit.crossableConstraints().stream()))
                .map(constraint -> plain.matcher(constraint.replaceAll("\\s", "")))
                .filter(Matcher::matches)
                .mapToDouble(match -> Double.parseDouble(requireNonNullElse(match.group(1), match.group(2))));
    }

    @Override
    public List<CostPart> costs(
            SiteContext context, SolveResult result, BiFunction<String, String, List<Double>> plan) {
        List<CostPart> parts = new ArrayList<>();
        measured(context)
                .ifPresent(state -> file.model()
                        .costByUnit(state)
                        .forEach((unit, cost) ->
                                parts.add(new CostPart(unit + ", as measured before the move", cost, ""))));
        return parts;
    }

    @Override
    public List<String> otherBinding(SiteContext context, BiFunction<String, String, List<Double>> plan) {
        return measured(context).stream()
                .flatMap(state -> file.model().tightLimits(state).stream())
                .map(limit -> limit + " was tight or broken before the move")
                .toList();
    }

    /** The model is the wrong one, so the last settled measurements say more than its prediction. */
    private Optional<double[]> measured(SiteContext context) {
        ProcessModel model = file.model();
        return new Campaign(file, context)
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

    @Override
    public String actuatorQuantity() {
        return SET_POINT;
    }

    /** A set-point of zero is a choice like any other, so it binds if it is the least allowed. */
    @Override
    public Watched limitsOf(Actuator actuator) {
        return Watched.of(actuator, SET_POINT, actuator.min());
    }

    @Override
    public String nameOf(Watched watched) {
        return watched.quantity().equals(SET_POINT) ? watched.asset() : Explainer.super.nameOf(watched);
    }
}
