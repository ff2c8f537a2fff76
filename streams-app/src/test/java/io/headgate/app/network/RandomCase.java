package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.TinyCases;
import io.headgate.app.site.solve.WireFormat;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A seeded case without weights, whose zones are chains of tanks of very different sizes. Its samples are full of ties. */
final class RandomCase {
    static final int STEPS = 12;

    enum Prices {
        VARYING,
        FLAT,
        SOME_NEGATIVE,
        ZERO,
        GRAVITY
    }

    private final double currency;
    private final double size;
    private final double stepMinutes;
    private final List<Object> junctions = new ArrayList<>();
    private final List<Object> tanks = new ArrayList<>();
    private final List<Object> links = new ArrayList<>();
    private final List<Object> demands = new ArrayList<>();
    private final Map<String, Double> maxVolumes = new LinkedHashMap<>();
    private final Map<String, Double> volumes = new LinkedHashMap<>();
    private final Map<String, Double> previousFlows = new LinkedHashMap<>();
    private final Map<String, double[]> tariffs = new LinkedHashMap<>();
    private final Map<String, double[]> forecast = new LinkedHashMap<>();
    private final Map<String, List<double[]>> samples = new LinkedHashMap<>();

    /** Prices are multiplied by {@code currency} and volumes by {@code size}. A step moves the same water at any length. */
    RandomCase(double currency, double size, double stepMinutes) {
        this.currency = currency;
        this.size = size;
        this.stepMinutes = stepMinutes;
    }

    /** Adds a zone that shares only the source with the others. Its tanks start at the given share of their size. */
    RandomCase zone(String name, long seed, Prices prices, double filled) {
        Random random = new Random(seed);
        tariffs.put(
                name,
                series(step -> currency
                        * switch (prices) {
                            case VARYING, GRAVITY -> random.nextDouble(0.05, 0.4);
                            case FLAT -> 0.1;
                            case SOME_NEGATIVE -> random.nextDouble(-0.2, 0.2);
                            case ZERO -> 0;
                        }));
        String upstream = "well";
        double volume = size * random.nextDouble(5_000, 50_000);
        for (int i = 0; i < 3; i++, volume /= random.nextDouble(4, 20)) {
            String tank = name + "-tank" + i;
            String junction = name + "-tee" + i;
            double flow = volume / 15 * 60 / stepMinutes;
            tanks.add(Map.of("id", tank, "minVolume", 0.1 * volume, "maxVolume", volume, "safetyVolume", 0.4 * volume));
            maxVolumes.put(tank, volume);
            volumes.put(tank, filled * volume);
            junctions.add(junction);
            link(upstream, tank, 3 * flow, prices == Prices.GRAVITY ? 0 : random.nextDouble(0.1, 1), name);
            link(tank, junction, 2 * flow, 0, name);
            demands.add(Map.of("id", junction, "node", junction));
            forecast.put(junction, series(step -> flow * random.nextDouble(0.6, 1.4)));
            List<double[]> paths = new ArrayList<>();
            for (double error : new double[] {-0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2}) {
                paths.add(series(step -> error * flow));
            }
            Collections.rotate(paths, (int) seed * i);
            samples.put(junction, paths);
            upstream = tank;
        }
        return this;
    }

    /** Adds a tank with a demand and no link. */
    RandomCase loneTank(String name) {
        tanks.add(Map.of("id", name, "maxVolume", 1e6, "safetyVolume", 5e5));
        volumes.put(name, 1e3);
        demands.add(Map.of("id", name, "node", name));
        forecast.put(name, series(step -> 500));
        return this;
    }

    RandomCase shuffled(long seed) {
        List.of(junctions, tanks, links, demands).forEach(assets -> Collections.shuffle(assets, new Random(seed)));
        samples.values().forEach(paths -> Collections.shuffle(paths, new Random(seed)));
        return this;
    }

    double maxVolume(String tank) {
        return requireNonNull(maxVolumes.get(tank));
    }

    NetworkAnswer.Plan solve() {
        Map<String, Object> site = Map.of(
                "kind",
                "network",
                "stepMinutes",
                stepMinutes,
                "sources",
                List.of("well"),
                "junctions",
                junctions,
                "tanks",
                tanks,
                "links",
                links,
                "demands",
                demands);
        Map<String, Object> inputs = Map.of(
                "volumes",
                volumes,
                "previousFlows",
                previousFlows,
                "pricePerKwh",
                tariffs,
                "forecast",
                forecast,
                "errorSamples",
                samples,
                "branching",
                List.of(2, 2));
        return (NetworkAnswer.Plan) TinyCases.solve(WireFormat.text(Map.of("site", site, "inputs", inputs)));
    }

    private void link(String from, String to, double maxFlow, double kwhPerM3, String tariff) {
        links.add(Map.of("id", to, "from", from, "to", to, "maxFlow", maxFlow, "kwhPerM3", kwhPerM3, "tariff", tariff));
        previousFlows.put(to, maxFlow / 3);
    }

    private static double[] series(IntToDoubleFunction valueAtStep) {
        return IntStream.range(0, STEPS).mapToDouble(valueAtStep).toArray();
    }
}
