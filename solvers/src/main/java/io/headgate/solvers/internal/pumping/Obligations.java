package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import java.util.Arrays;
import java.util.List;

/**
 * The charges and rules that bear on a schedule as a whole. Times are slots from its start, and each {@code to} is the
 * first slot after. A rule gives way to pressures and tanks, but not to the price of energy.
 */
public record Obligations(
        List<Meter> meters, List<PowerCap> powerCaps, List<Allowance> allowances, List<Turnover> turnovers) {
    public static final Obligations NONE = new Obligations(List.of(), List.of(), List.of(), List.of());

    /**
     * Pumps whose power is added up.
     *
     * @param factors by pump: its real power over the model's
     * @param otherKilowatts by slot: what else is drawn with them, less what is generated
     */
    public record Circuit(int[] pumps, double[] factors, double[] otherKilowatts) {}

    /**
     * What a bill charges besides the pumps' own prices.
     *
     * @param surplusDiscounts by slot: how much cheaper a kWh is while it comes from a surplus
     */
    public record Meter(Circuit circuit, double[] surplusDiscounts, List<Peak> peaks) {}

    /** A charge on each kW by which the greatest mean power of any window is above what is paid for already. */
    public record Peak(String name, List<Window> windows, double paidKilowatts, double pricePerKilowatt) {}

    /**
     * The slots of a window that the schedule covers.
     *
     * @param slots its whole length
     * @param kilowattsBefore what its part before the schedule adds to its mean
     */
    public record Window(int from, int to, double slots, double kilowattsBefore) {}

    public record PowerCap(String rule, Circuit circuit, int from, int to, double kilowatts) {}

    /** The most that a reservoir may give. */
    public record Allowance(String rule, int node, int from, int to, double cubicMetres) {}

    /**
     * How far the volume of some tanks must swing, as it is seen at the ends of periods.
     *
     * @param leastSoFar infinite if nothing has been seen, as is the {@code greatestSoFar}
     */
    public record Turnover(
            String rule, int[] tanks, int from, int to, double cubicMetres, double leastSoFar, double greatestSoFar) {}

    /** What the peaks would cost if half of the pumps set them. */
    double usualCost(HydraulicModel model) {
        return meters.stream()
                .mapToDouble(meter -> designKilowatts(meter.circuit(), model)
                        / 2
                        * meter.peaks().stream()
                                .mapToDouble(Peak::pricePerKilowatt)
                                .sum())
                .sum();
    }

    static double designKilowatts(Circuit circuit, HydraulicModel model) {
        return Arrays.stream(circuit.pumps())
                .mapToDouble(pump -> ((HydraulicLink.Pump) model.links().get(pump)).designKilowatts())
                .sum();
    }
}
