package io.headgate.app.network;

import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** The simulated network of a backtest. It draws the recorded demand, and its tanks run dry or spill as real ones would. */
final class BacktestPlant implements ScoredStep.ScoringPlant {
    private final FlowSteps steps;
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
        steps = new FlowSteps(file, file.network());
        plant = new NetworkPlant(file, new RecordedConditions(file, recorded));
        scorer = new StepScorer(file, recorded);
        start = recorded.start();
        file.tanks()
                .forEach((id, tank) -> recorded.reading(tank.sensor(), start)
                        .ifPresent(volume -> plant.setVolume(id, FlowSteps.confined(tank.tank(), volume))));
    }

    /** It must be advanced one cycle at a time. */
    @Override
    public List<SpecificRecord> advanceTo(Instant time) {
        if (time.isAfter(start)) {
            lastStep = scorer.score(steps.simulate(plant, time));
        } else {
            plant.runUntil(time);
        }
        return Stream.<SpecificRecord>concat(plant.report(time).stream(), scorer.meterReadings().stream())
                .toList();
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
