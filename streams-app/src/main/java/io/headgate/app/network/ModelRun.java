package io.headgate.app.network;

import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.epanet.SiteModel;
import io.headgate.app.pumping.Corrections;
import io.headgate.app.pumping.CycleRun;
import io.headgate.app.pumping.PlantState;
import io.headgate.app.pumping.Steering;
import io.headgate.solvers.internal.hydraulics.Action;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.Position;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A hydraulic model that runs on from cycle to cycle. The links that are not driven in a cycle obey the model's own controls. */
final class ModelRun {
    private static final int STEP_SECONDS = 60;
    /** A tank this near to a limit, in metres, is at it. */
    private static final double AT_LIMIT = 0.005;

    private final SiteModel site;
    private final HydraulicModel model;
    private final Set<Integer> controlled;
    private final int[] metered;
    private final int[] customers;
    private final int[] pumps;
    private final List<HydraulicNode.Tank> tanks;
    private final boolean[] wasOff;
    private final Corrections corrections;
    private Set<Integer> driven = Set.of();
    private Simulation simulation;

    /** A tank, by its place among the tanks, is shut off between two of the model's times. */
    record Isolation(int tank, int from, int to) {}

    /** What happened in one cycle. Volumes are in m³. */
    final class Cycle {
        final RunSummary summary = new RunSummary(model, simulation, metered);
        /** By node: the pressure in the last step, or NaN. */
        final double[] pressures = new double[model.nodes().size()];
        /** By node: what a customer wanted while it was cut off. */
        final double[] unmet = new double[pressures.length];
        /** By tank. */
        final double[] spilled = new double[tanks.size()];
        /** By link. */
        final int[] starts = new int[model.links().size()];

        /** By pump: its power from each of these seconds into the cycle. */
        final Map<Integer, NavigableMap<Integer, Double>> kilowatts = new HashMap<>();

        private final int from = simulation.time();

        /** What the customers wanted, whether or not they got it. */
        double drawn;

        int secondsWithAnEmptyTank;
        int unbalancedSeconds;
    }

    /**
     * Starts in this state. A tank that has no level in it starts at the model's own.
     *
     * @param metered the links whose flows are wanted, beside the pumps
     */
    ModelRun(SiteModel site, int[] metered, PlantState first, Corrections corrections) {
        this.corrections = corrections;
        this.site = site;
        this.metered = metered.clone();
        model = site.withStep(STEP_SECONDS);
        controlled = model.actions().map(Action::link).collect(Collectors.toSet());
        customers = model.customers();
        pumps = model.linksOf(HydraulicLink.Pump.class);
        tanks = model.tanks();
        wasOff = new boolean[model.links().size()];
        // At the model's own start no timer has gone off yet.
        simulation = start(
                first.seconds() == 0 && first.positions().isEmpty()
                        ? new PlantState(
                                0,
                                first.levels(),
                                positions(link -> model.links().get(link).start()))
                        : first);
    }

    private Simulation start(PlantState state) {
        Set<Integer> switched = new HashSet<>(controlled);
        switched.addAll(driven);
        return state.start(site, site.source().prepare(model.withoutControlOf(driven), switched), corrections);
    }

    private Map<String, PlantState.LinkPosition> positions(IntFunction<Position> ofLink) {
        Map<String, PlantState.LinkPosition> positions = new TreeMap<>();
        for (int link : controlled) {
            Position position = ofLink.apply(link);
            positions.put(
                    EpanetSite.assetId(model.links().get(link)),
                    new PlantState.LinkPosition(position.open(), position.hasSetting() ? position.setting() : null));
        }
        return positions;
    }

    /** By asset: of the links that have controls. */
    Map<String, PlantState.LinkPosition> positions() {
        return positions(link -> new Position(simulation.isSwitchedOn(link), simulation.setting(link)));
    }

    /** A tank's volume in m³, by its place among the tanks. */
    double volume(int tank) {
        return tanks.get(tank).volumeAt(simulation.level(tank));
    }

    /**
     * Runs between two of the model's times. The first need not be where it stopped, since the model's week repeats.
     *
     * @param orders in the order of time; each link that they name is driven, and has one at the start
     * @param demandScales by node
     */
    Cycle run(int from, int to, List<CycleRun.Order> orders, List<Isolation> isolations, double[] demandScales) {
        Set<Integer> ordered = orders.stream().map(this::linkOf).collect(Collectors.toSet());
        if (from != simulation.time() || !ordered.equals(driven)) {
            Map<String, Double> levels = new TreeMap<>();
            for (int tank = 0; tank < tanks.size(); tank++) {
                levels.put(tanks.get(tank).id(), simulation.level(tank));
            }
            driven = ordered;
            simulation = start(new PlantState(from, levels, positions()));
        }
        simulation.scaleDemands(demandScales);
        isolations.forEach(out -> simulation.isolateTank(out.tank(), out.from(), out.to()));
        Cycle cycle = new Cycle();
        for (CycleRun.Order order : orders) {
            runUntil(cycle, from + order.seconds());
            int link = linkOf(order);
            simulation.order(
                    link,
                    order.speed() > 0,
                    order.speed() * Steering.settingWhenOn(model.links().get(link)));
        }
        runUntil(cycle, to);
        return cycle;
    }

    private int linkOf(CycleRun.Order order) {
        return site.link(order.asset()).orElseThrow();
    }

    private void runUntil(Cycle cycle, int end) {
        while (simulation.time() < end) {
            step(cycle, end);
        }
    }

    private void step(Cycle cycle, int latest) {
        int start = simulation.time();
        int failures = cycle.summary.unbalanced.size();
        double[] heads = cycle.summary.solve();
        boolean balanced = cycle.summary.unbalanced.size() == failures;
        Arrays.setAll(
                cycle.pressures, node -> heads[node] - model.nodes().get(node).elevation());
        for (int pump : pumps) {
            boolean on = simulation.isSwitchedOn(pump);
            cycle.starts[pump] += on && wasOff[pump] ? 1 : 0;
            wasOff[pump] = !on;
            cycle.kilowatts
                    .computeIfAbsent(pump, any -> new TreeMap<>())
                    .put(start - cycle.from, simulation.kilowatts(pump));
        }
        double[] draws =
                Arrays.stream(customers).mapToDouble(simulation::outflow).toArray();
        double[] levels =
                IntStream.range(0, tanks.size()).mapToDouble(simulation::level).toArray();

        cycle.summary.step(latest);

        int seconds = simulation.time() - start;
        for (int customer = 0; customer < customers.length; customer++) {
            int node = customers[customer];
            cycle.drawn += draws[customer] * seconds;
            cycle.unmet[node] += balanced && Double.isNaN(heads[node]) ? draws[customer] * seconds : 0;
        }
        boolean anyEmpty = false;
        for (int tank = 0; tank < levels.length; tank++) {
            HydraulicNode.Tank shape = tanks.get(tank);
            anyEmpty |= levels[tank] < shape.minLevel() + AT_LIMIT;
            if (shape.overflows() && levels[tank] > shape.maxLevel() - AT_LIMIT) {
                cycle.spilled[tank] += Math.max(0, simulation.tankInflow(tank)) * seconds;
            }
        }
        cycle.secondsWithAnEmptyTank += anyEmpty ? seconds : 0;
        cycle.unbalancedSeconds += balanced ? 0 : seconds;
    }
}
