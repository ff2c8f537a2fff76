package io.headgate.app.tariff;

import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;

/**
 * The time that one bill covers.
 *
 * @param month the one that has most of its days
 * @param next the first day of the period after it
 */
public record BillingPeriod(YearMonth month, LocalDate first, LocalDate next, Instant from, Instant to) {
    public int days() {
        return (int) ChronoUnit.DAYS.between(first, next);
    }

    public boolean includes(Instant time) {
        return !time.isBefore(from) && time.isBefore(to);
    }
}
