package io.headgate.app.recording;

import io.headgate.app.signal.Signal;
import io.headgate.app.signal.Sort;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.plant.HistoryAnalysis;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Each demand's past: from its meter, from the mass balance, or failing both from what was last forecast. */
public final class Demands {
    private final Map<String, List<Trend>> layers = new HashMap<>();
    private final Map<String, Origin> origins = new LinkedHashMap<>();
    private final Map<String, String> obstacles = new HashMap<>();

    /** Where most of what is known of a demand comes from. */
    public enum Origin {
        METER,
        BALANCE,
        FORECAST,
        NOTHING
    }

    Demands(Site site, Trends trends, Map<String, Trend> forecast, Scratch scratch) {
        Map<String, Trend> balanced = site.backtest()
                .analysis()
                .map(analysis ->
                        balance(analysis.balancer(), trends, site.settings().cycle(), scratch))
                .orElse(Map.of());
        Map<String, Sensor> meters = site.meters();
        for (String demand : site.demands()) {
            Trend metered =
                    Optional.ofNullable(meters.get(demand)).map(trends::of).orElse(Trend.EMPTY);
            Trend expected = forecast.getOrDefault(demand, Trend.EMPTY);
            List<Trend> known = Stream.of(metered, balanced.getOrDefault(demand, Trend.EMPTY))
                    .filter(one -> !one.isEmpty())
                    .toList();
            origins.put(
                    demand,
                    !metered.isEmpty()
                            ? Origin.METER
                            : !known.isEmpty()
                                    ? Origin.BALANCE
                                    : !expected.isEmpty() ? Origin.FORECAST : Origin.NOTHING);
            layers.put(demand, known.isEmpty() && !expected.isEmpty() ? List.of(expected) : known);
        }
    }

    private Map<String, Trend> balance(
            HistoryAnalysis.Balancer balancer, Trends trends, Duration cycle, Scratch scratch) {
        Map<String, Series.Writer> writers = new HashMap<>();
        trends.cycles().forEachOrdered(measured -> {
            HistoryAnalysis.Balanced balanced = balancer.next(measured);
            balanced.obstacles().forEach(obstacles::putIfAbsent);
            balanced.demands()
                    .forEach((demand, mean) -> writers.computeIfAbsent(demand, id -> scratch.series())
                            .add(measured.end(), mean));
        });
        Signal perCycle = new Signal(Sort.MEAN_ENDING, cycle.toMillis(), 0);
        Map<String, Trend> balanced = new HashMap<>();
        writers.forEach((demand, writer) -> balanced.put(demand, new Trend(writer.finish(), perCycle, Instant.EPOCH)));
        return balanced;
    }

    public Origin originOf(String demand) {
        return origins.getOrDefault(demand, Origin.NOTHING);
    }

    /** The demands that have this origin, in the site's order. */
    public List<String> from(Origin origin) {
        return origins.keySet().stream()
                .filter(demand -> originOf(demand) == origin)
                .toList();
    }

    /** Why a demand that has no meter cannot be had from the mass balance, as a clause that names what is missing. */
    public Optional<String> obstacle(String demand) {
        return Optional.ofNullable(obstacles.get(demand));
    }

    /** The trend that says over what time the demand is known. It is empty if nothing is. */
    public Trend main(String demand) {
        return layersOf(demand).findFirst().orElse(Trend.EMPTY);
    }

    /** The mean between two times, or NaN in a gap. */
    public double mean(String demand, Instant from, Instant to) {
        return first(demand, trend -> trend.mean(from, to));
    }

    /** The mean, with a gap filled from a week before, a day before, the profile or the nearest value, in that order. */
    double filled(String demand, Instant from, Instant to, DoubleSupplier profile) {
        return Stream.<DoubleSupplier>of(
                        () -> mean(demand, from, to),
                        () -> first(demand, trend -> trend.meanOrEarlier(from, to, Duration.ofDays(7))),
                        () -> first(demand, trend -> trend.meanOrEarlier(from, to, Duration.ofDays(1))),
                        profile,
                        () -> first(demand, trend -> trend.latest(from).orElse(Double.NaN)),
                        () -> first(
                                demand,
                                trend -> trend.values().known().findFirst().orElse(Double.NaN)))
                .mapToDouble(DoubleSupplier::getAsDouble)
                .filter(Double::isFinite)
                .findFirst()
                .orElse(Double.NaN);
    }

    private double first(String demand, ToDoubleFunction<Trend> value) {
        return layersOf(demand)
                .mapToDouble(value)
                .filter(Double::isFinite)
                .findFirst()
                .orElse(Double.NaN);
    }

    private Stream<Trend> layersOf(String demand) {
        return layers.getOrDefault(demand, List.of()).stream();
    }
}
