package io.headgate.app.network;

import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.app.site.plant.Service;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** The hydraulic model as the plant of a backtest. It draws the recorded demand, or its own if none was recorded. */
final class HydraulicBacktestPlant implements ScoredStep.ScoringPlant {
    private final HydraulicFile hydraulics;
    private final HydraulicModel model;
    private final HydraulicPlant plant;
    private final ModelSteps steps;
    private final HydraulicScorer scorer;
    private final double[] leastPressures;
    private final long[] starts;
    private long secondsWithAnEmptyTank;
    private long unbalancedSeconds;
    private double stored;
    private Optional<ScoredStep> lastStep = Optional.empty();

    private record RecordedConditions(NetworkFile file, Recorded recorded, boolean hasDemand) implements Conditions {
        @Override
        public double[] demand(Instant time) {
            Instant end = time.plus(file.settings().cycle());
            return file.demands().keySet().stream()
                    .mapToDouble(demand -> hasDemand ? recorded.demand(demand, time, end) : Double.NaN)
                    .toArray();
        }

        @Override
        public List<SpecificRecord> forecasts(Instant time) {
            return List.of();
        }
    }

    /** Each tank starts where it was recorded, if it was. */
    HydraulicBacktestPlant(NetworkFile file, Recorded recorded) {
        hydraulics = file.hydraulics().orElseThrow();
        model = hydraulics.model().hydraulics();
        Map<String, Double> levels = new TreeMap<>();
        hydraulics
                .tanks()
                .forEach(tank -> recorded.reading(hydraulics.gauge(tank), recorded.start())
                        .ifPresent(volume -> levels.put(tank.id(), HydraulicFile.levelOf(tank, volume))));
        Duration cycle = file.settings().cycle();
        boolean hasDemand = Stream.iterate(recorded.start(), recorded.end()::isAfter, time -> time.plus(cycle))
                .anyMatch(time -> file.demands().keySet().stream()
                        .anyMatch(demand -> Double.isFinite(recorded.knownDemand(demand, time, time.plus(cycle)))));
        plant = new HydraulicPlant(file, new RecordedConditions(file, recorded, hasDemand), levels);
        steps = new ModelSteps(file);
        scorer = new HydraulicScorer(file, recorded);
        leastPressures = new double[model.nodes().size()];
        Arrays.fill(leastPressures, Double.POSITIVE_INFINITY);
        starts = new long[model.links().size()];
    }

    /** It must be advanced one cycle at a time. */
    @Override
    public List<SpecificRecord> advanceTo(Instant time) {
        List<SpecificRecord> records = plant.advanceTo(time);

        double before = stored;
        stored = Arrays.stream(plant.volumes()).sum();
        plant.lastCycle().ifPresent(cycle -> {
            lastStep = scorer.score(steps.simulated(plant, time, before));
            Arrays.setAll(
                    leastPressures,
                    node -> Math.min(
                            Math.min(leastPressures[node], cycle.summary.least[node]),
                            cycle.unmet[node] > 0 ? 0 : Double.POSITIVE_INFINITY));
            Arrays.setAll(starts, link -> starts[link] + cycle.starts[link]);
            secondsWithAnEmptyTank += cycle.secondsWithAnEmptyTank;
            unbalancedSeconds += cycle.unbalancedSeconds;
        });
        return Stream.<SpecificRecord>concat(records.stream(), scorer.meterReadings().stream())
                .toList();
    }

    @Override
    public void set(String asset, Instant time, double value) {
        plant.set(asset, time, value);
    }

    @Override
    public void handBack(String asset) {
        plant.handBack(asset);
    }

    @Override
    public Optional<ScoredStep> lastStep() {
        return lastStep;
    }

    @Override
    public Optional<Service> service() {
        List<String> customers = Arrays.stream(model.customers())
                .mapToObj(node -> model.nodes().get(node).id())
                .toList();
        Map<String, Double> limits = new TreeMap<>();
        Optional.ofNullable(hydraulics.settings().minPressure())
                .ifPresent(limit -> customers.forEach(id -> limits.put(id, limit)));
        limits.putAll(hydraulics.settings().nodePressures());
        return Optional.of(new Service(
                leastAt(customers),
                leastAt(limits.keySet()),
                limits,
                secondsWithAnEmptyTank,
                Arrays.stream(starts).max().orElse(0),
                unbalancedSeconds));
    }

    /** A node that never had a pressure is left out. */
    private Map<String, Double> leastAt(Collection<String> nodes) {
        Map<String, Double> least = new TreeMap<>();
        nodes.forEach(
                id -> least.put(id, leastPressures[hydraulics.model().node(id).orElseThrow()]));
        least.values().removeIf(pressure -> pressure.isInfinite());
        return least;
    }
}
