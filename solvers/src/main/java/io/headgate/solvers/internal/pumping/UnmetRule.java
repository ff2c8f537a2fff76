package io.headgate.solvers.internal.pumping;

import java.util.Locale;

/**
 * One of the {@link Obligations} that a schedule does not meet.
 *
 * @param seconds from the start of the schedule
 * @param amount in kW for power, and otherwise in m³
 */
public record UnmetRule(String rule, Sort sort, int seconds, double amount) {
    public enum Sort {
        POWER,
        SOURCE,
        TURNOVER
    }

    /** A clause, with the time as the reader knows it. */
    public String words(String time) {
        String by = String.format(Locale.ROOT, amount < 10 ? "%.2f" : "%.0f", amount);
        return switch (sort) {
            case POWER -> "the plan draws " + by + " kW too much at " + time;
            case SOURCE -> "the plan takes " + by + " m3 too much by " + time;
            case TURNOVER -> "the plan turns over " + by + " m3 too little by " + time;
        };
    }
}
