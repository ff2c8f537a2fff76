package io.headgate.app.backtest;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import io.headgate.app.site.plant.ScoredStep;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one controller did.
 *
 * @param steps those that were scored, which are the same for every controller
 * @param correctedCost with the water that was taken from storage, or not delivered, paid for
 * @param kpis as the site last reported them
 * @param agreement with the set-points that were published live, in shadow mode
 * @param saving on the baseline; null for the baseline itself, and where a saving would mean nothing
 * @param service null unless the plant was a hydraulic model
 * @param bill null where every tariff is just a price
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
        @Nullable Saving saving,
        List<Incident> incidents,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable ServiceScore service,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Bill bill,
        @JsonIgnore Traces traces) {
    /**
     * The charges for electricity that are part of the cost.
     *
     * @param peakKilowatts the sum of the meters' peaks, in the billing period in which that was greatest
     */
    public record Bill(double energy, double demand, double fixed, double peakKilowatts) {
        static Bill of(ScoredStep.Bill sums) {
            return new Bill(sums.energy(), sums.demand(), sums.fixed(), sums.peakKilowatts());
        }
    }

    /** Two set-points are the same within a thousandth of their actuator's range. {@code largestDifference} is such a share too. */
    public record Agreement(long setPoints, long same, double largestDifference) {}

    /**
     * A share of the baseline's corrected cost.
     *
     * @param deviation the standard deviation of the weeks' shares, or null if there are fewer than two
     */
    public record Saving(
            double share, List<Week> weeks, @Nullable Double deviation) {}

    /** The saving in the seven days from a date. */
    public record Week(String from, long steps, double share) {}

    /**
     * A store that ran dry or overflowed.
     *
     * @param first the end of the first step in which it did
     * @param volume the water not delivered, or spilled, in m³
     */
    public record Incident(String asset, String what, String first, long steps, double volume) {
        static final String DRY = "ran dry";
        static final String OVERFLOW = "overflowed";
    }
}
