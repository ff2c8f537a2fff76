package io.headgate.app.tariff;

/**
 * Money, by the parts of a bill.
 *
 * @param energy less the credit for what was fed back
 * @param fixed with whatever makes up a minimum bill
 */
public record Charges(double energy, double demand, double fixed) {
    public static final Charges NONE = new Charges(0, 0, 0);

    public double total() {
        return energy + demand + fixed;
    }

    public Charges plus(Charges other) {
        return new Charges(energy + other.energy, demand + other.demand, fixed + other.fixed);
    }

    public Charges minus(Charges other) {
        return new Charges(energy - other.energy, demand - other.demand, fixed - other.fixed);
    }
}
