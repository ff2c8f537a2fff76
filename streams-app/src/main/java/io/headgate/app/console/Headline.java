package io.headgate.app.console;

import static java.util.Objects.requireNonNullElse;

import io.headgate.schemas.ActuatorStatus;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.QuantityStatus;
import io.headgate.schemas.SiteStatus;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What is asked first about a site, small enough to give for every site at once. */
final class Headline {
    private Headline() {}

    /** {@code room} is the distance to the nearer limit as a share of the range, and is negative beyond it. */
    private record Nearness(QuantityStatus quantity, boolean upper, double room) {}

    static Map<String, @Nullable Object> of(SiteStatus status, @Nullable KpiReport report) {
        Map<String, @Nullable Object> json = new HashMap<>();
        json.put("kpis", report);
        json.put(
                "nearestLimit",
                nearestLimit(status.getQuantities())
                        .map(near -> Map.of("quantity", near.quantity(), "upper", near.upper(), "room", near.room()))
                        .orElse(null));
        json.put("nextChange", nextChange(status.getActuators()).orElse(null));
        return json;
    }

    private static Optional<Nearness> nearestLimit(List<QuantityStatus> quantities) {
        return quantities.stream()
                .flatMap(quantity -> nearness(quantity).stream())
                .min(Comparator.comparing((Nearness near) ->
                                !near.quantity().getQuantity().equals("volume"))
                        .thenComparingDouble(Nearness::room));
    }

    /** With one limit there is no range, so that limit's own size stands for it. */
    private static Optional<Nearness> nearness(QuantityStatus quantity) {
        Double value = quantity.getValue();
        double min = requireNonNullElse(quantity.getMin(), Double.NEGATIVE_INFINITY);
        double max = requireNonNullElse(quantity.getMax(), Double.POSITIVE_INFINITY);
        double range = Double.isFinite(max - min) ? max - min : Math.min(Math.abs(min), Math.abs(max));
        if (value == null || range == 0 || !Double.isFinite(range)) {
            return Optional.empty();
        }
        return Optional.of(
                new Nearness(quantity, max - value < value - min, Math.min(max - value, value - min) / range));
    }

    /** Of changes at the same time, a start or a stop comes first. */
    private static Optional<ActuatorStatus> nextChange(List<ActuatorStatus> actuators) {
        return actuators.stream()
                .filter(actuator -> actuator.getNextAt() != null)
                .min(Comparator.comparing(
                                (ActuatorStatus actuator) -> requireNonNullElse(actuator.getNextAt(), Instant.MAX))
                        .thenComparing(actuator -> !isZero(actuator.getValue()) && !isZero(actuator.getNextValue())));
    }

    private static boolean isZero(@Nullable Double value) {
        return value != null && value == 0;
    }
}
