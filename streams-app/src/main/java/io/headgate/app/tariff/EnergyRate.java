package io.headgate.app.tariff;

/**
 * A price of a kWh at some times. Its tiers count all of the billing period's kWh so far.
 *
 * @param adds whether it comes on top of the others. Of those that do not, only the first that applies counts.
 * @param tiersPerDay whether the tiers' limits are for each day of the period
 */
record EnergyRate(Times times, Prices prices, boolean adds, boolean tiersPerDay) {
    EnergyRate(Times times, Tiers tiers, boolean adds) {
        this(times, Prices.allYear(tiers), adds, false);
    }
}
