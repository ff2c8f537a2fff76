package io.headgate.solvers.internal.hydraulics;

/** EPANET's constants, which it states in feet. Their rounding shows in the third digit of a head, so they are kept. */
public final class Feet {
    public static final double FOOT = 0.3048;
    static final double CUBIC_FOOT = FOOT * FOOT * FOOT;
    static final double GRAVITY = 32.2 * FOOT;
    /** The power in kW that lifts 1 m³/s of water by a metre. */
    public static final double KILOWATTS_TO_LIFT = 0.7457 / 8.814 / (FOOT * CUBIC_FOOT);

    /** Heads that differ by less are equal to the status rules. */
    static final double HEAD_TOLERANCE = 0.0005 * FOOT;
    /** A smaller flow has no direction to the status rules. */
    static final double FLOW_TOLERANCE = 0.0001 * CUBIC_FOOT;

    /** The head lost for each unit of flow in a closed link. It is finite, so that every node has some head. */
    static final double CLOSED_GRADIENT = 1e8 * FOOT / CUBIC_FOOT;
    /** The head lost for each unit of flow in an open valve that has no loss coefficient. */
    static final double OPEN_GRADIENT = 1e-6 * FOOT / CUBIC_FOOT;
    /** Friction has no slope at zero flow, so below this slope a head loss is taken to be linear. */
    static final double LEAST_GRADIENT = 1e-7 * FOOT / CUBIC_FOOT;

    private Feet() {}

    /** The head that a fitting with this loss coefficient loses at 1 m³/s. */
    static double minorResistance(double coefficient, double diameter) {
        return 0.02517 / FOOT * coefficient / (diameter * diameter * diameter * diameter);
    }
}
