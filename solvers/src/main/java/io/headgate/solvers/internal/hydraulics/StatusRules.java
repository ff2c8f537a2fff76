package io.headgate.solvers.internal.hydraulics;

import java.util.stream.IntStream;

/** Decides from a trial's heads and flows which devices are closed, open or active. Each review returns whether any changed. */
final class StatusRules {
    private static final double HEAD = Feet.HEAD_TOLERANCE;
    private static final double FLOW = Feet.FLOW_TOLERANCE;

    /** The devices that are valves and can hold a pressure. */
    final int[] regulators;

    private final PreparedModel prepared;
    private final Snapshot state;
    private final double[] heads;
    private final Tanks tanks;
    private final DeviceLaws laws;

    StatusRules(PreparedModel prepared, Snapshot state, double[] heads, Tanks tanks, DeviceLaws laws) {
        this.prepared = prepared;
        this.state = state;
        this.heads = heads;
        this.tanks = tanks;
        this.laws = laws;
        regulators = IntStream.range(0, prepared.devices.length)
                .filter(device -> Devices.regulatedNode(prepared.devices[device]) != PreparedModel.NONE)
                .toArray();
    }

    /** The head that a regulator is set to hold. */
    double target(int regulator) {
        return prepared.model
                        .nodes()
                        .get(Devices.regulatedNode(prepared.devices[regulator]))
                        .elevation()
                + state.setting[regulator];
    }

    boolean reviewRegulators() {
        boolean changed = false;
        for (int device : regulators) {
            if (!Double.isNaN(state.setting[device]) && state.status[device] != LinkStatus.HELD) {
                HydraulicLink.Valve valve = (HydraulicLink.Valve) prepared.devices[device];
                double before = heads[prepared.edgeFrom[device]];
                double after = heads[prepared.edgeTo[device]];
                // A sustaining valve is a reducing valve seen from the other end, with every head negated.
                changed |= state.change(
                        device,
                        valve.type() == HydraulicLink.ValveType.PRESSURE_REDUCING
                                ? reducing(device, valve, before, after, target(device))
                                : reducing(device, valve, -after, -before, -target(device)));
            }
        }
        return changed;
    }

    private LinkStatus reducing(int device, HydraulicLink.Valve valve, double before, double after, double target) {
        LinkStatus status = state.status[device];
        double flow = state.flow[device];
        if (status.isClosed()) {
            if (before <= after + HEAD || after >= target - HEAD) {
                return status;
            }
            return before >= target + HEAD ? LinkStatus.ACTIVE : LinkStatus.OPEN;
        }
        if (flow < -FLOW) {
            return LinkStatus.CHECKED;
        }
        if (status == LinkStatus.ACTIVE) {
            return before - DeviceLaws.openLoss(valve, flow) < target - HEAD ? LinkStatus.OPEN : status;
        }
        return after >= target + HEAD ? LinkStatus.ACTIVE : status;
    }

    /** Reviews the pumps, the check valves, the flow control valves and the links of tanks. */
    boolean reviewOthers() {
        boolean changed = false;
        for (int device = 0; device < state.status.length; device++) {
            if (state.status[device] != LinkStatus.SHUT) {
                double loss = heads[prepared.edgeFrom[device]] - heads[prepared.edgeTo[device]];
                LinkStatus own = ownStatus(device, loss);
                changed |= state.change(device, !own.isClosed() && isStoppedByTank(device) ? LinkStatus.HELD : own);
            }
        }
        return changed;
    }

    private LinkStatus ownStatus(int device, double loss) {
        LinkStatus status = state.status[device] == LinkStatus.HELD ? LinkStatus.OPEN : state.status[device];
        double flow = state.flow[device];
        HydraulicLink link = prepared.devices[device];
        if (link instanceof HydraulicLink.Pump pump) {
            double speed = laws.speed(device);
            return -loss > speed * speed * pump.curve().shutOffHead() + HEAD ? LinkStatus.HELD : status;
        }
        boolean backwards = loss < -HEAD || flow < -FLOW;
        if (link instanceof HydraulicLink.Pipe pipe && pipe.checkValve()) {
            return backwards ? LinkStatus.CHECKED : loss > HEAD ? LinkStatus.OPEN : status;
        }
        if (link instanceof HydraulicLink.Valve valve
                && valve.type() == HydraulicLink.ValveType.FLOW_CONTROL
                && !Double.isNaN(state.setting[device])) {
            if (backwards || (status == LinkStatus.ACTIVE && loss < DeviceLaws.openLoss(valve, flow) - HEAD)) {
                return LinkStatus.OPEN;
            }
            return flow >= state.setting[device] ? LinkStatus.ACTIVE : status;
        }
        return status;
    }

    /** A closed link leaks a little, and so its flow still shows which way the water would go. */
    private boolean isStoppedByTank(int device) {
        boolean forwards = state.flow[device] > 0 || prepared.devices[device] instanceof HydraulicLink.Pump;
        int source = prepared.tankAt(forwards ? prepared.edgeFrom[device] : prepared.edgeTo[device]);
        int sink = prepared.tankAt(forwards ? prepared.edgeTo[device] : prepared.edgeFrom[device]);
        return (source != PreparedModel.NONE && tanks.refusesOutflow(source))
                || (sink != PreparedModel.NONE && tanks.refusesInflow(sink));
    }
}
