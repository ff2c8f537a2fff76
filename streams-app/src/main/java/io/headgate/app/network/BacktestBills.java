package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.app.tariff.Account;
import io.headgate.app.tariff.Charges;
import io.headgate.app.tariff.Load;
import io.headgate.schemas.SensorReading;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Bills one plant through a backtest. It must be given its steps in order. */
final class BacktestBills {
    /** A history is read in slices of this many minutes, or shorter ones that fit a tariff's window. */
    private static final int SLICE_MINUTES = 5;

    private final NetworkFile file;
    private final Recorded recorded;
    private final Map<String, Account> accounts = new HashMap<>();
    private final Duration slice;
    private final List<SensorReading> readings = new ArrayList<>();

    BacktestBills(NetworkFile file, Recorded recorded) {
        this.file = file;
        this.recorded = recorded;
        slice = Duration.ofMinutes(
                file.meters().all().stream().allMatch(meter -> meter.tariff().windowMinutes() % SLICE_MINUTES == 0)
                        ? SLICE_MINUTES
                        : 1);
        for (Meter meter : file.meters().all()) {
            Stream.of(meter.otherLoad(), meter.solar())
                    .filter(load -> load.profile().isEmpty())
                    .flatMap(load -> load.sensor().stream())
                    .filter(sensor -> recorded.reading(sensor, recorded.end()).isEmpty())
                    .findFirst()
                    .ifPresent(sensor -> {
                        throw new BadInputException(
                                "meter " + quote(meter.id()),
                                "the history has no readings of " + quote(sensor.tag())
                                        + ", so the meter cannot be billed.",
                                "Give a file that has them, or state that load's \"usual\" power in the site file.");
                    });
        }
    }

    /** What a step cost, and its part of the bills unless every tariff is just a price. */
    record Billed(PlantCost cost, Optional<ScoredStep.Bill> bill) {}

    Billed add(Operation operation) {
        ToDoubleFunction<String> price = tariff -> recorded.price(tariff, operation.from(), operation.to());
        if (file.meters().arePlain()) {
            return new Billed(PlantCost.of(file, operation, price), Optional.empty());
        }
        readings.clear();
        Map<String, Load> loads = operation.loads();
        Charges accrued = Charges.NONE;
        double peak = 0;
        for (Meter meter : file.meters().all()) {
            Account account = accounts.computeIfAbsent(meter.id(), any -> meter.account());
            Load load = meter.load(loads, other(meter, operation.from(), operation.to()));
            Charges before = account.accrued();
            Charges added = account.add(load, (from, to) -> recorded.market(meter.tariffName(), from, to));
            accrued = accrued.plus(
                    Double.isNaN(added.total()) ? added : account.accrued().minus(before));
            peak += account.peakKilowatts();
            meter.sensors()
                    .forEach(sensor -> read(
                            sensor,
                            operation,
                            meter.power().equals(Optional.of(sensor))
                                    ? load.meanKilowatts()
                                    : 1_000 * recorded.mean(sensor, operation.from(), operation.to())));
        }
        PlantCost cost = PlantCost.billed(file, operation, price, accrued);
        return new Billed(
                cost,
                Optional.of(new ScoredStep.Bill(
                        accrued.energy(), accrued.demand(), accrued.fixed(), peak, cost.cost() - cost.pumping())));
    }

    /** All that a meter draws beside its pumps. Where its own reading was recorded, that is what the recorded flows do not explain. */
    private Load other(Meter meter, Instant from, Instant to) {
        if (meter.sensors().findAny().isEmpty()) {
            return meter.other(from, to, sensor -> Double.NaN);
        }
        Load stated = sliced(
                from,
                to,
                (start, end) -> meter.other(start, end, sensor -> recorded.mean(sensor, start, end))
                        .meanKilowatts());
        double pumps = meter.links().stream()
                .map(id -> requireNonNull(file.links().get(id)))
                .filter(link -> !link.isShut())
                .mapToDouble(link -> link.link().kwhPerM3() * Math.abs(recorded.mean(link.sensor(), from, to)))
                .sum();
        double rest = meter.power()
                        .map(sensor -> 1_000 * recorded.mean(sensor, from, to))
                        .orElse(Double.NaN)
                - pumps
                - stated.meanKilowatts();
        return Double.isNaN(rest) ? stated : stated.plus(Load.steady(from, to, rest));
    }

    private Load sliced(Instant from, Instant to, ToDoubleBiFunction<Instant, Instant> mean) {
        NavigableMap<Instant, Double> steps = new TreeMap<>();
        for (Instant start = from; start.isBefore(to); start = start.plus(slice)) {
            steps.put(start, mean.applyAsDouble(start, Collections.min(List.of(start.plus(slice), to))));
        }
        return Load.of(steps, from, to);
    }

    /** A pump's recorded mean power, spread over a step as its flow was. It is steady if the history does not show how. */
    Load asRecorded(String pump, Instant from, Instant to, double kilowatts) {
        Sensor flow = requireNonNull(file.links().get(pump)).sensor();
        Load shape = sliced(from, to, (start, end) -> Math.abs(recorded.mean(flow, start, end)));
        return shape.meanKilowatts() > 0
                ? shape.times(kilowatts / shape.meanKilowatts())
                : Load.steady(from, to, kilowatts);
    }

    private void read(Sensor sensor, Operation operation, double kilowatts) {
        if (Double.isFinite(kilowatts)) {
            readings.addAll(sensor.readingsOf(file.settings().id(), operation.from(), operation.to(), kilowatts, "kW"));
        }
    }

    /** What the meters and the loads behind them showed in the last step, which a simulated plant sends to its site. */
    List<SensorReading> readings() {
        return List.copyOf(readings);
    }
}
