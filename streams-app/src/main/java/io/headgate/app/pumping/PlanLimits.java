package io.headgate.app.pumping;

import static java.util.Objects.requireNonNull;

import io.headgate.app.epanet.OwnWeek;
import io.headgate.app.epanet.SiteModel;
import io.headgate.solvers.internal.hydraulics.Feet;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.pumping.PumpingProblem;
import io.headgate.solvers.internal.pumping.ServicePressure;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The limits of one decision, for the forecast and for high and low demand. */
record PlanLimits(SiteModel site, PlanSettings settings, PlanInputs inputs) {
    /** High and low demand are followed for so long. After that, later decisions will have answered them. */
    private static final int DOUBT_MINUTES = 360;
    /** Water is given a worth at the end of a plan up to this share of the way from a tank's reserve to its top. */
    private static final double END_SHARE = 0.35;
    /** What it costs to lift water to a tank is put at this many times the energy that the water gains, at the highest price. */
    private static final double LIFT_FACTOR = 1.8;

    private static final double LEAST_LIFT = 10;

    /** Between these spreads of demand, the pressure that is aimed at rises from a week's least to a usual day's least. */
    private static final double CALM_SPREAD = 0.05;

    private static final double UNSURE_SPREAD = 0.15;

    /** The limits themselves, under the forecast. */
    PumpingProblem.Scenario stated() {
        return scenario(
                inputs.steps(),
                0,
                tank -> levels(tank).reserve(),
                tank -> levels(tank).top(),
                pressures(0, 0, 1));
    }

    /** The forecast keeps a margin, and half of it above a reserve. High demand may use that and half of each reserve, and low demand may fill a tank to its top. */
    List<PumpingProblem.Scenario> withMargins() {
        int near = Math.min(inputs.steps(), (DOUBT_MINUTES + inputs.stepMinutes() - 1) / inputs.stepMinutes());
        ToDoubleFunction<String> margin = tank -> inputs.margins().levels().getOrDefault(tank, 0.0);
        double spread = meanSpread();
        double doubt = Math.max(0, Math.min(1, (spread - CALM_SPREAD) / (UNSURE_SPREAD - CALM_SPREAD)));
        double[] none = DoubleStream.generate(() -> Double.NEGATIVE_INFINITY)
                .limit(site.hydraulics().nodes().size())
                .toArray();
        return List.of(
                scenario(
                        inputs.steps(),
                        0,
                        tank -> levels(tank).reserve() + margin.applyAsDouble(tank) / 2,
                        tank -> levels(tank).top() - margin.applyAsDouble(tank),
                        pressures(inputs.margins().pressure(), doubt, 1, 1 + spread / 2, 1 + spread)),
                scenario(
                        near,
                        1,
                        tank -> (levels(tank).floor() + levels(tank).reserve()) / 2,
                        tank -> Double.POSITIVE_INFINITY,
                        pressures(0, doubt, 1, 1 + spread / 2, 1 + spread)),
                scenario(
                        1,
                        -1,
                        tank -> Double.NEGATIVE_INFINITY,
                        tank -> levels(tank).top(),
                        none));
    }

    private PlanSettings.TankLevels levels(String tank) {
        return requireNonNull(settings.tanks().get(tank));
    }

    private double spread(int zone) {
        return inputs.margins().demand().getOrDefault(site.zoneIds().get(zone), 0.0);
    }

    private double meanSpread() {
        double[] demands = IntStream.range(0, site.zoneIds().size())
                .mapToDouble(zone -> Math.abs(site.demand(zone, 0, HydraulicModel.DAY, false)))
                .toArray();
        double total = Arrays.stream(demands).sum();
        return total > 0
                ? IntStream.range(0, demands.length)
                                .mapToDouble(zone -> demands[zone] * spread(zone))
                                .sum()
                        / total
                : 0;
    }

    /** Demand is the forecast plus {@code sign} times each zone's spread. */
    private PumpingProblem.Scenario scenario(
            int steps, int sign, ToDoubleFunction<String> min, ToDoubleFunction<String> max, double[] pressures) {
        List<String> tanks =
                site.hydraulics().tanks().stream().map(HydraulicNode::id).toList();
        return new PumpingProblem.Scenario(
                IntStream.range(0, steps)
                        .mapToObj(step -> site.scaleByNode(zone -> (1 + sign * spread(zone))
                                * Optional.ofNullable(inputs.demandScales()
                                                .get(site.zoneIds().get(zone)))
                                        .map(scales -> scales.get(step))
                                        .orElse(1.0)))
                        .toArray(double[][]::new),
                tanks.stream().mapToDouble(min).toArray(),
                tanks.stream()
                        .mapToDouble(
                                tank -> levels(tank).mayFill() ? Double.POSITIVE_INFINITY : max.applyAsDouble(tank))
                        .toArray(),
                pressures);
    }

    /**
     * What a customer is used to is what the corrected model's own controls give it. A margin in metres may be out of reach there.
     * But their worst moment is a coincidence of pumps and demand, so it takes the best of the weeks at these multiples of
     * demand, and while demand is unsure, their usual day.
     */
    private double[] pressures(double margin, double doubt, double... demands) {
        HydraulicModel model = site.hydraulics();
        double[] limits = DoubleStream.generate(() -> Double.NEGATIVE_INFINITY)
                .limit(model.nodes().size())
                .toArray();
        Double stated = settings.minPressure();
        if (stated == null) {

            List<OwnWeek> weeks = Arrays.stream(demands)
                    .mapToObj(demand -> site.ownWeek(inputs.corrections().friction(), demand))
                    .toList();
            Arrays.stream(model.customers())
                    .forEach(node -> limits[node] = Math.min(
                            ServicePressure.METRES + margin,
                            weeks.stream()
                                    .mapToDouble(week -> week.leastPressure(node, doubt))
                                    .max()
                                    .orElseThrow()));
        } else {
            Arrays.stream(model.customers()).forEach(node -> limits[node] = stated + margin);
        }
        settings.nodePressures().forEach((id, least) -> limits[site.node(id).orElseThrow()] = least + margin);
        return limits;
    }

    /** Without these a plan would leave every tank at its reserve, and the day after it might not be able to catch up. */
    List<PumpingProblem.Ending> endings() {
        HydraulicModel model = site.hydraulics();
        double price = inputs.pricePerKwh().values().stream()
                .flatMap(List::stream)
                .mapToDouble(Math::abs)
                .max()
                .orElse(0);
        double source = model.nodes().stream()
                .filter(HydraulicNode.Reservoir.class::isInstance)
                .mapToDouble(HydraulicNode::elevation)
                .min()
                .orElse(Double.POSITIVE_INFINITY);
        return model.tanks().stream()
                .map(tank -> {
                    PlanSettings.TankLevels levels = levels(tank.id());
                    double lift = Math.max(LEAST_LIFT, tank.elevation() + levels.top() - source);
                    return new PumpingProblem.Ending(
                            levels.reserve() + END_SHARE * (levels.top() - levels.reserve()),
                            LIFT_FACTOR * price * lift * Feet.KILOWATTS_TO_LIFT / HydraulicModel.HOUR);
                })
                .toList();
    }
}
