package io.headgate.app.backtest;

import io.headgate.app.signal.Integral;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.plant.ScoredStep;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the report plots of one controller. Steps are averaged in strides, so a long period takes no more memory. */
final class Traces {
    private static final int MOST_POINTS = 700;

    private final Period period;
    private final SiteSettings settings;
    private final long strideMillis;
    private final Trace costSoFar = new Trace();
    private final Trace stored = new Trace();
    private final Map<String, Trace> stores = new LinkedHashMap<>();
    private final double[] kilowattsByHour = new double[24];
    private final long[] stepsByHour = new long[24];
    private double cost;

    Traces(Period period, SiteSettings settings) {
        this.period = period;
        this.settings = settings;
        strideMillis = settings.cycle().toMillis() * (1 + (period.steps(settings.cycle()) - 1) / MOST_POINTS);
    }

    /** The mean of a quantity over each stride. */
    final class Trace {
        private final double[] sums = new double[MOST_POINTS];
        private final int[] counts = new int[MOST_POINTS];

        private void add(Instant end, double value) {
            int stride = (int) Math.min(
                    MOST_POINTS - 1, (Duration.between(period.from(), end).toMillis() - 1) / strideMillis);
            sums[stride] += value;
            counts[stride]++;
        }

        /** Pairs of a time in seconds since 1970 and a value. */
        List<double[]> points() {
            return IntStream.range(0, MOST_POINTS)
                    .filter(stride -> counts[stride] > 0)
                    .mapToObj(stride -> new double[] {
                        Math.min(period.to().toEpochMilli(), period.from().toEpochMilli() + (stride + 1) * strideMillis)
                                / 1e3,
                        sums[stride] / counts[stride]
                    })
                    .toList();
        }
    }

    void add(Instant end, double stepCost, double inStorage) {
        cost += stepCost;
        costSoFar.add(end, cost);
        stored.add(end, inStorage);
    }

    void add(Instant end, ScoredStep step) {
        List<ScoredStep.Store> holding = step.stores().stream()
                .filter(store -> !Double.isNaN(store.volume()))
                .toList();
        add(
                end,
                step.cost(),
                holding.stream().mapToDouble(ScoredStep.Store::volume).sum());
        holding.forEach(store ->
                stores.computeIfAbsent(store.asset(), asset -> new Trace()).add(end, store.volume()));
        Instant start = end.minus(settings.cycle());
        for (Instant time = start; time.isBefore(end); time = time.plus(1, ChronoUnit.HOURS)) {
            int hour = time.atZone(settings.zone()).getHour();
            kilowattsByHour[hour] += step.kilowattHours() / Integral.hoursBetween(start, end);
            stepsByHour[hour]++;
        }
    }

    Trace costSoFar() {
        return costSoFar;
    }

    Trace stored() {
        return stored;
    }

    /** By tank. It is empty unless the plant scored its own steps. */
    Map<String, Trace> stores() {
        return stores;
    }

    /** The mean power for each local hour of the day, as the corners of a stepped line. */
    List<double[]> powerByHour() {
        return IntStream.range(0, 24)
                .filter(hour -> stepsByHour[hour] > 0)
                .boxed()
                .flatMap(hour -> Stream.of(hour, hour + 1)
                        .map(edge -> new double[] {edge, kilowattsByHour[hour] / stepsByHour[hour]}))
                .toList();
    }
}
