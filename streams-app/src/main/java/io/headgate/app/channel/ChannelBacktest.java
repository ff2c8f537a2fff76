package io.headgate.app.channel;

import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.plant.Recorded;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** A channel in a backtest, where the recorded orders take the place of invented farmers. */
record ChannelBacktest(ChannelFile file) implements BacktestModel {
    @Override
    public Labels labels() {
        return new Labels("Shifted (min)", "Orders refused", "");
    }

    @Override
    public Step score(ToDoubleFunction<String> before, ToDoubleFunction<String> now) {
        return new Step(
                shifted(now) - shifted(before), now.applyAsDouble("refusals") - before.applyAsDouble("refusals"), 0, 0);
    }

    private static double shifted(ToDoubleFunction<String> kpis) {
        return kpis.applyAsDouble("mean_shift") * kpis.applyAsDouble("confirmations");
    }

    @Override
    public Plant plant(Recorded recorded) {
        return new ChannelPlant(file, 1, 0);
    }

    @Override
    public List<String> variants() {
        return List.of("first-come");
    }

    @Override
    public Optional<Map<String, Map<String, Object>>> edits(String variant) {
        return Optional.of(variant)
                .filter(variants()::contains)
                .map(method -> Map.of("solver", Map.of("method", method)));
    }
}
