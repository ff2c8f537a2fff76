package io.headgate.app.network;

import io.headgate.app.signal.Integral;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.app.tariff.Load;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * What a real or a simulated plant did in one step, before it is priced.
 *
 * @param kilowatts the mean power by pump
 * @param power a pump's power through the step
 * @param waterCost what the links' unit costs come to
 * @param taken the m³ that were taken from storage or not delivered: by node, or under {@link #ALL_TANKS} on a hydraulic model
 * @param throughput the m³ that the cost was for, on a hydraulic model
 */
record Operation(
        Instant from,
        Instant to,
        Map<String, Double> kilowatts,
        Function<String, Load> power,
        double waterCost,
        Map<String, Double> taken,
        double throughput,
        List<ScoredStep.Store> stores) {
    static final String ALL_TANKS = "";

    double hours() {
        return Integral.hoursBetween(from, to);
    }

    double kilowattHours() {
        return hours()
                * kilowatts.values().stream().mapToDouble(Double::doubleValue).sum();
    }

    /** By pump. */
    Map<String, Load> loads() {
        Map<String, Load> loads = new TreeMap<>();
        kilowatts.keySet().forEach(pump -> loads.put(pump, power.apply(pump)));
        return loads;
    }

    /** The mean power of each link that is behind a meter, whether or not it ran. */
    Map<String, Double> meteredKilowatts(NetworkFile file) {
        Map<String, Double> metered = new TreeMap<>();
        file.meters()
                .all()
                .forEach(meter -> meter.links().forEach(link -> metered.put(link, kilowatts.getOrDefault(link, 0.0))));
        return metered;
    }

    double totalTaken() {
        return taken.values().stream().mapToDouble(Double::doubleValue).sum();
    }

    boolean ranDry() {
        return stores.stream().anyMatch(ScoredStep.Store::ranDry);
    }

    /** What the links' unit costs come to in a step, from their mean flows. One that has none may have a flow of NaN. */
    static double waterCost(NetworkFile file, ToDoubleFunction<LinkAsset> flow) {
        return file.network().stepHours()
                * file.links().values().stream()
                        .filter(link -> link.link().unitCost() != 0)
                        .mapToDouble(link -> link.link().unitCost() * Math.abs(flow.applyAsDouble(link)))
                        .sum();
    }

    /** For pumps of which only the mean power is known. */
    static Function<String, Load> steady(Instant from, Instant to, Map<String, Double> kilowatts) {
        return pump -> Load.steady(from, to, kilowatts.getOrDefault(pump, 0.0));
    }
}
