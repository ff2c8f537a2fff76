package io.headgate.app.tariff;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * One period's bill, as far as its load is known.
 *
 * @param known for how much of the period the load and its price are known
 * @param exportCredit already taken off the charge for energy
 */
public record Bill(
        BillingPeriod period,
        Duration known,
        double kwh,
        double exportedKwh,
        double exportCredit,
        double peakKilowatts,
        List<Demand> demands,
        Charges charges) {
    /**
     * One demand charge.
     *
     * @param at the start of the peak's window, unless the peak was stated or there is none
     * @param billedKilowatts above the peak where a ratchet or a minimum raises it
     */
    public record Demand(
            String name,
            boolean daily,
            double peakKilowatts,
            Optional<Instant> at,
            double billedKilowatts,
            double cost) {}

    public boolean isWhole() {
        return known.equals(Duration.between(period.from(), period.to()));
    }
}
