package io.headgate.solvers.internal.pumping;

/**
 * The slots at whose ends a link can switch. Slots form periods of about an hour, by which simulations are resumed and
 * shortfalls are counted.
 */
public record TimeGrid(int slotSeconds, int slotsPerPeriod, int periods) {
    public int slots() {
        return slotsPerPeriod * periods;
    }

    public int periodSeconds() {
        return slotSeconds * slotsPerPeriod;
    }

    public int seconds() {
        return periodSeconds() * periods;
    }
}
