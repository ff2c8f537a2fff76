package io.headgate.solvers.internal.hydraulics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What a run has come to so far: the extremes, the energy, and whatever cannot be believed. Arrays are by node or by link. */
public final class RunSummary {
    /** Marks what has not happened. */
    public static final int NEVER = -1;

    /** A tank this near to a limit, in metres, is at it. */
    private static final double AT_LIMIT = 0.005;

    /** Pressures at junctions, and levels in tanks. A node that never had one has infinite extremes. */
    public final double[] least;

    public final double[] greatest;
    public final int[] timeOfLeast;
    public final int[] firstCutOff;
    public final int[] firstShutIn;
    public final int[] secondsEmpty;
    public final int[] secondsFull;
    /** The m³ that each reservoir gave. */
    public final double[] supplied;

    public final double[] cubicMetres;
    public final double[] kilowattHours;
    public final double[] cost;
    public final int[] secondsOn;
    public final int[] starts;
    /** The times of the steps that did not converge. */
    public final List<Integer> unbalanced = new ArrayList<>();

    private final HydraulicModel model;
    private final Simulation simulation;
    private final int[] metered;
    private final int[] reservoirs;
    private final int[] tanks;
    private final double[] kilowatts;
    private final double[] flows;
    private final boolean[] wasOff;
    private final double[] heads;
    private boolean solved;

    /** It meters the pumps, and these other links. */
    public RunSummary(HydraulicModel model, Simulation simulation, int... others) {
        this.model = model;
        this.simulation = simulation;
        int nodes = model.nodes().size();
        int links = model.links().size();
        least = DoubleStream.generate(() -> Double.POSITIVE_INFINITY)
                .limit(nodes)
                .toArray();
        greatest = Arrays.stream(least).map(infinity -> -infinity).toArray();
        timeOfLeast = IntStream.generate(() -> NEVER).limit(nodes).toArray();
        firstCutOff = timeOfLeast.clone();
        firstShutIn = timeOfLeast.clone();
        secondsEmpty = new int[nodes];
        secondsFull = new int[nodes];
        heads = new double[nodes];
        cubicMetres = new double[links];
        kilowattHours = new double[links];
        cost = new double[links];
        kilowatts = new double[links];
        flows = new double[links];
        secondsOn = new int[links];
        starts = new int[links];
        wasOff = new boolean[links];
        metered = IntStream.concat(Arrays.stream(model.linksOf(HydraulicLink.Pump.class)), Arrays.stream(others))
                .distinct()
                .toArray();
        reservoirs = model.nodesOf(HydraulicNode.Reservoir.class);
        supplied = new double[nodes];
        tanks = model.nodesOf(HydraulicNode.Tank.class);
    }

    public double totalCost() {
        return Arrays.stream(cost).sum();
    }

    public void runUntil(int end) {
        while (simulation.time() < end) {
            step(end);
        }
    }

    /** The heads of this instant by node, with NaN where a head means nothing. The array is written again at the next instant. */
    public double[] solve() {
        if (solved) {
            return heads;
        }
        solved = true;
        int time = simulation.time();
        boolean converged = simulation.solve();
        if (!converged) {
            unbalanced.add(time);
        }
        double[] found = simulation.heads();
        Supply[] supplies = simulation.supplies();
        for (int node = 0; node < heads.length; node++) {
            boolean known = converged || !(model.nodes().get(node) instanceof HydraulicNode.Junction);
            heads[node] = known && supplies[node] != Supply.CUT_OFF ? found[node] : Double.NaN;
            if (known && supplies[node] == Supply.JOINED) {
                note(node, found[node] - model.nodes().get(node).elevation());
            } else if (known) {
                int[] first = supplies[node] == Supply.CUT_OFF ? firstCutOff : firstShutIn;
                first[node] = first[node] == NEVER ? time : first[node];
            }
        }
        return heads;
    }

    private void note(int node, double height) {
        if (height < least[node]) {
            least[node] = height;
            timeOfLeast[node] = simulation.time();
        }
        greatest[node] = Math.max(greatest[node], height);
    }

    /** Solves this instant unless that is done, and moves on to the next event or the time {@code latest}. */
    public void step(int latest) {
        solve();
        solved = false;
        int start = simulation.time();
        for (int link : metered) {
            boolean on = simulation.isSwitchedOn(link);
            starts[link] += on && wasOff[link] ? 1 : 0;
            wasOff[link] = !on;
            kilowatts[link] = model.links().get(link) instanceof HydraulicLink.Pump ? simulation.kilowatts(link) : 0;
            flows[link] = simulation.flow(link);
        }
        int seconds = simulation.advance(latest);
        for (int link : metered) {
            secondsOn[link] += wasOff[link] ? 0 : seconds;
            cubicMetres[link] += flows[link] * seconds;
            kilowattHours[link] += kilowatts[link] * seconds / HydraulicModel.HOUR;
            if (model.links().get(link) instanceof HydraulicLink.Pump pump) {
                cost[link] += kilowatts[link] * pump.prices().costOfKilowatt(start, start + seconds);
            }
        }
        for (int node : reservoirs) {
            supplied[node] -= simulation.outflow(node) * seconds;
        }
        for (int i = 0; i < tanks.length; i++) {
            HydraulicNode.Tank tank = (HydraulicNode.Tank) model.nodes().get(tanks[i]);
            double before = heads[tanks[i]] - tank.elevation();
            secondsEmpty[tanks[i]] += Math.max(before, simulation.level(i)) < tank.minLevel() + AT_LIMIT ? seconds : 0;
            secondsFull[tanks[i]] += Math.min(before, simulation.level(i)) > tank.maxLevel() - AT_LIMIT ? seconds : 0;
            note(tanks[i], simulation.level(i));
        }
    }
}
