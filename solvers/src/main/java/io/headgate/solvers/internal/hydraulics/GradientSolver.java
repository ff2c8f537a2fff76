package io.headgate.solvers.internal.hydraulics;

/** Finds the heads and the flows of one instant, by Newton's method from the flows of the instant before. */
final class GradientSolver {
    private static final int MAX_TRIALS = 200;
    /** After this many trials, the regulators too are reviewed only at convergence, which ends most cycles among them. */
    private static final int EAGER_TRIALS = 25;
    /** In m³/s. It lets a network with no flow converge. */
    private static final double NEGLIGIBLE_CHANGE = 1e-7;
    /** The conductance by which a regulator ties its node to its target. */
    private static final double STIFF = 1e7;

    /** By core node: what its links bring, less what it draws. For a tank or a reservoir that is its inflow. */
    final double[] surplus;

    /** How many trials it has made in all. */
    long trials;

    private final PreparedModel prepared;
    private final Snapshot state;
    private final double[] heads;
    private final Friction friction;
    private final Loads loads;
    private final Outlets outlets;
    private final DeviceLaws laws;
    private final StatusRules statuses;
    private final HeadEquations equations;
    /** By edge: how far the last trial moved its flow. */
    private final double[] moved;

    GradientSolver(
            PreparedModel prepared,
            Snapshot state,
            double[] heads,
            Friction friction,
            Loads loads,
            Outlets outlets,
            DeviceLaws laws,
            Tanks tanks) {
        this.prepared = prepared;
        this.state = state;
        this.heads = heads;
        this.friction = friction;
        this.loads = loads;
        this.outlets = outlets;
        this.laws = laws;
        statuses = new StatusRules(prepared, state, heads, tanks, laws);
        equations = new HeadEquations(prepared.ordering, heads.length);
        surplus = new double[heads.length];
        moved = new double[state.flow.length];
    }

    /** Returns whether it converged. */
    boolean solve(Controls controls) {
        HydraulicModel.Options options = prepared.model.options();
        int nextReview = options.checkEvery();
        for (int trial = 1; trial <= MAX_TRIALS; trial++) {
            trials++;
            linearise();
            assemble();
            equations.solve(heads);
            boolean settled = updateFlows(options.accuracy());
            boolean changed = (settled || trial <= EAGER_TRIALS) && statuses.reviewRegulators();
            if (settled) {
                changed |= statuses.reviewOthers();
                changed |= controls.applyPressureSwitches();
                if (!changed) {
                    finish();
                    return true;
                }
                nextReview = trial + options.checkEvery();
            } else if (trial == nextReview && trial <= options.checkUntil()) {
                statuses.reviewOthers();
                nextReview += options.checkEvery();
            }
        }
        return false;
    }

    private void linearise() {
        int[] firstPipe = prepared.firstPipe;
        for (int edge = 0; edge < moved.length; edge++) {
            double loss = 0;
            double gradient = 0;
            for (int pipe = firstPipe[edge]; pipe < firstPipe[edge + 1]; pipe++) {
                friction.evaluate(pipe, state.flow[edge] - loads.drawn[pipe]);
                loss += friction.loss[pipe];
                gradient += friction.gradient[pipe];
            }
            laws.tangent(edge, loss, gradient);
        }
        for (int device = 0; device < state.status.length; device++) {
            laws.linearise(device);
        }
    }

    private void assemble() {
        equations.clear(loads.coreDemand);
        for (int edge = 0; edge < moved.length; edge++) {
            int from = prepared.edgeFrom[edge];
            int to = prepared.edgeTo[edge];
            int entry = prepared.edgeEntry[edge];
            equations.inflow[from] -= laws.carried[edge];
            equations.inflow[to] += laws.carried[edge];
            if (entry >= 0) {
                equations.join(entry, laws.conductance[edge]);
            } else if (entry == PreparedModel.TO_KNOWN_HEAD) {
                equations.joinToHead(Math.min(from, to), heads[Math.max(from, to)], laws.conductance[edge]);
            }
        }
        outlets.addTo(equations, state.outletShare);
        for (int device : statuses.regulators) {
            if (state.status[device] == LinkStatus.ACTIVE) {
                equations.joinToHead(regulatedCore(device), statuses.target(device), STIFF);
            }
        }
    }

