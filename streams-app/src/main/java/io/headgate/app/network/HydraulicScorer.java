package io.headgate.app.network;

import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.epanet.SiteModel;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Scores the steps of a backtest on a hydraulic model, with each tank on its own. Energy is the model's, even for the
 * recorded operation, so that a difference between the model and the site file's ratings is no saving.
 */
final class HydraulicScorer {
    private static final int RATING_STEP_SECONDS = 900;

    private final NetworkFile file;
    private final HydraulicFile hydraulics;
    private final HydraulicModel model;
    private final Recorded recorded;

    HydraulicScorer(NetworkFile file, Recorded recorded) {
        this.file = file;
        this.recorded = recorded;
        hydraulics = file.hydraulics().orElseThrow();
        model = hydraulics.model().hydraulics();
    }

    /** A simulated cycle that ends at this time with these volumes, and in which so many m³ were {@code taken} from the tanks. */
    Optional<ScoredStep> score(Instant end, ModelRun.Cycle cycle, double[] volumes, double taken) {
        Map<String, Double> energies = new TreeMap<>();
        for (int pump : model.linksOf(HydraulicLink.Pump.class)) {
            energies.put(EpanetSite.assetId(model.links().get(pump)), cycle.summary.kilowattHours[pump]);
        }
        List<ScoredStep.Store> stores = tanks(volumes, cycle.spilled);
        for (int node = 0; node < cycle.unmet.length; node++) {
            if (cycle.unmet[node] > 0) {
                stores.add(
                        new ScoredStep.Store("node " + model.nodes().get(node).id(), Double.NaN, cycle.unmet[node], 0));
            }
        }
        return step(
                end,
                energies,
                link -> carried(link.link(), cycle.summary),
                stores,
                taken + Arrays.stream(cycle.unmet).sum(),
                cycle.drawn);
    }

    /** In m³. A main that is fed by gravity is no link of the model, and carries what its reservoir gives. */
    private double carried(Network.Link link, RunSummary summary) {
        OptionalInt place = hydraulics.model().link(link.id());
        return place.isPresent()
                ? summary.cubicMetres[place.getAsInt()]
                : hydraulics.model().node(link.from().replaceFirst("^source-", "")).stream()
                        .mapToDouble(node -> summary.supplied[node])
                        .sum();
    }

    /** Scores the cycles of the real operation. It is charged against the same demand as the simulated plants. */
    Function<Measurements, Optional<ScoredStep>> ofRecorded() {
        Map<String, Double> kwhPerM3 = ratings();
        double hours = file.network().stepHours();
        return cycle -> {
            Instant start = cycle.end().minus(file.settings().cycle());
            ToDoubleFunction<LinkAsset> carried = link ->
                    link.isShut() ? 0 : hours * cycle.integral(link.sensor()).mean();
            Map<String, Double> energies = new TreeMap<>();
            file.links().forEach((id, link) -> {
                if (link.link().kwhPerM3() != 0) {
                    energies.put(
                            id,
                            kwhPerM3.getOrDefault(id, link.link().kwhPerM3()) * Math.abs(carried.applyAsDouble(link)));
                }
            });
            double[] volumes = recordedVolumes(cycle.end());
            double drawn = hours
                    * file.demands().keySet().stream()
                            .mapToDouble(demand -> recorded.demand(demand, start, cycle.end()))
                            .sum();
            double supplied = file.network().links().stream()
                    .filter(link -> file.network().sources().contains(link.from()))
                    .map(file::asset)
                    .mapToDouble(carried)
                    .sum();
            double taken = Double.isNaN(supplied)
                    ? Arrays.stream(recordedVolumes(start)).sum()
                            - Arrays.stream(volumes).sum()
                    : drawn - supplied;
            return step(cycle.end(), energies, carried, tanks(volumes, new double[volumes.length]), taken, drawn);
        };
    }

    /** By pump: its kWh for each m³ in a week of the model's own controls, if it runs in that. */
    private Map<String, Double> ratings() {
        SiteModel site = hydraulics.model();
        HydraulicModel stepped = site.withStep(Math.min(RATING_STEP_SECONDS, site.planningStep()));
        RunSummary week = new RunSummary(stepped, new Simulation(site.source().prepare(stepped, Set.of())));
        week.runUntil(7 * HydraulicModel.DAY);
        return Arrays.stream(model.linksOf(HydraulicLink.Pump.class))
                .filter(pump -> week.cubicMetres[pump] > 0)
                .boxed()
                .collect(Collectors.toMap(
                        pump -> EpanetSite.assetId(model.links().get(pump)),
                        pump -> week.kilowattHours[pump] / week.cubicMetres[pump]));
    }

    private double[] recordedVolumes(Instant time) {
        return hydraulics.tanks().stream()
                .mapToDouble(
                        tank -> recorded.reading(hydraulics.gauge(tank), time).orElse(Double.NaN))
                .toArray();
    }

    private List<ScoredStep.Store> tanks(double[] volumes, double[] spilled) {
        List<ScoredStep.Store> stores = new ArrayList<>();
        List<HydraulicNode.Tank> tanks = hydraulics.tanks();
        for (int tank = 0; tank < volumes.length; tank++) {
            stores.add(
                    new ScoredStep.Store(HydraulicFile.TANK + tanks.get(tank).id(), volumes[tank], 0, spilled[tank]));
        }
        return stores;
    }

    /** The {@code stores} begin with the model's tanks. The step is empty if any part of it is not known. */
    private Optional<ScoredStep> step(
            Instant end,
            Map<String, Double> energies,
            ToDoubleFunction<LinkAsset> carried,
            List<ScoredStep.Store> stores,
            double taken,
            double drawn) {
        double cost = energies.entrySet().stream()
                        .filter(pump -> pump.getValue() != 0)
                        .mapToDouble(pump -> pump.getValue() * price(pump.getKey(), end))
                        .sum()
                + file.links().values().stream()
                        .filter(link -> link.link().unitCost() != 0)
                        .mapToDouble(link -> link.link().unitCost() * Math.abs(carried.applyAsDouble(link)))
                        .sum();
        double risk = 0;
        List<HydraulicNode.Tank> tanks = hydraulics.tanks();
        for (int place = 0; place < tanks.size(); place++) {
            HydraulicNode.Tank tank = tanks.get(place);
            risk += Math.max(
                    0,
                    tank.volumeAt(hydraulics.levels(tank).reserve())
                            - stores.get(place).volume());
        }
        double kilowattHours =
                energies.values().stream().mapToDouble(Double::doubleValue).sum();
        return Double.isNaN(cost + risk + taken + drawn)
                ? Optional.empty()
                : Optional.of(new ScoredStep(cost, risk, 0, taken, drawn - taken, kilowattHours, stores));
    }

    /** A pump for which the site file has no tariff is paid for at the first. */
    private double price(String pump, Instant end) {
        List<String> tariffs = file.tariffs();
        return Optional.ofNullable(file.links().get(pump))
                .map(link -> link.link().tariff())
                .filter(tariffs::contains)
                .or(() -> tariffs.stream().findFirst())
                .map(tariff -> recorded.price(tariff, end.minus(file.settings().cycle()), end))
                .orElse(0.0);
    }
}
