package io.headgate.app.network;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.schemas.CostPart;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.network.Network;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** A network's limits, and its cost as energy, water, new peaks and penalties. */
record NetworkExplainer(NetworkFile file) implements Explainer {
    @Override
    public List<Watched> watched() {
        return file.tanks().values().stream()
                .map(asset -> new Watched(
                        asset.id(),
                        NetworkAnswer.VOLUME,
                        "m3",
                        asset.tank().minVolume(),
                        asset.tank().maxVolume(),
                        asset.tank().safetyVolume(),
                        file.planning().volumeMargin() * asset.range(),
                        asset.sensor().tag()))
                .toList();
    }

    @Override
    public List<CostPart> costs(
            SiteContext context, SolveResult result, BiFunction<String, String, List<Double>> plan) {
        Network network = new Pumps(file, context).network();
        Map<String, List<Double>> prices = new HashMap<>();
        extraSeries(context, plan).forEach(series -> prices.put(series.getAsset(), series.getMean()));
        // The objective is that of the solver's flows, before any station was staged.
        Map<String, List<Double>> solved = NetworkAnswer.flows(result.getSeries(), PlanSeries::getMean);
        double energy = 0;
        double water = 0;
        for (int step = 0; step < steps(plan); step++) {
            int at = step;
            MassBalance.Cost cost = MassBalance.cost(
                    network,
                    link -> requireNonNull(solved.get(link.id())).get(at),
                    tariff -> requireNonNull(prices.get(tariff)).get(at));
            energy += cost.energy();
            water += cost.water();
        }
        String currency = file.settings().currencyUnit();
        double peaks = OpenTerms.load(context)
                .map(any -> WireFormat.answer(result.getDetails(), TermsAnswer.Sent.class)
                        .peakCost())
                .orElse(0.0);
        double rest = requireNonNullElse(result.getObjective(), Double.NaN)
                - network.weights().economic() * (energy + water)
                - peaks;
        List<CostPart> parts = new ArrayList<>(
                List.of(new CostPart("energy", energy, currency), new CostPart("water", water, currency)));
        if (peaks > 0) {
            parts.add(new CostPart(
                    "this plan's share of new peaks", peaks / network.weights().economic(), currency));
        }
        parts.add(new CostPart("penalties on flow changes and reserves", rest, currency));
        return parts;
    }

    @Override
    public List<PlanSeries> extraSeries(SiteContext context, BiFunction<String, String, List<Double>> plan) {
        return prices(file, context, steps(plan));
    }

    static List<PlanSeries> prices(NetworkFile file, SiteContext context, int steps) {
        return file.tariffs().stream()
                .map(tariff -> Explainer.certain(
                        tariff,
                        "price",
                        file.settings().currencyUnit() + "/kWh",
                        context.byStep(steps, (from, to) -> context.price(tariff, from, to))))
                .toList();
    }

    private int steps(BiFunction<String, String, List<Double>> plan) {
        return plan.apply(file.network().links().get(0).id(), NetworkAnswer.FLOW)
                .size();
    }

    @Override
    public String actuatorQuantity() {
        return NetworkAnswer.FLOW;
    }
}
