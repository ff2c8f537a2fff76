package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;

import io.headgate.app.site.layout.SiteSettings;
import io.headgate.solvers.network.Network;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Says when a site's stated weights make it cheaper to give up a reserve or a limit than to keep it, and what to use. */
final class WeightWarning {
    private static final MathContext TWO_DIGITS = new MathContext(2);

    private WeightWarning() {}

    /** At the prices that the file itself gives: its unit costs, and a day of its fixed tariffs. */
    static Optional<String> of(NetworkFile file) {
        SiteSettings settings = file.settings();
        Instant end = Instant.EPOCH.plus(Duration.ofDays(1));
        Map<String, double[]> prices = new HashMap<>();
        settings.tariffs()
                .forEach((name, tariff) -> prices.put(
                        name,
                        Stream.iterate(Instant.EPOCH, end::isAfter, from -> from.plus(settings.cycle()))
                                .mapToDouble(from -> tariff.mean(from, from.plus(settings.cycle())))
                                .toArray()));
        return of(file, file.network(), prices);
    }

    /** For the network as it has been learnt, at each tariff's price for each step. */
    static Optional<String> of(NetworkFile file, Network network, Map<String, double[]> pricePerKwh) {
        StatedWeights stated = file.weights();
        if (stated.safety() == null && stated.bounds() == null) {
            return Optional.empty();
        }
        int steps = file.planning().horizonSteps();
        List<Network> stores = Subnetworks.of(network).stream()
                .filter(part -> !part.tanks().isEmpty())
                .toList();
        return stores.stream()
                .flatMap(part -> weakness(stated, part, new WaterCosts(part, pricePerKwh), steps).stream())
                .findFirst()
                .map(weakness -> weakness + " " + remedy(stated, stores, pricePerKwh, steps));
    }

    private static Optional<String> weakness(StatedWeights stated, Network part, WaterCosts costs, int steps) {
        Network.Weights weights = stated.derive(costs, steps);
        double cost = stated.costOfKeeping(costs, weights.smoothness());
        String cause =
                ", but bringing a m3 to a tank can cost " + rounded(cost) + " in prices and smoothing, so plans may ";
        if (weights.safety() < cost && part.tanks().stream().anyMatch(tank -> tank.safetyVolume() > tank.minVolume())) {
            return Optional.of("The safety weight is " + number(weights.safety()) + cause + "sell the reserve.");
        }
        return weights.bounds() < cost
                ? Optional.of("The bounds weight is " + number(weights.bounds()) + cause + "leave the tanks' limits.")
                : Optional.empty();
    }

    /** One set of weights must serve every subnetwork, so it has the least smoothing and the largest penalties. */
    private static String remedy(
            StatedWeights stated, List<Network> stores, Map<String, double[]> pricePerKwh, int steps) {
        StatedWeights unstated = new StatedWeights(stated.economic(), null, null, null, stated.penalty());
        double smoothness = Double.POSITIVE_INFINITY;
        double safety = 0;
        double bounds = 0;
        for (Network part : stores) {
            Network.Weights derived = unstated.derive(new WaterCosts(part, pricePerKwh), steps);
            smoothness = Math.min(smoothness, derived.smoothness());
            safety = Math.max(safety, derived.safety());
            bounds = Math.max(bounds, derived.bounds());
        }
        return "Use smoothness: " + rounded(smoothness) + ", safety: " + rounded(safety) + ", bounds: "
                + rounded(bounds) + ", or leave these weights out to have them follow the prices.";
    }

    private static String rounded(double value) {
        return BigDecimal.valueOf(value).round(TWO_DIGITS).stripTrailingZeros().toPlainString();
    }
}
