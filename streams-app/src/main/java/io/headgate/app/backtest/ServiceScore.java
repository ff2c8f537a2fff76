package io.headgate.app.backtest;

import static java.util.Objects.requireNonNull;

import io.headgate.app.signal.Integral;
import io.headgate.app.site.plant.Service;
import io.headgate.solvers.internal.pumping.ServicePressure;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a controller did to the customers, the tanks and the pumps of a hydraulic model.
 *
 * @param leastPressure of any customer, in metres; null, as is its node, if the model has no customers
 * @param metresBelowService the most by which a node fell below its limit
 * @param nodeBelowService that node, or null if none did
 * @param mostStartsADay of the pump that started most often
 */
public record ServiceScore(
        @Nullable Double leastPressure,
        @Nullable String leastPressureNode,
        double metresBelowService,
        @Nullable String nodeBelowService,
        double hoursWithAnEmptyTank,
        double mostStartsADay,
        double hoursUnbalanced) {
    /** A smaller shortfall, in metres, is rounding. */
    private static final double NEGLIGIBLE = 0.005;

    /** A customer with no stated limit is owed the service pressure, or its least under the model's own controls if that is lower. */
    static ServiceScore of(Service service, Service ownControls, Period period) {
        Map<String, Double> shortfalls = new TreeMap<>();
        service.leastPressures()
                .forEach((node, least) -> shortfalls.put(
                        node,
                        Math.min(
                                        ServicePressure.METRES,
                                        ownControls.leastPressures().getOrDefault(node, ServicePressure.METRES))
                                - least));
        service.nodePressures()
                .forEach((node, least) -> shortfalls.put(
                        node, requireNonNull(service.statedLimits().get(node)) - least));
        Optional<Map.Entry<String, Double>> worst = shortfalls.entrySet().stream()
                .filter(node -> node.getValue() > NEGLIGIBLE)
                .max(Map.Entry.comparingByValue());
        Optional<Map.Entry<String, Double>> least =
                service.leastPressures().entrySet().stream().min(Map.Entry.comparingByValue());
        double days = Integral.hoursBetween(period.from(), period.to()) / 24;
        return new ServiceScore(
                least.map(Map.Entry::getValue).orElse(null),
                least.map(Map.Entry::getKey).orElse(null),
                worst.map(Map.Entry::getValue).orElse(0.0),
                worst.map(Map.Entry::getKey).orElse(null),
                service.secondsWithAnEmptyTank() / 3600.0,
                service.mostStarts() / days,
                service.unbalancedSeconds() / 3600.0);
    }
}
