package io.headgate.app.recording;

import io.headgate.app.signal.Point;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.plant.Recorded;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A part of a history, for one site file. */
record RecordedPeriod(History history, Site site, Instant start, Instant end) implements Recorded {
    @Override
    public double demand(String id, Instant from, Instant to) {
        return history.demands().filled(id, from, to, () -> site.profile(id, from, to));
    }

    @Override
    public double knownDemand(String id, Instant from, Instant to) {
        return history.demands().mean(id, from, to);
    }

    @Override
    public double price(String tariff, Instant from, Instant to) {
        return site.settings().tariff(tariff).price(from, to, (since, until) -> market(tariff, since, until), from, 0);
    }

    @Override
    public double market(String tariff, Instant from, Instant to) {
        return history.price(site, tariff).meanOrEarlier(from, to, Duration.ofDays(1));
    }

    @Override
    public double mean(Sensor sensor, Instant from, Instant to) {
        return history.trends().of(sensor).mean(from, to);
    }

    @Override
    public OptionalDouble reading(Sensor sensor, Instant time) {
        Trends trends = history.trends();
        if (sensor.parts().isEmpty() || !trends.of(sensor).isEmpty()) {
            // Only a level is taken between its samples, since any other reading would then tell of the future.
            Optional<Point> level = sensor.measuresStorage() ? trends.sampleAt(sensor, time, time) : Optional.empty();
            return level.isPresent()
                    ? OptionalDouble.of(level.get().value())
                    : trends.of(sensor).latest(time);
        }
        return DoubleStream.of(sensor.parts().stream()
                        .mapToDouble(part -> reading(part, time).orElse(Double.NaN))
                        .sum())
                .filter(Double::isFinite)
                .findFirst();
    }

    @Override
    public Measurements cycleEnding(Instant time) {
        return history.trends().cycleEnding(time, site.settings().cycle());
    }

    @Override
    public Stream<Measurements> cycles() {
        Duration cycle = site.settings().cycle();
        return Stream.iterate(start.plus(cycle), time -> !time.isAfter(end), time -> time.plus(cycle))
                .map(this::cycleEnding);
    }

    @Override
    public boolean isStatus(Sensor sensor) {
        return history.trends().isStatus(sensor);
    }

    @Override
    public double[] sortedValues(Sensor sensor) {
        Trend trend = history.trends().of(sensor);
        if (trend.isEmpty()) {
            return new double[0];
        }
        // At even times, so that a flow which is recorded on change counts by how long it lasted.
        long span = Duration.between(start, end).toMillis();
        long step = Math.max(
                span / MOST_VALUES + 1,
                Math.min(trend.signal().beatMillis(), site.settings().cycle().toMillis()));
        return LongStream.range(0, span / step)
                .mapToObj(i -> start.plusMillis(i * step + step / 2))
                .mapToDouble(time -> trend.mean(time, time.plusMillis(1)))
                .filter(Double::isFinite)
                .sorted()
                .toArray();
    }
}
