package io.headgate.app.network;

import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.specific.SpecificRecord;

/** The simulated network of a backtest. It draws the recorded demand, and its tanks run dry or spill as real ones would. */
final class BacktestPlant implements ScoredStep.ScoringPlant {
    private final Network network;
    private final NetworkPlant plant;
    private final StepScorer scorer;
    private final Instant start;
    private Optional<ScoredStep> lastStep = Optional.empty();

    private record RecordedConditions(NetworkFile file, Recorded recorded) implements Conditions {
        @Override
        public double[] demand(Instant time) {
            Instant end = time.plus(file.settings().cycle());
            return file.demands().keySet().stream()
                    .mapToDouble(demand -> recorded.demand(demand, time, end))
                    .toArray();
        }

        @Override
        public List<SpecificRecord> forecasts(Instant time) {
            return List.of();
        }
    }

    /** Each tank starts where it was recorded, if it was. */
    BacktestPlant(NetworkFile file, Recorded recorded) {
        network = file.network();
        plant = new NetworkPlant(file, new RecordedConditions(file, recorded));
        scorer = new StepScorer(file, recorded);
        start = recorded.start();
        file.tanks()
                .forEach((id, tank) -> recorded.reading(tank.sensor(), start)
                        .ifPresent(volume -> plant.setVolume(id, confined(tank.tank(), volume))));
    }

    private static double confined(Network.Tank tank, double volume) {
        return Math.max(Math.min(0, tank.minVolume()), Math.min(tank.maxVolume(), volume));
    }

    /** It must be advanced one cycle at a time. */
    @Override
    public List<SpecificRecord> advanceTo(Instant time) {
        plant.runUntil(time);
        if (time.isAfter(start)) {
            Map<String, Double> surplus = MassBalance.surplus(network, plant::flow, plant::draw);
            List<ScoredStep.Store> stores = new ArrayList<>();
            for (Network.Tank tank : network.tanks()) {
                double volume = confined(tank, plant.volume(tank.id()));
                stores.add(store(tank.id(), volume, plant.volume(tank.id()) - volume));
                plant.setVolume(tank.id(), volume);
            }
            network.junctions()
                    .forEach(junction -> stores.add(
                            store(junction, Double.NaN, network.stepHours() * surplus.getOrDefault(junction, 0.0))));
            Map<String, Double> taken = new HashMap<>();
            stores.forEach(store -> taken.put(
                    store.asset(), store.spilled() - network.stepHours() * surplus.getOrDefault(store.asset(), 0.0)));
            lastStep = scorer.score(time, plant::flow, taken, stores);
        }
        return plant.report(time);
    }

    private static ScoredStep.Store store(String node, double volume, double excess) {
        return new ScoredStep.Store(node, volume, Math.max(0, -excess), Math.max(0, excess));
    }

    @Override
    public void set(String asset, Instant time, double value) {
        plant.set(asset, time, value);
    }

    @Override
    public Optional<ScoredStep> lastStep() {
        return lastStep;
    }
}
