package io.headgate.app.network;

import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.epanet.SiteModel;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.schemas.SensorReading;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    private final BacktestBills bills;

    HydraulicScorer(NetworkFile file, Recorded recorded) {
        this.file = file;
        this.recorded = recorded;
        bills = new BacktestBills(file, recorded);
        hydraulics = file.hydraulics().orElseThrow();
        model = hydraulics.model().hydraulics();
    }

    /** The stores begin with the model's tanks. The step is empty if any part of it is not known. */
    Optional<ScoredStep> score(Operation operation) {
        BacktestBills.Billed billed = bills.add(operation);
        PlantCost cost = billed.cost();
        double risk = 0;
        List<HydraulicNode.Tank> tanks = hydraulics.tanks();
        for (int place = 0; place < tanks.size(); place++) {
            HydraulicNode.Tank tank = tanks.get(place);
            risk += Math.max(
                    0,
                    tank.volumeAt(hydraulics.levels(tank).reserve())
                            - operation.stores().get(place).volume());
        }
        return !cost.isKnown() || Double.isNaN(risk)
                ? Optional.empty()
                : Optional.of(new ScoredStep(
                        cost.cost(),
                        risk,
                        0,
                        operation.totalTaken(),
                        operation.throughput(),
                        operation.kilowattHours(),
                        operation.stores(),
                        billed.bill()));
    }

    /** Scores the cycles of the real operation. It is charged against the same demand as the simulated plants. */
    Function<Measurements, Optional<ScoredStep>> ofRecorded() {
        Map<String, Double> kwhPerM3 = ratings();
        double hours = file.network().stepHours();
        ModelSteps steps = new ModelSteps(file);
        return cycle -> {
            Instant start = cycle.end().minus(file.settings().cycle());
            ToDoubleFunction<LinkAsset> flow = link -> StepScorer.recordedFlow(link, cycle);
            Map<String, Double> kilowatts = new TreeMap<>();
            file.links().forEach((id, link) -> {
                if (link.link().kwhPerM3() != 0 && flow.applyAsDouble(link) != 0) {
                    kilowatts.put(
                            id, kwhPerM3.getOrDefault(id, link.link().kwhPerM3()) * Math.abs(flow.applyAsDouble(link)));
                }
            });
            double[] volumes = recordedVolumes(cycle.end());
            double drawn = hours
                    * file.demands().keySet().stream()
                            .mapToDouble(demand -> recorded.demand(demand, start, cycle.end()))
                            .sum();
            double taken = steps.taken(
                    drawn,
                    flow,
                    Arrays.stream(recordedVolumes(start)).sum()
                            - Arrays.stream(volumes).sum());
            return score(new Operation(
                    start,
                    cycle.end(),
                    kilowatts,
                    pump -> bills.asRecorded(pump, start, cycle.end(), kilowatts.getOrDefault(pump, 0.0)),
                    Operation.waterCost(file, flow),
                    Map.of(Operation.ALL_TANKS, taken),
                    drawn - taken,
                    steps.tanks(volumes, new double[volumes.length])));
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

    /** What the electricity meters showed in the last step that was scored. */
    List<SensorReading> meterReadings() {
        return bills.readings();
    }
}
