package io.headgate.app.network;

import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.schemas.SensorReading;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Scores the steps of a backtest of a network that has no hydraulic model. */
final class StepScorer {
    private final NetworkFile file;
    private final Recorded recorded;
    private final BacktestBills bills;
    private final WaterPrices waterPrices;

    StepScorer(NetworkFile file, Recorded recorded) {
        this.file = file;
        this.recorded = recorded;
        bills = new BacktestBills(file, recorded);
        Map<String, Double> meanPrices = new HashMap<>();
        file.tariffs()
                .forEach(tariff -> meanPrices.put(
                        tariff,
                        recorded.cycles()
                                .mapToDouble(cycle -> recorded.price(
                                        tariff,
                                        cycle.end().minus(file.settings().cycle()),
                                        cycle.end()))
                                .filter(Double::isFinite)
                                .average()
                                .orElse(0)));
        waterPrices = new WaterPrices(file.network(), meanPrices);
    }

    /** It is empty if a paid flow, a price or a volume is not known. */
    Optional<ScoredStep> score(Operation operation) {
        BacktestBills.Billed billed = bills.add(operation);
        PlantCost cost = billed.cost();
        double charge = waterPrices.charge(operation.taken());
        double risk = 0;
        for (ScoredStep.Store store : operation.stores()) {
            TankAsset tank = file.tanks().get(store.asset());
            risk += tank == null ? 0 : Math.max(0, tank.tank().safetyVolume() - store.volume());
        }
        return Double.isNaN(cost.cost() + charge + risk)
                ? Optional.empty()
                : Optional.of(new ScoredStep(
                        cost.cost(), risk, charge, 0, 0, operation.kilowattHours(), operation.stores(), billed.bill()));
    }

    /** A cycle of the real operation. */
    Optional<ScoredStep> scoreRecorded(Measurements cycle) {
        Instant start = cycle.end().minus(file.settings().cycle());
        FlowSteps steps = new FlowSteps(file, file.network());
        Map<String, Double> kilowatts = steps.kilowatts(link -> recordedFlow(file.asset(link), cycle));
        return score(new Operation(
                start,
                cycle.end(),
                kilowatts,
                pump -> bills.asRecorded(pump, start, cycle.end(), kilowatts.getOrDefault(pump, 0.0)),
                Operation.waterCost(file, link -> recordedFlow(link, cycle)),
                steps.taken(
                        recordedSurplus(file, recorded, cycle),
                        tank -> volume(tank, start) - volume(tank, cycle.end())),
                0,
                file.tanks().values().stream()
                        .map(tank -> new ScoredStep.Store(tank.id(), volume(tank, cycle.end()), 0, 0))
                        .toList()));
    }

    private double volume(TankAsset tank, Instant time) {
        return recorded.reading(tank.sensor(), time).orElse(Double.NaN);
    }

    /** By node: what the recorded flows and demands leave in it in a cycle, in m³/h. NaN where a flow is not known. */
    static Map<String, Double> recordedSurplus(NetworkFile file, Recorded recorded, Measurements cycle) {
        Instant start = cycle.end().minus(file.settings().cycle());
        return MassBalance.surplus(
                file.network(),
                link -> recordedFlow(file.asset(link), cycle),
                demand -> recorded.demand(demand.id(), start, cycle.end()));
    }

    static double recordedFlow(LinkAsset link, Measurements cycle) {
        return link.isShut() ? 0 : cycle.integral(link.sensor()).mean();
    }

    /** What the electricity meters showed in the last step that was scored. */
    List<SensorReading> meterReadings() {
        return bills.readings();
    }
}
