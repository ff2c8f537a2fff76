package io.headgate.app.pumping;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a site file says about planning on its hydraulic model, key for key as a case has it under {@code site.hydraulics}.
 *
 * @param minPressure for every customer, in metres; without it, each keeps what it is used to
 * @param nodePressures in metres, by node id
 * @param links by asset: those that the site steers
 * @param tanks by the model's id
 */
public record PlanSettings(
        List<String> borders,
        @Nullable Integer simulations,
        @Nullable Double minPressure,
        Map<String, Double> nodePressures,
        Map<String, Steered> links,
        Map<String, TankLevels> tanks) {
    /** A pump whose {@code minSpeed} is below 1 has a drive. Without a {@code startCost}, one is derived. */
    public record Steered(
            int minRunMinutes,
            int maxStartsPerDay,
            @Nullable Double startCost,
            double minSpeed) {}

    /** In metres. A tank that {@code mayFill} is shut by something when it is full. */
    public record TankLevels(double floor, double reserve, double top, boolean mayFill) {}
}
