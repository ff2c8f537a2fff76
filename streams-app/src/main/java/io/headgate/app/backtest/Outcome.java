package io.headgate.app.backtest;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one controller did.
 *
 * @param steps those that were scored: all but the first, less any for which something was not known
 * @param correctedCost with the water taken from storage paid for, at this run's mean cost for a unit of water
 * @param kpis as last reported
 * @param agreement with the set-points that were published live, in shadow mode
 */
public record Outcome(
        String name,
        long decisions,
        long fallbacks,
        String firstFallback,
        long steps,
        double cost,
        double correctedCost,
        double risk,
        Map<String, Double> kpis,
        @Nullable Agreement agreement,
        double seconds,
        @JsonIgnore List<Point> trace) {
    /** Two set-points are the same within a thousandth of their actuator's range. {@code largestDifference} is such a share too. */
    public record Agreement(long setPoints, long same, double largestDifference) {}

    record Point(Instant time, double costSoFar, double stored) {}

    /** As a share of the baseline's corrected cost for a step. */
    double savingOn(Outcome baseline) {
        double usual = baseline.correctedCost / baseline.steps;
        return (usual - correctedCost / steps) / Math.abs(usual);
    }
}
