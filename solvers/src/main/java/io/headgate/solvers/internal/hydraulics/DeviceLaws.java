package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;

/** Each device's flow as a straight line in its head loss, near its present flow: flow = carried + conductance·loss. */
final class DeviceLaws {
    private static final double LEAK = 1 / Feet.CLOSED_GRADIENT;

    final double[] carried;
    final double[] conductance;
    /** By device: the share of its stated speed at which a pump works, which is below 1 for a worn one. */
    final double[] vigour;

    private final HydraulicLink[] devices;
    private final Snapshot state;

    /** The arrays have room for every edge. */
    DeviceLaws(PreparedModel prepared, Snapshot state) {
        this.state = state;
        devices = prepared.devices;
        carried = new double[state.flow.length];
        conductance = new double[state.flow.length];
        vigour = new double[devices.length];
        Arrays.fill(vigour, 1);
    }

    double speed(int pump) {
        return state.setting[pump] * vigour[pump];
    }

    /** Leaves an open pipe as its friction has made it. */
    void linearise(int device) {
        if (state.status[device].isClosed()) {
            fix(device, 0);
        } else if (devices[device] instanceof HydraulicLink.Pump pump) {
            double speed = speed(device);
            double flow = state.flow[device] / speed;
            tangent(
                    device,
                    -speed * speed * pump.curve().head(flow),
                    Math.max(Feet.LEAST_GRADIENT, speed * pump.curve().fall(flow)));
        } else if (devices[device] instanceof HydraulicLink.Valve valve) {
            linearise(device, valve);
        }
    }

    private void linearise(int device, HydraulicLink.Valve valve) {
        double setting = state.setting[device];
        double flow = state.flow[device];
        HydraulicLink.ValveType type = valve.type();
        if (type == HydraulicLink.ValveType.GENERAL) {
            Curve curve = valve.curve().orElseThrow();
            tangent(
                    device,
                    Math.copySign(1, flow) * curve.extendedAt(Math.abs(flow)),
                    Math.max(Feet.OPEN_GRADIENT, curve.slopeAt(Math.abs(flow))));
        } else if (state.status[device] == LinkStatus.ACTIVE) {
            // A valve that holds a pressure passes what its node needed in the trial before.
            fix(device, type == HydraulicLink.ValveType.FLOW_CONTROL ? setting : Math.max(0, flow));
        } else if (type == HydraulicLink.ValveType.PRESSURE_BREAKING
                && setting > 0
                && openLoss(valve, flow) <= setting) {
            tangent(device, setting, Feet.LEAST_GRADIENT);
        } else {
            double slope = 2 * Math.abs(flow) * resistance(valve, setting);
            if (slope < Feet.OPEN_GRADIENT) {
                tangent(device, Feet.OPEN_GRADIENT * flow, Feet.OPEN_GRADIENT);
            } else {
                tangent(device, slope * flow / 2, slope);
            }
        }
    }

    static double openLoss(HydraulicLink.Valve valve, double flow) {
        return Feet.minorResistance(valve.minorLoss(), valve.diameter()) * flow * flow;
    }

    private static double resistance(HydraulicLink.Valve valve, double setting) {
        if (valve.type() == HydraulicLink.ValveType.THROTTLE && !Double.isNaN(setting)) {
            return Feet.minorResistance(setting, valve.diameter());
        }
        double open = openLoss(valve, 1);
        if (valve.type() != HydraulicLink.ValveType.POSITIONAL || !(setting < 100)) {
            return open;
        }
        double capacity = (valve.curve().isPresent() ? valve.curve().get().at(setting) : setting) / 100;
        double most = Feet.CLOSED_GRADIENT / Feet.CUBIC_FOOT;
        return capacity > 0 ? Math.min(most, open / (capacity * capacity)) : most;
    }

    void tangent(int edge, double loss, double gradient) {
        double inverse = 1 / gradient;
        conductance[edge] = inverse;
        carried[edge] = state.flow[edge] - loss * inverse;
    }

    private void fix(int device, double flow) {
        conductance[device] = LEAK;
        carried[device] = flow;
    }
}
