package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.epanet.SiteModel;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.app.tariff.Load;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** Tells what a network did in a step that was simulated on its hydraulic model. The backtest and the live saving share it. */
record ModelSteps(NetworkFile file) {
    private HydraulicFile hydraulics() {
        return file.hydraulics().orElseThrow();
    }

    /** The cycle that a plant has just run, which ends at this time and began with so many m³ {@code stored}. */
    Operation simulated(HydraulicPlant plant, Instant end, double stored) {
        HydraulicModel model = hydraulics().model().hydraulics();
        ModelRun.Cycle cycle = plant.lastCycle().orElseThrow();
        Instant start = end.minus(file.settings().cycle());
        double hours = file.network().stepHours();
        Map<String, Double> kilowatts = new TreeMap<>();
        for (int pump : model.linksOf(HydraulicLink.Pump.class)) {
            String asset = EpanetSite.assetId(model.links().get(pump));
            if (cycle.summary.kilowattHours[pump] != 0) {
                kilowatts.put(asset, plant.corrections().powerOf(asset) * cycle.summary.kilowattHours[pump] / hours);
            }
        }
        double[] volumes = plant.volumes();
        List<ScoredStep.Store> stores = tanks(volumes, cycle.spilled);
        for (int node = 0; node < cycle.unmet.length; node++) {
            if (cycle.unmet[node] > 0) {
                stores.add(
                        new ScoredStep.Store("node " + model.nodes().get(node).id(), Double.NaN, cycle.unmet[node], 0));
            }
        }
        double taken = stored
                - Arrays.stream(volumes).sum()
                + Arrays.stream(cycle.unmet).sum();
        return new Operation(
                start,
                end,
                kilowatts,
                pump -> power(cycle, pump, start, plant.corrections().powerOf(pump)),
                Operation.waterCost(file, link -> carried(link.link(), cycle.summary) / hours),
                Map.of(Operation.ALL_TANKS, taken),
                cycle.drawn - taken,
                stores);
    }

    private Load power(ModelRun.Cycle cycle, String pump, Instant start, double factor) {
        NavigableMap<Instant, Double> power = new TreeMap<>();
        requireNonNull(cycle.kilowatts.get(hydraulics().model().link(pump).orElseThrow()))
                .forEach((second, kilowatts) -> power.put(start.plusSeconds(second), factor * kilowatts));
        return Load.of(power, start, start.plus(file.settings().cycle()));
    }

    /** In m³. A main that is fed by gravity is no link of the model, and carries what its reservoir gives. */
    private double carried(Network.Link link, RunSummary summary) {
        SiteModel model = hydraulics().model();
        OptionalInt place = model.link(link.id());
        return place.isPresent()
                ? summary.cubicMetres[place.getAsInt()]
                : model.node(link.from().replaceFirst("^source-", "")).stream()
                        .mapToDouble(node -> summary.supplied[node])
                        .sum();
    }

    /** The model's tanks, in its order. */
    List<ScoredStep.Store> tanks(double[] volumes, double[] spilled) {
        List<ScoredStep.Store> stores = new ArrayList<>();
        List<HydraulicNode.Tank> tanks = hydraulics().tanks();
        for (int tank = 0; tank < volumes.length; tank++) {
            stores.add(
                    new ScoredStep.Store(HydraulicFile.TANK + tanks.get(tank).id(), volumes[tank], 0, spilled[tank]));
        }
        return stores;
    }

    /**
     * The m³ that the real plant took from its tanks. It is charged against the same demand as the simulated plants, so a
     * meter's error is no saving.
     *
     * @param metered a link's mean flow, or NaN
     * @param fall of the water in all tanks, which stands in where a source has no meter
     */
    double taken(double drawn, ToDoubleFunction<LinkAsset> metered, double fall) {
        double supplied = file.network().stepHours()
                * file.network().links().stream()
                        .filter(link -> file.network().sources().contains(link.from()))
                        .map(file::asset)
                        .filter(link -> !link.isShut())
                        .mapToDouble(metered)
                        .sum();
        return Double.isNaN(supplied) ? fall : drawn - supplied;
    }
}
