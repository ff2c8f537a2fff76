package io.headgate.app.pumping;

import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.epanet.SiteModel;
import io.headgate.app.terms.PlanRules;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Simulates the cycle that has just ended, as often as the model's correction needs. */
public final class CycleRun {
    private static final int STEP_SECONDS = 600;

    /** From this many seconds into the cycle, a steered link runs at this speed, which is 0 for off. */
    public record Order(int seconds, String asset, double speed) {}

    /**
     * What the model says happened.
     *
     * @param levels at the end, by the model's id of each tank
     * @param flows in m³/h by asset, and with the {@code kilowatts} as means over the cycle
     * @param pressures by node: at the end, or NaN
     * @param supply the mean flow from each reservoir in m³/h, by its id
     */
    public record Outcome(
            Map<String, Double> levels,
            Map<String, Double> flows,
            Map<String, Double> kilowatts,
            double[] pressures,
            double leastPressure,
            Map<String, Double> supply,
            Map<String, PlantState.LinkPosition> positions) {}

    private final SiteModel site;
    private final PreparedModel prepared;
    private final PlantState start;
    private final int seconds;
    private final List<PlanRules.Isolation> isolations;
    private final int[] metered;
    private final int[] customers;
    private final Map<Double, Simulation> byFriction = new HashMap<>();

    /** It reports the flows of the steered links and of the {@code assets}, and starts from this state. */
    public CycleRun(
            SiteModel site,
            PlanSettings settings,
            Set<String> assets,
            PlantState start,
            int seconds,
            List<PlanRules.Isolation> isolations) {
        this.isolations = isolations;
        this.site = site;
        this.start = start;
        this.seconds = seconds;
        Set<Integer> steered = Steering.linksOf(site, settings);
        prepared = site.source()
                .prepare(
                        site.withStep(Math.min(STEP_SECONDS, site.planningStep()))
                                .withoutControlOf(steered),
                        steered);
        metered = assets.stream()
                .flatMapToInt(asset -> site.link(asset).stream())
                .sorted()
                .toArray();
        customers = site.hydraulics().customers();
    }

    /** The orders are in the order of time. */
    public Outcome run(List<Order> orders, Corrections corrections, IntToDoubleFunction demandOfZone) {
        HydraulicModel model = prepared.model();
        Simulation simulation =
                byFriction.computeIfAbsent(corrections.friction(), friction -> new Simulation(prepared, friction));
        start.restart(simulation, site, prepared, corrections);
        PlanTerms.isolateTanks(site, isolations, simulation);
        simulation.scaleDemands(site.scaleByNode(demandOfZone));
        RunSummary summary = new RunSummary(model, simulation, metered);
        for (Order order : orders) {
            summary.runUntil(start.seconds() + order.seconds());
            int link = site.link(order.asset()).orElseThrow();
            simulation.order(
                    link,
                    order.speed() > 0,
                    order.speed() * Steering.settingWhenOn(model.links().get(link)));
        }
        // A pressure that is read as a cycle ends is still that of the cycle's demand.
        summary.runUntil(start.seconds() + seconds - 1);
        double[] heads = summary.solve();
        double[] pressures = IntStream.range(0, heads.length)
                .mapToDouble(node -> heads[node] - model.nodes().get(node).elevation())
                .toArray();
        summary.runUntil(start.seconds() + seconds);
        double hours = (double) seconds / HydraulicModel.HOUR;
        Map<String, Double> levels = new TreeMap<>();
        model.tanks().forEach(tank -> levels.put(tank.id(), simulation.level(levels.size())));
        Map<String, Double> flows = new TreeMap<>();
        Map<String, Double> kilowatts = new TreeMap<>();
        for (int link : metered) {
            String asset = EpanetSite.assetId(model.links().get(link));
            flows.put(asset, summary.cubicMetres[link] / hours);
            kilowatts.put(asset, corrections.powerOf(asset) * summary.kilowattHours[link] / hours);
        }
        Map<String, Double> supply = new TreeMap<>();
        Arrays.stream(model.nodesOf(HydraulicNode.Reservoir.class))
                .forEach(node -> supply.put(model.nodes().get(node).id(), summary.supplied[node] / hours));
        return new Outcome(
                levels,
                flows,
                kilowatts,
                pressures,
                Arrays.stream(customers)
                        .mapToDouble(node -> summary.least[node])
                        .min()
                        .orElse(Double.NaN),
                supply,
                PlantState.positionsOf(model, simulation));
    }
}
