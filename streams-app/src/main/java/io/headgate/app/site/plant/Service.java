package io.headgate.app.site.plant;

import java.util.Map;

/**
 * How a simulated network has served its customers so far.
 *
 * @param leastPressures in metres, by the id of each customer's node; at most 0 for one that was cut off
 * @param nodePressures the least in metres, by the id of each node for which the site file states a limit
 * @param statedLimits those limits, in metres
 * @param mostStarts of any one pump
 * @param unbalancedSeconds the time for which the model's equations did not converge, so that no pressure is known
 */
public record Service(
        Map<String, Double> leastPressures,
        Map<String, Double> nodePressures,
        Map<String, Double> statedLimits,
        long secondsWithAnEmptyTank,
        long mostStarts,
        long unbalancedSeconds) {}
