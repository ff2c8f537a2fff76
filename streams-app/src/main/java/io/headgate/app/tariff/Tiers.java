package io.headgate.app.tariff;

import java.util.List;

/** A price that changes with the amount. Each tier starts at an amount, in rising order, and below the first all is free. */
record Tiers(List<Tier> tiers) {
    static final Tiers FREE = new Tiers(List.of());

    record Tier(double from, double price) {}

    static Tiers flat(double price) {
        return new Tiers(List.of(new Tier(0, price)));
    }

    /** The price of the next unit. */
    double priceAt(double amount) {
        double price = 0;
        for (Tier tier : tiers) {
            price = tier.from() <= amount ? tier.price() : price;
        }
        return price;
    }

    /** Of so much more, on top of an amount. */
    double cost(double amount, double more) {
        double cost = 0;
        for (int i = 0; i < tiers.size(); i++) {
            double end = i + 1 < tiers.size() ? tiers.get(i + 1).from() - amount : more;
            double within = Math.min(more, end) - Math.max(0, tiers.get(i).from() - amount);
            cost += Math.max(0, within) * tiers.get(i).price();
        }
        return cost;
    }

    /** Where the next unit first costs anything, at this amount or above it, or infinity. */
    double freeUpTo(double amount) {
        return priceAt(amount) > 0
                ? amount
                : tiers.stream()
                        .filter(tier -> tier.from() > amount && tier.price() > 0)
                        .mapToDouble(Tier::from)
                        .findFirst()
                        .orElse(Double.POSITIVE_INFINITY);
    }

    Tiers stretched(double factor) {
        return new Tiers(tiers.stream()
                .map(tier -> new Tier(factor * tier.from(), tier.price()))
                .toList());
    }

    boolean isFlat() {
        return tiers.stream().allMatch(tier -> tier.from() == 0);
    }
}