    private int regulatedCore(int device) {
        return prepared.coreOfNode[Devices.regulatedNode(prepared.devices[device])];
    }

    /** Returns whether the flows have settled. */
    private boolean updateFlows(double accuracy) {
        for (int core = 0; core < surplus.length; core++) {
            surplus[core] = -loads.coreDemand[core];
        }
        outlets.update(heads, state.outletShare, surplus);
        double flowSum = outlets.flowSum;
        double changeSum = outlets.changeSum;
        for (int edge = 0; edge < moved.length; edge++) {
            int from = prepared.edgeFrom[edge];
            int to = prepared.edgeTo[edge];
            double flow = laws.carried[edge] + laws.conductance[edge] * (heads[from] - heads[to]);
            if (edge < prepared.devices.length) {
                flow = restrained(edge, flow);
            }
            moved[edge] = flow - state.flow[edge];
            state.flow[edge] = flow;
            surplus[from] -= flow;
            surplus[to] += flow;
            flowSum += Math.abs(flow);
            changeSum += Math.abs(moved[edge]);
        }
        for (int device : statuses.regulators) {
            if (state.status[device] == LinkStatus.ACTIVE) {
                int core = regulatedCore(device);
                double more = core == prepared.edgeTo[device] ? -surplus[core] : surplus[core];
                state.flow[device] += more;
                surplus[prepared.edgeFrom[device]] -= more;
                surplus[prepared.edgeTo[device]] += more;
                changeSum += Math.abs(more);
            }
        }
        return changeSum <= accuracy * flowSum + NEGLIGIBLE_CHANGE;
    }

    /** A pump of constant power has no curve for a backward flow, so a trial may at most halve its flow towards that. */
    private double restrained(int device, double flow) {
        return flow < 0
                        && state.status[device] == LinkStatus.OPEN
                        && prepared.devices[device] instanceof HydraulicLink.Pump pump
                        && pump.curve() instanceof PumpCurve.ConstantPower
                ? state.flow[device] / 2
                : flow;
    }

    /** Remembers the open devices' flows, and takes back the closed ones' leaks, which would move a full tank off its top. */
    private void finish() {
        for (int device = 0; device < state.status.length; device++) {
            double flow = state.flow[device];
            if (state.status[device].isClosed()) {
                surplus[prepared.edgeFrom[device]] += flow;
                surplus[prepared.edgeTo[device]] -= flow;
            } else if (flow > Feet.FLOW_TOLERANCE) {
                state.flowWhenLastOpen[device] = flow;
            }
        }
    }

    /** Writes the head of every node: those of the core, then along the chains, and then out along the branches. */
    void spreadHeads(double[] byNode) {
        for (int core = 0; core < heads.length; core++) {
            byNode[prepared.nodeOfCore[core]] = heads[core];
        }
        for (int edge = prepared.devices.length; edge < moved.length; edge++) {
            double head = heads[prepared.edgeFrom[edge]];
            for (int pipe = prepared.firstPipe[edge]; pipe < prepared.firstPipe[edge + 1] - 1; pipe++) {
                head -= friction.loss[pipe] + friction.gradient[pipe] * moved[edge];
                byNode[prepared.nodeAfter[pipe]] = head;
            }
        }
        for (int pipe = friction.loss.length - 1; pipe >= prepared.firstBranchPipe(); pipe--) {
            byNode[prepared.nodeAfter[pipe]] = byNode[prepared.nodeBefore[pipe]] - friction.loss[pipe];
        }
    }
}
