package io.headgate.app.site.plant;

import java.util.List;
import java.util.Optional;

/**
 * One cycle of a plant, scored from its own flows and levels.
 *
 * @param storageCharge for the water that was taken from storage or not delivered, at prices that all controllers share
 * @param taken that water in m³, where it is instead charged at the mean cost of the run's own {@code throughput}
 * @param bill empty where every tariff is just a price
 */
public record ScoredStep(
        double cost,
        double risk,
        double storageCharge,
        double taken,
        double throughput,
        double kilowattHours,
        List<Store> stores,
        Optional<Bill> bill) {
    /** Water that is not delivered is charged for. A store that is dry in over this share of the steps makes the cost meaningless. */
    public static final double MOST_DRY = 0.01;

    /**
     * What some steps add to the bills for electricity. A charge for a whole period counts by their share of it.
     *
     * @param peakKilowatts the sum of the meters' peaks so far in their periods
     * @param overhead the part of the cost that does not go with the water moved, and so puts no price on water
     */
    public record Bill(double energy, double demand, double fixed, double peakKilowatts, double overhead) {
        public static final Bill NONE = new Bill(0, 0, 0, 0, 0);

        public Bill plus(Bill other) {
            return new Bill(
                    energy + other.energy,
                    demand + other.demand,
                    fixed + other.fixed,
                    Math.max(peakKilowatts, other.peakKilowatts),
                    overhead + other.overhead);
        }
    }

    /** A tank or a junction at the end of the cycle, with the water that it failed to give or had to spill in it. */
    public record Store(String asset, double volume, double unmet, double spilled) {
        /** Less water than this in a step, in m³, is a solver's rounding. */
        private static final double NEGLIGIBLE = 0.05;

        public boolean ranDry() {
            return unmet > NEGLIGIBLE;
        }

        public boolean overflowed() {
            return spilled > NEGLIGIBLE;
        }
    }

    /** A simulated plant that scores its own steps, so that no score rests on what a site could measure. */
    public interface ScoringPlant extends Plant {
        /** The cycle that it ran last. It is empty before the first, and where a price is not known. */
        Optional<ScoredStep> lastStep();

        /** Over all of the cycles that it has run. It is empty for a plant that has no pressures. */
        default Optional<Service> service() {
            return Optional.empty();
        }
    }
}
