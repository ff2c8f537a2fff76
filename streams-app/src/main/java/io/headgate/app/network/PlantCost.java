package io.headgate.app.network;

import io.headgate.app.tariff.Charges;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * A plant's step, and what it cost.
 *
 * @param pumping the part of the cost that goes with the water moved: energy at its price, and the links' unit costs
 */
record PlantCost(Operation operation, double cost, double pumping) {
    /** The price of a kWh in the step is asked for by tariff. */
    static PlantCost of(NetworkFile file, Operation operation, ToDoubleFunction<String> price) {
        double pumping = operation.waterCost() + energy(file, operation, pump -> true, price);
        return new PlantCost(operation, pumping, pumping);
    }

    /** With what the step has run up on the site's meters. A model may have pumps that are behind none. */
    static PlantCost billed(NetworkFile file, Operation operation, ToDoubleFunction<String> price, Charges accrued) {
        Set<String> metered = file.meters().all().stream()
                .flatMap(meter -> meter.links().stream())
                .collect(Collectors.toSet());
        double rest = operation.waterCost() + energy(file, operation, pump -> !metered.contains(pump), price);
        return new PlantCost(
                operation, accrued.total() + rest, of(file, operation, price).pumping());
    }

    /** A pump for which the site file has no tariff is paid for at the first. */
    private static double energy(
            NetworkFile file, Operation operation, Predicate<String> chosen, ToDoubleFunction<String> price) {
        List<String> tariffs = file.tariffs();
        Map<String, Double> prices = new HashMap<>();
        double cost = 0;
        for (Map.Entry<String, Double> pump : operation.kilowatts().entrySet()) {
            if (chosen.test(pump.getKey())) {
                cost += operation.hours()
                        * pump.getValue()
                        * Optional.ofNullable(file.links().get(pump.getKey()))
                                .map(link -> link.link().tariff())
                                .filter(tariffs::contains)
                                .or(() -> tariffs.stream().findFirst())
                                .map(tariff -> prices.computeIfAbsent(tariff, price::applyAsDouble))
                                .orElse(0.0);
            }
        }
        return cost;
    }

    boolean isKnown() {
        return Double.isFinite(cost + pumping + operation.totalTaken() + operation.throughput());
    }
}
