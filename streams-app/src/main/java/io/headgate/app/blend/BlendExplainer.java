package io.headgate.app.blend;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Dimension;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.schemas.CostPart;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.blend.BlendProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** A blend's limits as its file states them, and its cost by source. */
record BlendExplainer(BlendFile file) implements Explainer {
    private static final double NONE = Double.POSITIVE_INFINITY;

    /** A remainder below this share of the sources' cost is rounding, and is not listed. */
    private static final double NEGLIGIBLE_SHARE = 1e-6;

    @Override
    public List<Watched> watched() {
        List<Watched> watched = new ArrayList<>();
        double margin = file.model().margin();
        for (BlendCase.Outlet outlet : file.model().outlets()) {
            for (String quality : file.shape().qualities()) {
                double min = outlet.minQuality().getOrDefault(quality, -NONE);
                double max = outlet.maxQuality().getOrDefault(quality, NONE);
                if (min > -NONE || max < NONE) {
                    watched.add(new Watched(
                            outlet.id(),
                            "quality:" + quality,
                            file.unitOf(quality),
                            min,
                            max,
                            -NONE,
                            margin * Math.abs(max < NONE ? max : min),
                            ""));
                }
            }
        }
        List<BlendProblem.Tank> tanks = file.shape().tanks();
        IntStream.range(0, tanks.size())
                .forEach(t -> watched.add(new Watched(
                        tanks.get(t).id(),
                        "volume",
                        "m3",
                        tanks.get(t).minVolume(),
                        tanks.get(t).maxVolume(),
                        -NONE,
                        0,
                        file.tankSensors().get(t).tag())));
        file.analysers()
                .forEach(analyser -> watched.add(new Watched(
                        analyser.asset(),
                        "quality:" + analyser.quality(),
                        analyser.unit(),
                        -NONE,
                        NONE,
                        -NONE,
                        0,
                        analyser.sensor().tag())));
        return watched;
    }

    @Override
    public List<CostPart> costs(
            SiteContext context, SolveResult result, BiFunction<String, String, List<Double>> plan) {
        String currency = file.settings().currencyUnit();
        List<CostPart> parts = new ArrayList<>();
        file.shape()
                .sources()
                .forEach(source -> parts.add(new CostPart(
                        source.id(),
                        source.unitCost()
                                * file.shape().stepHours()
                                * supply(source, plan).stream()
                                        .mapToDouble(flow -> flow)
                                        .sum(),
                        currency)));
        double rest = requireNonNullElse(result.getObjective(), Double.NaN)
                - parts.stream().mapToDouble(CostPart::getValue).sum();
        if (Math.abs(rest)
                > NEGLIGIBLE_SHARE
                        * parts.stream()
                                .mapToDouble(part -> Math.abs(part.getValue()))
                                .sum()) {
            parts.add(new CostPart("links, less the value delivered", rest, currency));
        }
        return parts;
    }

    @Override
    public List<PlanSeries> extraSeries(SiteContext context, BiFunction<String, String, List<Double>> plan) {
        return file.shape().sources().stream()
                .map(source -> Explainer.certain(source.id(), "supply", Dimension.FLOW.unit(), supply(source, plan)))
                .toList();
    }

    private List<Double> supply(BlendProblem.Source source, BiFunction<String, String, List<Double>> plan) {
        List<List<Double>> flows = file.shape().links().stream()
                .filter(link -> link.from().equals(source.id()))
                .map(link -> plan.apply(link.id(), "flow"))
                .toList();
        return IntStream.range(0, file.shape().steps())
                .mapToObj(step ->
                        flows.stream().mapToDouble(flow -> flow.get(step)).sum())
                .toList();
    }

    @Override
    public List<String> orderAssets() {
        return file.shape().outlets().stream().map(BlendProblem.Outlet::id).toList();
    }

    @Override
    public String actuatorQuantity() {
        return "flow";
    }

    @Override
    public String nameOf(Watched watched) {
        return watched.asset() + " " + watched.quantity().replace("quality:", "");
    }
}
