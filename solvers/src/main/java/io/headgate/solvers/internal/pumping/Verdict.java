package io.headgate.solvers.internal.pumping;

/**
 * What the simulation of a schedule showed.
 *
 * @param cost of the energy, of the starts and of any water that the tanks lack at the end
 * @param breach the sum of what the periods fall short by, in tanks' ranges and tens of metres of pressure
 */
public record Verdict(Schedule schedule, double cost, double breach) {
    public boolean holds() {
        return breach == 0;
    }
}
