package io.headgate.solvers.internal.hydraulics;

import java.util.Optional;

/** What carries water between two nodes. A flow is positive from the first to the second. */
public sealed interface HydraulicLink {
    String id();

    int from();

    int to();

    /** Its position before any control acts. */
    Position start();

    /** As a message names it: pipe, pump or valve. */
    default String sort() {
        return this instanceof Pipe ? "pipe" : this instanceof Pump ? "pump" : "valve";
    }

    /** The {@code roughness} is Hazen and Williams's C, Darcy and Weisbach's height in metres, or Manning's n. */
    record Pipe(
            String id,
            int from,
            int to,
            Position start,
            double length,
            double diameter,
            double roughness,
            double minorLoss,
            boolean checkValve)
            implements HydraulicLink {}

    /**
     * A pump. Its setting is its speed, as a share of that for which its curve is given.
     *
     * @param speedPattern gives its speed, unless it is {@link HydraulicModel#CONSTANT}
     * @param efficiency by flow, as a share of 1
     */
    record Pump(
            String id,
            int from,
            int to,
            Position start,
            PumpCurve curve,
            int speedPattern,
            Curve efficiency,
            Prices prices)
            implements HydraulicLink {
        /** The power that it takes at its design point. */
        public double designKilowatts() {
            double flow = curve.designFlow();
            return Feet.KILOWATTS_TO_LIFT * flow * curve.head(flow) / Math.max(0.1, efficiency.at(flow));
        }

        Pump withoutSpeedPattern() {
            return new Pump(id, from, to, start, curve, HydraulicModel.CONSTANT, efficiency, prices);
        }

        public Pump withPrices(Prices others) {
            return new Pump(id, from, to, start, curve, speedPattern, efficiency, others);
        }
    }

    /** The types of valve, by what their setting means. */
    enum ValveType {
        /** The pressure after it. */
        PRESSURE_REDUCING,
        /** The pressure before it. */
        PRESSURE_SUSTAINING,
        /** The head lost across it. */
        PRESSURE_BREAKING,
        /** The most that it lets pass. */
        FLOW_CONTROL,
        /** Its loss coefficient. */
        THROTTLE,
        /** How far it is open, in percent. Its curve gives the percentage of its full capacity. */
        POSITIONAL,
        /** It has no setting. Its curve gives the head loss by flow. */
        GENERAL
    }

    record Valve(
            String id,
            int from,
            int to,
            Position start,
            ValveType type,
            double diameter,
            double minorLoss,
            Optional<Curve> curve)
            implements HydraulicLink {}
}
