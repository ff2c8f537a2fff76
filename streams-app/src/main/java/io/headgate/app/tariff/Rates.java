package io.headgate.app.tariff;

import java.util.List;
import java.util.stream.Stream;

/** All that a tariff charges and credits, whatever file it came from. */
record Rates(List<EnergyRate> energy, List<EnergyRate> export, List<DemandCharge> demand, Fees fees) {
    /** The charges that do not depend on the load, and the least that a period's bill comes to. */
    record Fees(double monthly, double daily, double minimum, double minimumPerDay) {
        static final Fees NONE = new Fees(0, 0, 0, 0);

        Fees plus(Fees other) {
            return new Fees(
                    monthly + other.monthly,
                    daily + other.daily,
                    minimum + other.minimum,
                    minimumPerDay + other.minimumPerDay);
        }
    }

    static Rates ofEnergy(List<EnergyRate> energy) {
        return new Rates(energy, List.of(), List.of(), Fees.NONE);
    }

    Rates plus(Rates other) {
        return new Rates(
                Stream.concat(energy.stream(), other.energy.stream()).toList(),
                Stream.concat(export.stream(), other.export.stream()).toList(),
                Stream.concat(demand.stream(), other.demand.stream()).toList(),
                fees.plus(other.fees));
    }
}
