package io.headgate.app.blend;

import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.plant.Recorded;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.function.ToDoubleFunction;

/** A blend in a backtest. Its risk is metered demand that the set-points did not supply. */
record BlendBacktest(BlendFile file) implements BacktestModel {
    @Override
    public Labels labels() {
        return new Labels(
                "Cost (" + file.settings().currencyUnit() + ")",
                "Not supplied (m3)",
                file.tankSensors().isEmpty() ? "" : "Stored (m3)");
    }

    @Override
    public Step score(ToDoubleFunction<String> before, ToDoubleFunction<String> now) {
        double hours = file.shape().stepHours();
        return new Step(
                now.applyAsDouble("step_cost"),
                hours * now.applyAsDouble("shortfall"),
                now.applyAsDouble("stored"),
                now.applyAsDouble("step_supply"));
    }

    @Override
    public Plant plant(Recorded recorded) {
        return new BlendPlant(file, recorded);
    }
}
