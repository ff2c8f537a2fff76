package io.headgate.app.backtest;

import io.headgate.app.site.Recorded;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.Site;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.DoubleStream;

/** One site's past, in a folder. It is written first, and then finished and read. */
public final class History implements AutoCloseable {
    /** What a series holds. All but readings are in the site's own units, and prices are for a kWh. */
    enum Sort {
        READING,
        DEMAND,
        EXPECTED_DEMAND,
        PRICE,
        SET_POINT
    }

    record Key(Sort sort, String name, String unit) {}

    /** Orders, and the forecasts that came before their time, by when they were issued. */
    final Timeline issued;
    /** Every input, by when it reached Headgate. It is empty unless the site ran live. */
    final Timeline arrived;
    /** The demands and tariffs that have forecasts among those issued. */
    final Set<String> fedDemands = new HashSet<>();

    /** With the time of the first. */
    final Map<String, Instant> fedTariffs = new HashMap<>();

    private final Path folder;
    private final Map<Key, Series.Writer> writers = new LinkedHashMap<>();
    private final Map<Key, Series> series = new LinkedHashMap<>();

    public History(Path folder) {
        this.folder = folder;
        issued = new Timeline(folder.resolve("issued"));
        arrived = new Timeline(folder.resolve("arrived"));
    }

    void add(Sort sort, String name, String unit, Instant time, double value) {
        writers.computeIfAbsent(
                        new Key(sort, name, unit), key -> new Series.Writer(folder.resolve("series-" + writers.size())))
                .add(time, value);
    }

    void finish() {
        issued.finish();
        arrived.finish();
        writers.forEach((key, writer) -> series.put(key, writer.finish()));
    }

    Path scratchFile(String name) {
        return folder.resolve(name);
    }

    Series get(Sort sort, String name) {
        return series.getOrDefault(new Key(sort, name, ""), Series.EMPTY);
    }

    Map<Key, Series> all(Sort sort) {
        Map<Key, Series> found = new LinkedHashMap<>(series);
        found.keySet().removeIf(key -> key.sort() != sort);
        return found;
    }

    /** What was metered, or failing that, what was last expected. */
    Series demand(String id) {
        Series metered = get(Sort.DEMAND, id);
        return metered.isEmpty() ? get(Sort.EXPECTED_DEMAND, id) : metered;
    }

    /** A tariff's own prices, or else the only ones that are not named after a tariff. */
    Series price(Site site, String tariff) {
        Map<Key, Series> others = all(Sort.PRICE);
        others.keySet().removeIf(key -> site.tariffs().contains(key.name()));
        Series own = get(Sort.PRICE, tariff);
        return own.isEmpty() && others.size() == 1 ? others.values().iterator().next() : own;
    }

    boolean has(Sensor sensor) {
        return sensor.instruments().stream()
                .noneMatch(instrument -> readings(instrument).isEmpty());
    }

    /** In the first unit that it was recorded in. */
    Series readings(Sensor sensor) {
        return series.entrySet().stream()
                .filter(one -> one.getKey().sort() == Sort.READING
                        && one.getKey().name().equals(sensor.tag()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(Series.EMPTY);
    }

    /** As a simulation that begins at this time should see it. */
    Recorded from(Instant start) {
        Map<Key, Series> readings = all(Sort.READING);
        return new Recorded() {
            @Override
            public Instant start() {
                return start;
            }

            @Override
            public double demand(String id, Instant from, Instant to) {
                Series demand = History.this.demand(id);
                double mean = demand.meanOrEarlier(from, to, Duration.ofDays(7));
                mean = Double.isNaN(mean) ? demand.meanOrEarlier(from, to, Duration.ofDays(1)) : mean;
                return Double.isNaN(mean) ? demand.value(Math.max(0, demand.upTo(from) - 1)) : mean;
            }

            @Override
            public OptionalDouble reading(Sensor sensor, Instant time) {
                if (!sensor.parts().isEmpty()) {
                    return DoubleStream.of(sensor.parts().stream()
                                    .mapToDouble(part -> reading(part, time).orElse(Double.NaN))
                                    .sum())
                            .filter(Double::isFinite)
                            .findFirst();
                }
                return readings.entrySet().stream()
                        .filter(one -> one.getKey().name().equals(sensor.tag())
                                && one.getValue().upTo(time) > 0)
                        .mapToDouble(one -> sensor.conversion()
                                .apply(
                                        one.getValue().value(one.getValue().upTo(time) - 1),
                                        one.getKey().unit()))
                        .filter(value -> value >= sensor.min() && value <= sensor.max())
                        .findFirst();
            }
        };
    }

    @Override
    public void close() {
        try (issued) {
            arrived.close();
        }
    }
}
