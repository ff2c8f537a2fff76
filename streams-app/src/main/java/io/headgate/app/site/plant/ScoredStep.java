package io.headgate.app.site.plant;

import java.util.List;
import java.util.Optional;

/**
 * One cycle of a plant, scored from its own flows and levels.
 *
 * @param storageCharge for the water that was taken from storage or not delivered, at prices that all controllers share
 * @param taken that water in m³, where it is instead charged at the mean cost of the run's own {@code throughput}
 */
public record ScoredStep(
        double cost,
        double risk,
        double storageCharge,
        double taken,
        double throughput,
        double kilowattHours,
        List<Store> stores) {
    /** A step whose storage is charged at the shared prices. */
    public ScoredStep(double cost, double risk, double storageCharge, double kilowattHours, List<Store> stores) {
        this(cost, risk, storageCharge, 0, 0, kilowattHours, stores);
    }

    /** A tank or a junction at the end of the cycle, with the water that it failed to give or had to spill in it. */
    public record Store(String asset, double volume, double unmet, double spilled) {}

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
