package io.headgate.app.reservoirs;

import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.plant.Recorded;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** A cascade in a backtest. Revenue counts as a negative cost, and the risk is spill. */
record CascadeBacktest(CascadeFile file) implements BacktestModel {
    @Override
    public Labels labels() {
        return new Labels(
                file.tariff().isPresent()
                        ? "Cost (" + file.settings().currencyUnit() + ")"
                        : "Power error (MW^2 x steps)",
                "Spilled (" + file.volumeUnit() + ")",
                "Stored (" + file.volumeUnit() + ")");
    }

    /** An error in power puts no price on water. */
    @Override
    public Step score(ToDoubleFunction<String> before, ToDoubleFunction<String> now) {
        boolean sells = file.tariff().isPresent();
        return new Step(
                sells ? -now.applyAsDouble("step_revenue") : Math.pow(now.applyAsDouble("power_error"), 2),
                file.releaseOf(now.applyAsDouble("spill")),
                now.applyAsDouble("stored"),
                sells ? now.applyAsDouble("step_outflow") : 0);
    }

    @Override
    public Plant plant(Recorded recorded) {
        return new CascadePlant(file, recorded);
    }

    @Override
    public List<Sensor> requiredSensors() {
        return Stream.concat(file.basins().stream().map(CascadeFile.Basin::sensor), file.flowSensors().stream())
                .toList();
    }
}
