package io.headgate.app.terms;

import java.util.List;

/**
 * What an electricity meter adds to a plan's cost, beyond the price of each kWh that its links' tariff gives.
 *
 * @param links the ids of the pumps behind it
 * @param otherKilowatts by step: the other load less the solar power, so negative while there is a surplus
 * @param surplusPricePerKwh by step: what a kWh of surplus earns if no pump uses it
 */
public record MeterOutlook(
        String id, List<String> links, List<Double> otherKilowatts, List<Double> surplusPricePerKwh, List<Peak> peaks) {
    /**
     * A charge on the greatest mean power of any of some windows.
     *
     * @param windows in order, without overlap
     * @param drawnKwh what the meter has already counted in a window that began before the plan
     * @param paidKilowatts up to this power, the charge does not rise
     * @param pricePerKilowatt above that: this plan's share of the charge, since the rest of the period gains by it too
     */
    public record Peak(
            String name, List<Span> windows, double drawnKwh, double paidKilowatts, double pricePerKilowatt) {}
}
