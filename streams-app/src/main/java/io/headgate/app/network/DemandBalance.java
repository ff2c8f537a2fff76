package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.signal.TimingError;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.stored.ZoneMemory;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Works out, for one cycle, the demands that have no meter. Live operation and the backtest both use it. */
final class DemandBalance {
    /** A message names this many missing meters. */
    private static final int MOST_NAMED = 4;

    private final NetworkFile file;
    private final Measurements measured;
    private final ToDoubleFunction<DemandAsset> stated;
    private final Map<String, Double> demands = new TreeMap<>();
    private final Map<String, String> obstacles = new TreeMap<>();

    /** Where the filter of each zone is kept from one cycle to the next, by the zone's first node. */
    interface Memories {
        Optional<ZoneMemory> load(String node);

        void save(String node, ZoneMemory memory);
    }

    /** {@code stated} gives what a feed or a profile says of a demand, or NaN. Demands that share a zone are split by it. */
    DemandBalance(NetworkFile file, Measurements measured, ToDoubleFunction<DemandAsset> stated) {
        this.file = file;
        this.measured = measured;
        this.stated = stated;
    }

    /** The means over the cycle, by demand, of those that the balance tells. */
    Map<String, Double> demands() {
        return demands;
    }

    /** By unmetered demand: what keeps its balance from being closed, as a clause that names the meter. */
    Map<String, String> obstacles() {
        return obstacles;
    }

    /** {@code trusted} says which tanks' readings may be used. */
    void close(List<Zone> zones, Memories memories, Predicate<TankAsset> trusted) {
        for (Zone zone : zones) {
            List<DemandAsset> unmetered = zone.demands().stream()
                    .filter(demand -> Double.isNaN(metered(demand)))
                    .toList();
            Optional<String> obstacle = obstacle(zone, unmetered);
            if (obstacle.isPresent()) {
                unmetered.forEach(demand -> obstacles.put(demand.id(), obstacle.get()));
            } else if (!zone.demands().isEmpty()) {
                double total = total(zone, memories, trusted);
                share(
                        total
                                - zone.demands().stream()
                                        .mapToDouble(this::metered)
                                        .filter(Double::isFinite)
                                        .sum(),
                        unmetered);
                zone.boundary().stream()
                        .filter(link -> measured.integral(link.sensor()).hours() == 0)
                        .findFirst()
                        .ifPresent(silent -> unmetered.forEach(demand -> obstacles.put(
                                demand.id(),
                                "the meter " + quote(silent.sensor().tag()) + " has gone silent")));
            }
        }
    }

    private double metered(DemandAsset demand) {
        return measured.integral(demand.sensor()).mean();
    }

    private Optional<String> obstacle(Zone zone, List<DemandAsset> unmetered) {
        List<Sensor> gauges = zone.tanks().stream()
                .filter(tank -> !measured.has(tank.sensor()))
                .flatMap(tank -> tank.sensor().instruments().stream())
                .filter(gauge -> !measured.has(gauge))
                .toList();
        long placesWithoutFigure = unmetered.stream()
                .filter(demand -> Double.isNaN(stated.applyAsDouble(demand)))
                .map(demand -> demand.demand().node())
                .distinct()
                .count();
        Stream<LinkAsset> links = zone.open() || placesWithoutFigure > 1 ? zone.unmetered().stream() : Stream.empty();
        List<String> missing = Stream.concat(links.map(LinkAsset::sensor), gauges.stream())
                .map(sensor -> quote(sensor.tag()))
                .toList();
        return missing.isEmpty()
                ? Optional.empty()
                : Optional.of("there are no readings of "
                        + missing.stream().limit(MOST_NAMED).collect(Collectors.joining(", "))
                        + (missing.size() > MOST_NAMED ? " and more" : ""));
    }

    /** All that the zone drew, in m³/h, or NaN. */
    private double total(Zone zone, Memories memories, Predicate<TankAsset> trusted) {
        double inflow = zone.inflow(measured);
        TimingError timing = zone.boundary().stream()
                .map(link -> measured.integral(link.sensor()).timing().times(zone.direction(link)))
                .reduce(TimingError.NONE, TimingError::plus);
        if (zone.tanks().isEmpty()) {
            return inflow;
        }
        double volume = 0;
        double ageHours = 0;
        for (TankAsset tank : zone.tanks()) {
            Point level = measured.nearEnd(tank.sensor())
                    .filter(any -> trusted.test(tank))
                    .orElse(Point.at(measured.end(), Double.NaN));
            volume += level.value();
            ageHours += Integral.hoursBetween(Instant.ofEpochMilli(level.millis()), measured.end())
                    / zone.tanks().size();
        }
        List<String> nodes = List.copyOf(zone.nodes());
        DemandFilter filter = new DemandFilter(
                memories.load(nodes.get(0))
                        .filter(memory -> memory.getNodes().equals(nodes))
                        .orElseGet(() -> DemandFilter.fresh(nodes)),
                file.network().stepHours());
        int hour = measured.end()
                .minus(file.settings().cycle())
                .atZone(file.settings().zone())
                .getHour();
        double total = filter.advance(
                new DemandFilter.Cycle(measured.end(), hour, inflow, timing, volume, ageHours), zone.capacity());
        memories.save(nodes.get(0), filter.memory());
        return total;
    }

    /** Demands that have a stated figure keep their proportions. If some have none, those share what the others leave. */
    private void share(double total, List<DemandAsset> unmetered) {
        double[] figures = unmetered.stream().mapToDouble(stated).toArray();
        long unknown = DoubleStream.of(figures).filter(Double::isNaN).count();
        double left = total - DoubleStream.of(figures).filter(Double::isFinite).sum();
        double size = DoubleStream.of(figures).map(Math::abs).sum();
        for (int i = 0; i < figures.length && Double.isFinite(total); i++) {
            double demand = unknown > 0
                    ? (Double.isNaN(figures[i]) ? left / unknown : figures[i])
                    : figures[i] + left * (size > 0 ? Math.abs(figures[i]) / size : 1.0 / figures.length);
            demands.put(unmetered.get(i).id(), demand);
        }
    }
}
