package io.headgate.app.network;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.pumping.PlanSettings;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.Actuator;
import io.headgate.schemas.CostPart;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;

/** The limits of a network that has a hydraulic model, tank by tank, and its cost as that model gives it. */
record HydraulicExplainer(NetworkFile file) implements Explainer {
    @Override
    public List<Watched> watched() {
        HydraulicFile hydraulics = file.hydraulics().orElseThrow();
        return hydraulics.tanks().stream()
                .map(tank -> {
                    PlanSettings.TankLevels levels = hydraulics.levels(tank);
                    double min = tank.volumeAt(levels.floor());
                    double max = tank.volumeAt(levels.top());
                    return new Watched(
                            HydraulicFile.TANK + tank.id(),
                            NetworkAnswer.VOLUME,
                            "m3",
                            min,
                            max,
                            tank.volumeAt(levels.reserve()),
                            0.02 * (max - min),
                            hydraulics.gauge(tank).tag());
                })
                .toList();
    }

    /** A pump's rating does not hold it back here, since the model says what it gives. */
    @Override
    public Watched limitsOf(Actuator actuator) {
        return new Watched(
                actuator.id(),
                actuatorQuantity(),
                actuator.units().unit(),
                Double.NEGATIVE_INFINITY,
                Double.POSITIVE_INFINITY,
                Double.NEGATIVE_INFINITY,
                0,
                "");
    }

    @Override
    public List<CostPart> costs(
            SiteContext context, SolveResult result, BiFunction<String, String, List<Double>> plan) {
        double energy = plan.apply(file.settings().id(), HydraulicReview.COST).stream()
                .mapToDouble(cost -> cost)
                .sum();
        return List.of(
                new CostPart("energy", energy, file.settings().currencyUnit()),
                new CostPart(
                        (file.meters().haveDemandCharges() ? "new peaks, " : "")
                                + "starts, and water that the tanks lack at the end",
                        requireNonNullElse(result.getObjective(), Double.NaN) - energy,
                        file.settings().currencyUnit()));
    }

    @Override
    public List<PlanSeries> extraSeries(SiteContext context, BiFunction<String, String, List<Double>> plan) {
        return NetworkExplainer.prices(
                file,
                context,
                plan.apply(file.settings().id(), HydraulicReview.COST).size());
    }

    @Override
    public Optional<Record> map() {
        return file.hydraulics().map(NetworkMap::of);
    }

    @Override
    public String actuatorQuantity() {
        return NetworkAnswer.FLOW;
    }
}
