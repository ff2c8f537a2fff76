package io.headgate.app.flows;

import java.util.List;
import java.util.Map;

/**
 * A plan under terms.
 *
 * @param flows by link, the mean of each step
 * @param volumes by tank, after each step
 * @param runs of each on-or-off pump, and of each other link whose flow changes within a step
 * @param objective the energy, the water, the plan's share of new peaks, and the penalties on volumes
 * @param peakCost the part of the objective that is for new peaks
 * @param proven whether it is the optimum of one linear program, with nothing left to a search
 */
public record FlowPlan(
        Map<String, List<Double>> flows,
        Map<String, List<Double>> volumes,
        Map<String, List<Run>> runs,
        double objective,
        double peakCost,
        boolean proven,
        int solves) {}
