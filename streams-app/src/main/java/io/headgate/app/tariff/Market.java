package io.headgate.app.tariff;

import java.time.Instant;

/** The prices of an electricity market. */
@FunctionalInterface
public interface Market {
    Market NONE = (from, to) -> Double.NaN;

    /** The mean price of a kWh, or NaN if any of that time has none. */
    double price(Instant from, Instant to);
}
