package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * What a schedule is sought for.
 *
 * @param model prepared with the levers' links as switched, and with no controls of its own on them
 * @param simulations gives a new simulation of the model, at the moment when the schedule starts
 * @param scenarios the first is the forecast, which covers every period and is what costs are counted on
 * @param endings by tank
 * @param penalty what falling short by a tank's range, or by 10 m of pressure, costs for one period, as a multiple of
 *     the {@link #usualCost}; if it is infinite, any schedule that holds is better than any that does not
 * @param deadHeadingAllowed whether a pump may be on while it delivers nothing
 */
public record PumpingProblem(
        PreparedModel model,
        Supplier<Simulation> simulations,
        TimeGrid grid,
        List<Lever> levers,
        List<Scenario> scenarios,
        List<Ending> endings,
        double penalty,
        boolean deadHeadingAllowed,
        Obligations obligations) {
    /**
     * One course of demand, and the limits that must hold in it. A limit that does not apply is infinite.
     *
     * @param demandScales by period and node; the scenario lasts for as many periods as this has
     * @param minLevels by tank, as are the {@code maxLevels}
     * @param minPressures by node
     */
    public record Scenario(double[][] demandScales, double[] minLevels, double[] maxLevels, double[] minPressures) {}

    /**
     * The level at which a tank should end.
     *
     * @param worthPerM3 of the water by which it ends lower; if it is infinite, the level is a limit
     */
    public record Ending(double level, double worthPerM3) {
        boolean isLimit() {
            return Double.isInfinite(worthPerM3);
        }
    }

    /** What the pumps would cost if each ran at its design point for half of the time, with their peaks. It gives the search its scale. */
    public double usualCost() {
        double cost = obligations.usualCost(model.model());
        for (HydraulicLink link : model.model().links()) {
            if (link instanceof HydraulicLink.Pump pump) {
                double price = Arrays.stream(pump.prices().perKwh())
                        .map(Math::abs)
                        .average()
                        .orElse(0);
                cost += pump.designKilowatts() * price * grid.seconds() / HydraulicModel.HOUR / 2;
            }
        }
        return cost > 0 ? cost : 1;
    }
}
