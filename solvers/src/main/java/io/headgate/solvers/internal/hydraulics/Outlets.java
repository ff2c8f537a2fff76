package io.headgate.solvers.internal.hydraulics;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Outflows that depend on pressure: emitters, and demands in a pressure-driven model. Each is a link to a known head,
 * which loses span·shareⁿ at a share of its full flow.
 */
final class Outlets {
    /** A demand's share moves no further in one trial, since its law has a corner at each end. */
    private static final double LARGEST_MOVE = 0.4;

    /** A demand has no {@code emitter} flow. */
    private record Outlet(
            int node, int core, double floor, double span, double exponent, PowerLaw belowExponent, double emitter) {
        boolean isDemand() {
            return emitter == 0;
        }
    }

    /** The sum of the sizes of the flows, after the last update. */
    double flowSum;
    /** The sum of the sizes of their changes; infinite while some outlet is still passing a corner of its law. */
    double changeSum;

    private final Outlet[] outlets;
    private final Loads loads;
    private final boolean backflow;
    /** The linear law of this trial: share = base + slope·pressure. */
    private final double[] base;

    private final double[] slope;

    Outlets(PreparedModel prepared, Loads loads) {
        this.loads = loads;
        HydraulicModel.Options options = prepared.model.options();
        backflow = options.emitterBackflow();
        PowerLaw emitterLaw = new PowerLaw(1 / options.emitterExponent() - 1);
        Optional<PowerLaw> demandLaw = options.pressureDriven().map(law -> new PowerLaw(1 / law.exponent() - 1));
        List<Outlet> found = new ArrayList<>();
        for (int core = 0; core < prepared.unknowns; core++) {
            int node = prepared.nodeOfCore[core];
            HydraulicNode.Junction junction =
                    (HydraulicNode.Junction) prepared.model.nodes().get(node);
            if (junction.emitter() > 0) {
                found.add(new Outlet(
                        node,
                        core,
                        junction.elevation(),
                        1,
                        1 / options.emitterExponent(),
                        emitterLaw,
                        junction.emitter()));
            }
            if (demandLaw.isPresent() && !junction.demands().isEmpty()) {
                HydraulicModel.PressureDriven law = options.pressureDriven().orElseThrow();
                found.add(new Outlet(
                        node,
                        core,
                        junction.elevation() + law.leastPressure(),
                        law.requiredPressure() - law.leastPressure(),
                        1 / law.exponent(),
                        demandLaw.get(),
                        0));
            }
        }
        outlets = found.toArray(Outlet[]::new);
        base = new double[outlets.length];
        slope = new double[outlets.length];
    }

    int count() {
        return outlets.length;
    }

    /** Zero for a junction that takes water in, which it does at any pressure. */
    private double fullFlow(Outlet outlet) {
        return outlet.isDemand() ? Math.max(0, loads.demand[outlet.node]) : outlet.emitter;
    }

    /** Which piece of its law a share is on: −1 for shut, 1 for a demand that is met in full, and 0 between. */
    private int piece(Outlet outlet, double share) {
        if (share <= 0 && (outlet.isDemand() || !backflow)) {
            return -1;
        }
        return share >= 1 && outlet.isDemand() ? 1 : 0;
    }

    void addTo(HeadEquations equations, double[] shares) {
        for (int i = 0; i < outlets.length; i++) {
            Outlet outlet = outlets[i];
            double full = fullFlow(outlet);
            if (full == 0) {
                continue;
            }
            int piece = piece(outlet, shares[i]);
            if (piece == 0) {
                double secant = outlet.span * outlet.belowExponent.of(Math.abs(shares[i]));
                slope[i] = 1 / Math.max(outlet.exponent * secant, Feet.LEAST_GRADIENT * full);
                base[i] = shares[i] * (1 - secant * slope[i]);
            } else {
                slope[i] = 1 / (Feet.CLOSED_GRADIENT * Math.max(full, 1));
                base[i] = piece < 0 ? 0 : 1 - outlet.span * slope[i];
            }
            equations.joinToHead(outlet.core, outlet.floor, full * slope[i]);
            // The loads have already taken a demand in full.
            equations.inflow[outlet.core] -= full * (base[i] - (outlet.isDemand() ? 1 : 0));
        }
    }

    /** Moves each share to the new heads, and takes the flows from the core nodes' {@code surplus}. */
    void update(double[] heads, double[] shares, double[] surplus) {
        flowSum = 0;
        changeSum = 0;
        for (int i = 0; i < outlets.length; i++) {
            Outlet outlet = outlets[i];
            double full = fullFlow(outlet);
            if (full == 0) {
                continue;
            }
            double wanted = base[i] + slope[i] * (heads[outlet.core] - outlet.floor) - shares[i];
            double move = outlet.isDemand() ? Math.max(-LARGEST_MOVE, Math.min(LARGEST_MOVE, wanted)) : wanted;
            boolean atCorner = move != wanted || piece(outlet, shares[i]) != piece(outlet, shares[i] + move);
            shares[i] += move;
            flowSum += full * Math.abs(shares[i]);
            changeSum += atCorner ? Double.POSITIVE_INFINITY : full * Math.abs(move);
            surplus[outlet.core] -= full * (shares[i] - (outlet.isDemand() ? 1 : 0));
        }
    }

    /** What leaves a junction, through its demand and its emitter. */
    double outflow(int node, double[] shares) {
        double flow = loads.demand[node];
        for (int i = 0; i < outlets.length; i++) {
            if (outlets[i].node == node) {
                flow += fullFlow(outlets[i]) * (shares[i] - (outlets[i].isDemand() ? 1 : 0));
            }
        }
        return flow;
    }
}
