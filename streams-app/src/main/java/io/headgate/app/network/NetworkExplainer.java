package io.headgate.app.network;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.Explainer;
import io.headgate.app.site.Situation;
import io.headgate.schemas.CostPart;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.network.Network;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** A network's limits, and its cost as energy, water and penalties. */
record NetworkExplainer(NetworkFile file) implements Explainer {
    @Override
    public List<Watched> watched() {
        return IntStream.range(0, file.network().tanks().size())
                .mapToObj(t -> {
                    Network.Tank tank = file.network().tanks().get(t);
                    return new Watched(
                            tank.id(),
                            NetworkAnswer.VOLUME,
                            "m3",
                            tank.minVolume(),
                            tank.maxVolume(),
                            tank.safetyVolume(),
                            file.planning().volumeMargin() * (tank.maxVolume() - tank.minVolume()),
                            file.tankSensors().get(t).tag());
                })
                .toList();
    }

    @Override
    public List<CostPart> costs(
            Situation situation, SolveResult result, BiFunction<String, String, List<Double>> plan) {
        Network network = new Pumps(file, situation).network();
        Map<String, List<Double>> prices = new HashMap<>();
        context(situation, plan).forEach(series -> prices.put(series.getAsset(), series.getMean()));
        // The objective is that of the solver's flows, before any station was staged.
        Map<String, List<Double>> solved = NetworkAnswer.flows(result.getSeries(), PlanSeries::getMean);
        double energy = 0;
        double water = 0;
        for (Network.Link link : network.links()) {
            List<Double> flows = solved.getOrDefault(link.id(), List.of());
            List<Double> price = link.kwhPerM3() == 0 ? null : prices.get(link.tariff());
            for (int step = 0; step < flows.size(); step++) {
                water += network.stepHours() * flows.get(step) * link.unitCost();
                energy += price == null ? 0 : network.stepHours() * flows.get(step) * link.kwhPerM3() * price.get(step);
            }
        }
        String currency = file.settings().currencyUnit();
        double penalties = requireNonNullElse(result.getObjective(), Double.NaN)
                - network.weights().economic() * (energy + water);
        return List.of(
                new CostPart("energy", energy, currency),
                new CostPart("water", water, currency),
                new CostPart("penalties on flow changes and reserves", penalties, ""));
    }

    @Override
    public List<PlanSeries> context(Situation situation, BiFunction<String, String, List<Double>> plan) {
        int steps = plan.apply(file.network().links().get(0).id(), NetworkAnswer.FLOW)
                .size();
        return NetworkFile.tariffs(file.network()).stream()
                .map(tariff -> Explainer.certain(
                        tariff,
                        "price",
                        file.settings().currencyUnit() + "/kWh",
                        situation.byStep(steps, (from, to) -> situation.price(tariff, from, to))))
                .toList();
    }
}
