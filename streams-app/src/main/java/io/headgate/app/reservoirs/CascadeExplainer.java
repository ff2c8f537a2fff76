package io.headgate.app.reservoirs;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.stored.CascadeExpectation;
import io.headgate.schemas.CostPart;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.Wording;
import io.headgate.solvers.reservoirs.Cascade;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** A cascade's limits, and its revenue by station or its error in power. */
record CascadeExplainer(CascadeFile file) implements Explainer {
    /** A final volume within this factor of its minimum is at it, to rounding. */
    private static final double AT_MINIMUM = 1.0001;

    @Override
    public List<Watched> watched() {
        return file.basins().stream()
                .map(basin -> new Watched(
                        basin.id(),
                        "volume",
                        file.volumeUnit(),
                        basin.reservoir().minVolume(),
                        basin.reservoir().maxVolume(),
                        Double.NEGATIVE_INFINITY,
                        0,
                        basin.sensor().tag()))
                .toList();
    }

    @Override
    public List<String> otherBinding(SiteContext context, BiFunction<String, String, List<Double>> plan) {
        return file.basins().stream()
                .filter(basin -> basin.minFinalVolume() > basin.reservoir().minVolume()
                        && plan.apply(basin.id(), "volume").get(file.horizonSteps() - 1)
                                < basin.minFinalVolume() * AT_MINIMUM)
                .map(basin -> basin.id() + " ends at its least final volume of "
                        + Wording.number(basin.minFinalVolume()) + " " + file.volumeUnit())
                .toList();
    }

    @Override
    public List<CostPart> costs(
            SiteContext context, SolveResult result, BiFunction<String, String, List<Double>> plan) {
        List<Double> goal = goal(context);
        if (file.tariff().isEmpty()) {
            List<Double> power = plan.apply(file.settings().id(), "power");
            return List.of(new CostPart(
                    "squared error in power",
                    IntStream.range(0, goal.size())
                            .mapToDouble(k -> Math.pow(power.get(k) - goal.get(k), 2))
                            .sum(),
                    "MW^2"));
        }
        return file.cascade().releases().stream()
                .filter(release -> !release.isSpillway())
                .map(release -> {
                    double[] power = power(context, release, plan);
                    double revenue = IntStream.range(0, goal.size())
                            .mapToDouble(k -> goal.get(k) * power[k])
                            .sum();
                    return new CostPart(
                            "power from " + release.id(),
                            -revenue * file.settings().cycleMinutes() / 60,
                            file.settings().currencyUnit());
                })
                .toList();
    }

    @Override
    public List<PlanSeries> extraSeries(SiteContext context, BiFunction<String, String, List<Double>> plan) {
        return List.of(file.tariff()
                .map(tariff ->
                        Explainer.certain(tariff, "price", file.settings().currencyUnit() + "/MWh", goal(context)))
                .orElseGet(() -> Explainer.certain(CascadeFile.POWER, "demand", "MW", goal(context))));
    }

    private double[] power(
            SiteContext context, Cascade.Release release, BiFunction<String, String, List<Double>> plan) {
        double[] volumes = plan.apply(release.from(), "volume").stream()
                .mapToDouble(Double::doubleValue)
                .toArray();
        return file.power(
                release,
                plan.apply(release.id(), "flow").stream()
                        .mapToDouble(file::releaseOf)
                        .toArray(),
                context.load(CascadeRequest.EXPECTATION, CascadeExpectation.class)
                        .map(known -> known.getVolumes().get(release.from()))
                        .orElse(volumes[0]),
                volumes);
    }

    private List<Double> goal(SiteContext context) {
        return context.byStep(file.horizonSteps(), (from, to) -> file.goal(context, from, to));
    }

    @Override
    public String actuatorQuantity() {
        return "flow";
    }
}
