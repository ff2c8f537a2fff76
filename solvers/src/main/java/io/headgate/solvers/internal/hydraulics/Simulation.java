package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One run of a model, for one thread. It alternates between {@link #solve}, after which the heads and the flows can be
 * read, and {@link #advance}. Neither allocates. Nodes and links are named by their places in the model, and tanks by
 * their places among the tanks.
 */
public final class Simulation {
    /** In m/s. A pipe or a valve is first guessed to flow at this speed. */
    private static final double FIRST_VELOCITY = Feet.FOOT;

    private static final int MULTIPLICATIONS_A_UNIT = 8;
    private static final double LEAST_EFFICIENCY = 0.01;
    private static final PowerLaw EFFICIENCY_BY_SPEED = new PowerLaw(-0.1);

    private final PreparedModel prepared;
    private final Snapshot state;
    private final double[] coreHeads;
    private final Loads loads;
    private final Outlets outlets;
    private final Tanks tanks;
    private final DeviceLaws laws;
    private final Controls controls;
    private final RuleBook rules;
    private final GradientSolver solver;
    private final SupplySearch supplySearch;
    private final int[] patternedPumps;
    private final double[] heads;
    private final Supply[] supplies;
    private final double[] firmDemand;

    public Simulation(PreparedModel prepared) {
        this(prepared, 1);
    }

    /** Every pipe loses {@code frictionScale} times the head to friction that the model gives it. */
    public Simulation(PreparedModel prepared, double frictionScale) {
        this.prepared = prepared;
        coreHeads = new double[prepared.nodeOfCore.length];
        Friction friction = new Friction(prepared.pipes, prepared.model.options(), frictionScale);
        loads = new Loads(prepared, friction);
        outlets = new Outlets(prepared, loads);
        state = new Snapshot(prepared, outlets.count());
        tanks = new Tanks(prepared, state, coreHeads);
        laws = new DeviceLaws(prepared, state);
        controls = new Controls(prepared, state, coreHeads, tanks);
        solver = new GradientSolver(prepared, state, coreHeads, friction, loads, outlets, laws, tanks);
        supplySearch = new SupplySearch(prepared, state, coreHeads);
        patternedPumps = IntStream.range(0, prepared.devices.length)
                .filter(device -> prepared.devices[device] instanceof HydraulicLink.Pump pump
                        && pump.speedPattern() != HydraulicModel.CONSTANT)
                .toArray();
        heads = new double[prepared.model.nodes().size()];
        supplies = new Supply[heads.length];
        firmDemand =
                prepared.model.options().pressureDriven().isPresent() ? new double[coreHeads.length] : loads.coreDemand;
        rules = new RuleBook(prepared, state, coreHeads, tanks, controls, loads, this::outflow);
        restart(0);
    }

    /** Goes to this time, with the levels and the positions at which the model starts. */
    public void restart(int time) {
        state.time = time;
        tanks.endIsolations();
        for (int edge = 0; edge < state.flow.length; edge++) {
            state.flow[edge] = firstGuess(
                    edge < prepared.devices.length
                            ? prepared.devices[edge]
                            : prepared.pipes.get(prepared.firstPipe[edge]));
        }
        for (int device = 0; device < prepared.devices.length; device++) {
            Position start = prepared.devices[device].start();
            state.flowWhenLastOpen[device] = state.flow[device];
            state.status[device] = LinkStatus.OPEN;
            controls.place(device, start.open(), start.setting());
        }
        for (int tank = 0; tank < prepared.tanks.length; tank++) {
            setLevel(tank, prepared.tanks[tank].startLevel());
            state.tankInflow[tank] = 0;
        }
        Arrays.fill(state.outletShare, 1);
    }

    private static double firstGuess(HydraulicLink link) {
        if (link instanceof HydraulicLink.Pump pump) {
            return pump.curve().designFlow();
        }
        double diameter =
                link instanceof HydraulicLink.Pipe pipe ? pipe.diameter() : ((HydraulicLink.Valve) link).diameter();
        return FIRST_VELOCITY * Math.PI / 4 * diameter * diameter;
    }

    /** A new snapshot of the moment before the next solve. Any simulation of the same prepared model can resume from it. */
    public Snapshot snapshot() {
        Snapshot snapshot = new Snapshot(prepared, outlets.count());
        save(snapshot);
        return snapshot;
    }

    public void save(Snapshot into) {
        into.copyFrom(state);
    }

    public void resume(Snapshot from) {
        state.copyFrom(from);
    }

    /** Orders a pump, a valve, or a pipe that was prepared as switched. */
    public void order(int link, boolean open, double setting) {
        controls.order(prepared.deviceOfLink[link], open, setting);
    }

    public void setLevel(int tank, double level) {
        state.volume[tank] = prepared.tanks[tank].volumeAt(level);
    }

    /** A tank that does not stop at a limit passes it, as if its walls went on. At first every tank stops at both. */
    public void stopTank(int tank, boolean whenEmpty, boolean whenFull) {
        tanks.stopsWhenEmpty[tank] = whenEmpty;
        tanks.stopsWhenFull[tank] = whenFull;
    }

    /** Shuts a tank off from the network between two of the model's times, besides any others since the last restart. */
    public void isolateTank(int tank, int from, int to) {
        tanks.isolate(tank, from, to);
    }

    public boolean isIsolated(int tank, int time) {
        return tanks.isIsolated(tank, time);
    }

    /** Multiplies each node's demand from now on. The array is kept, and must not change while it is in use. */
    public void scaleDemands(double[] byNode) {
        loads.scaleBy(byNode);
    }

    /** Lets a pump work as if at this share of the speed that it is given. */
    public void setVigour(int pump, double share) {
        laws.vigour[prepared.deviceOfLink[pump]] = share;
    }

    /** Applies the patterns and the controls of this instant, and balances it. If this returns false, no head or flow holds. */
    public boolean solve() {
        loads.moveTo(state.time);
        tanks.writeHeads();
        for (int core = prepared.unknowns + prepared.tanks.length; core < coreHeads.length; core++) {
            HydraulicNode.Reservoir reservoir =
                    (HydraulicNode.Reservoir) prepared.model.nodes().get(prepared.nodeOfCore[core]);
            coreHeads[core] = reservoir.elevation() * loads.factor[reservoir.pattern()];
        }
        for (int device : patternedPumps) {
            double speed = loads.factor[((HydraulicLink.Pump) prepared.devices[device]).speedPattern()];
            controls.order(device, speed > 0, speed);
        }
        controls.applyBeforeStep();
        boolean converged = solver.solve(controls);
        System.arraycopy(solver.surplus, prepared.unknowns, state.tankInflow, 0, state.tankInflow.length);
        return converged;
    }

    /** Moves the tanks on to the next event, or to the time {@code latest} if that is sooner, and returns the seconds that passed. */
    public int advance(int latest) {
        HydraulicModel.Timing timing = prepared.model.timing();
        int start = state.time;
        int step = Math.min(latest - start, timing.hydraulicStep());
        step = Math.min(step, timing.reportStep() - Math.floorMod(start, timing.reportStep()));
        // EPANET leaves the patterns' start out of this difference, so with a late start only reports end a step.
        step = Tanks.sooner(
                step,
                (double) timing.patternStep() * (Math.floorDiv(start + timing.patternStart(), timing.patternStep()) + 1)
                        - start);
        int end = start + controls.cutShort(tanks.cutShort(step));
        boolean ruled = false;
        while (state.time < end && !ruled) {
            int seconds = rules.isEmpty()
                    ? end - start
                    : Math.min(end - state.time, timing.ruleStep() - Math.floorMod(state.time, timing.ruleStep()));
            state.time += seconds;
            tanks.fill(seconds);
            ruled = !rules.isEmpty() && rules.apply(seconds);
        }
        return state.time - start;
    }

    /** A measure of all that it has computed, in which a unit is about one link in one trial. */
    public long work() {
        long perTrial = prepared.ordering.multiplications / MULTIPLICATIONS_A_UNIT
                + prepared.size()
                + heads.length
                + prepared.model.controls().size();
        return solver.trials * perTrial + rules.work;
    }

    public int time() {
        return state.time;
    }

    /** By node. The array is written again by the next call. A head means nothing where {@link #supplies} says so. */
    public double[] heads() {
        solver.spreadHeads(heads);
        return heads;
    }

    /** By node. The array is written again by the next call. */
    public Supply[] supplies() {
        supplySearch.find(firmDemand, supplies);
        return supplies;
    }

    public double level(int tank) {
        return tanks.level(tank);
    }

    public double tankInflow(int tank) {
        return state.tankInflow[tank];
    }

    /** What a junction draws and emits, or what enters a tank or a reservoir. */
    public double outflow(int node) {
        int core = prepared.coreOfNode[node];
        return core >= prepared.unknowns ? solver.surplus[core] : outlets.outflow(node, state.outletShare);
    }

    public double flow(int link) {
        int device = prepared.deviceOfLink[link];
        if (device != PreparedModel.NONE) {
            return state.status[device].isClosed() ? 0 : state.flow[device];
        }
        int pipe = prepared.pipeOfLink[link];
        int edge = prepared.edgeOfPipe[pipe];
        double flow = edge == PreparedModel.NONE ? loads.drawn[pipe] : state.flow[edge] - loads.drawn[pipe];
        return prepared.pipes.get(pipe).from() == prepared.nodeBefore[pipe] ? flow : -flow;
    }

    /** Whether a link has been told to be open, whether or not water can pass it now. */
    public boolean isSwitchedOn(int link) {
        int device = prepared.deviceOfLink[link];
        return device == PreparedModel.NONE || state.status[device] != LinkStatus.SHUT;
    }

    /** A pump's speed or a valve's setting, as it was last ordered; NaN if it has none. */
    public double setting(int link) {
        return state.setting[prepared.deviceOfLink[link]];
    }

    /** The power that a pump takes. */
    public double kilowatts(int link) {
        int device = prepared.deviceOfLink[link];
        if (state.status[device].isClosed()) {
            return 0;
        }
        double flow = Math.abs(state.flow[device]);
        double speed = state.setting[device];
        Curve curve = ((HydraulicLink.Pump) prepared.devices[device]).efficiency();
        double efficiency = curve.at(flow / speed);
        if (speed != 1 && curve.x().length > 1) {
            // Sarbu and Borza's rule: a slower pump is a little less efficient.
            efficiency = 1 - (1 - efficiency) * EFFICIENCY_BY_SPEED.of(speed);
        }
        double lift = Math.abs(coreHeads[prepared.edgeTo[device]] - coreHeads[prepared.edgeFrom[device]]);
        return Feet.KILOWATTS_TO_LIFT
                * prepared.model.options().specificGravity()
                * flow
                * lift
                / Math.max(LEAST_EFFICIENCY, Math.min(1, efficiency));
    }
}
