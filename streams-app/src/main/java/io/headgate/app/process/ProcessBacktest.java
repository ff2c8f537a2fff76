package io.headgate.app.process;

import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.plant.Recorded;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** A process in a backtest. Its plant is the site file's {@code simulation}, and each move of it is a risk. */
record ProcessBacktest(ProcessFile file) implements BacktestModel {
    @Override
    public Labels labels() {
        return new Labels("Measured cost (sum over steps)", "Plant moves", "");
    }

    @Override
    public Step score(ToDoubleFunction<String> before, ToDoubleFunction<String> now) {
        return new Step(
                now.applyAsDouble("measured_cost"),
                now.applyAsDouble("plant_moves") - before.applyAsDouble("plant_moves"),
                0,
                0);
    }

    @Override
    public Plant plant(Recorded recorded) {
        return new ProcessPlant(file, 1);
    }

    @Override
    public List<String> variants() {
        return List.of("two-step");
    }

    @Override
    public Optional<Map<String, Map<String, Object>>> edits(String variant) {
        return Optional.of(variant)
                .filter(List.of("two-step", "modified-two-step", "isope", "regression")::contains)
                .map(method -> Map.of("solver", Map.of("method", method)));
    }
}
