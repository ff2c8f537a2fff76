package io.headgate.app.site.plant;

import java.util.List;
import java.util.Optional;

/**
 * One cycle of a plant, scored from its own flows and levels.
 *
 * @param storageCharge for the water that was taken from storage or not delivered, at prices that all controllers share
 */
public record ScoredStep(double cost, double risk, double storageCharge, double kilowattHours, List<Store> stores) {
    /** A tank or a junction at the end of the cycle, with the water that it failed to give or had to spill in it. */
    public record Store(String asset, double volume, double unmet, double spilled) {}

    /** A simulated plant that scores its own steps, so that no score rests on what a site could measure. */
    public interface ScoringPlant extends Plant {
        /** The cycle that it ran last. It is empty before the first, and where a price is not known. */
        Optional<ScoredStep> lastStep();
    }
}
