package io.headgate.app.tariff;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A power in kW that changes in steps from one time to another. It is negative while power is fed back. */
public final class Load {
    private final NavigableMap<Instant, Double> steps;
    private final Instant to;

    private Load(NavigableMap<Instant, Double> steps, Instant to) {
        this.steps = steps;
        this.to = to;
    }

    public static Load steady(Instant from, Instant to, double kilowatts) {
        return new Load(new TreeMap<>(Map.of(from, kilowatts)), to);
    }

    /** Each power holds from its time until the next. Before the first, the load is 0. */
    public static Load of(NavigableMap<Instant, Double> kilowatts, Instant from, Instant to) {
        NavigableMap<Instant, Double> steps = new TreeMap<>(kilowatts.subMap(from, false, to, false));
        steps.put(from, valueAt(kilowatts, from));
        return new Load(steps, to);
    }

    private static double valueAt(NavigableMap<Instant, Double> steps, Instant time) {
        Map.Entry<Instant, Double> step = steps.floorEntry(time);
        return step == null ? 0 : step.getValue();
    }

    public Instant from() {
        return steps.firstKey();
    }

    public Instant to() {
        return to;
    }

    public double kilowattsAt(Instant time) {
        return time.isBefore(to) ? valueAt(steps, time) : 0;
    }

    /** The next time at which the power may change, which is the end at the latest. */
    Instant changeAfter(Instant time) {
        return requireNonNullElse(steps.higherKey(time), to);
    }

    /** The sum, over this load's time. */
    public Load plus(Load other) {
        NavigableMap<Instant, Double> sum = new TreeMap<>();
        Stream.of(steps.keySet(), other.steps.keySet(), Set.of(other.to))
                .flatMap(Set::stream)
                .forEach(time -> sum.put(time, kilowattsAt(time) + other.kilowattsAt(time)));
        return of(sum, from(), to);
    }

    public Load times(double factor) {
        NavigableMap<Instant, Double> scaled = new TreeMap<>(steps);
        scaled.replaceAll((time, kilowatts) -> kilowatts * factor);
        return new Load(scaled, to);
    }

    /** NaN if any of it is unknown. */
    public double meanKilowatts() {
        double whole = (double) Duration.between(from(), to).toMillis();
        double mean = 0;
        for (Map.Entry<Instant, Double> step : steps.entrySet()) {
            long millis =
                    Duration.between(step.getKey(), changeAfter(step.getKey())).toMillis();
            mean += step.getValue() * (millis / whole);
        }
        return mean;
    }

    public double greatestKilowatts() {
        return Collections.max(steps.values());
    }

    public boolean isSteady() {
        return steps.values().stream().distinct().count() == 1;
    }
}
