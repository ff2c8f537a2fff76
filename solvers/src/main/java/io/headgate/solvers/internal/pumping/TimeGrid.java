package io.headgate.solvers.internal.pumping;

/**
 * The slots at whose ends a link can switch. Slots form periods of about an hour, by which simulations are resumed and
 * shortfalls are counted.
 *
 * @param firstStepSeconds the longest step by which the first period is simulated
 */
public record TimeGrid(int slotSeconds, int slotsPerPeriod, int periods, int firstStepSeconds) {
    public TimeGrid(int slotSeconds, int slotsPerPeriod, int periods) {
        this(slotSeconds, slotsPerPeriod, periods, slotSeconds * slotsPerPeriod);
    }

    /** The latest time at which a step may end that starts at this one in this period, and that must end by another. */
    int stepEnd(int period, int time, int until) {
        return period == 0 ? Math.min(until, time + firstStepSeconds) : until;
    }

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
