package io.headgate.app.reservoirs;

import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.plant.Recorded;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.solvers.reservoirs.Cascade;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** A simulated cascade: water balances with travel delays, exact instruments, and inflows that stray from their forecast. */
final class CascadePlant implements Plant {
    /** The standard deviation of a true inflow, as a share of its forecast. */
    private static final double INFLOW_ERROR = 0.1;

    private final CascadeFile file;
    /** What reaches a reservoir from its own catchment, in the step that starts at a time. */
    private final ToDoubleBiFunction<CascadeFile.Basin, Instant> trueInflow;

    private final double[] flows;
    private final double[] volumes;
    private final List<Deque<Double>> rivers = new ArrayList<>();
    private @Nullable Instant time;

    CascadePlant(CascadeFile file, long seed) {
        this(file, strayed(new Random(seed)));
    }

    CascadePlant(CascadeFile file, Recorded recorded) {
        this(
                file,
                (basin, at) -> basin.localInflow()
                        ? file.releaseOf(recorded.demand(
                                basin.id(), at, at.plus(file.settings().cycle())))
                        : 0);
        Arrays.setAll(
                volumes,
                i -> recorded.reading(file.basins().get(i).sensor(), recorded.start())
                        .orElse(volumes[i]));
        for (int r = 0; r < flows.length; r++) {
            if (file.cascade().releases().get(r).ramp().isLimited()) {
                flows[r] = Math.max(
                        0,
                        recorded.reading(file.flowSensors().get(r), recorded.start())
                                .orElse(flows[r]));
            }
        }
    }

    private CascadePlant(CascadeFile file, ToDoubleBiFunction<CascadeFile.Basin, Instant> trueInflow) {
        this.file = file;
        this.trueInflow = trueInflow;
        flows = file.actuators().stream().mapToDouble(Actuator::resting).toArray();
        volumes = file.basins().stream()
                .mapToDouble(basin ->
                        0.8 * basin.minFinalVolume() + 0.2 * basin.reservoir().maxVolume())
                .toArray();
        for (int r = 0; r < flows.length; r++) {
            int delay = file.cascade().releases().get(r).delaySteps();
            rivers.add(new ArrayDeque<>(Collections.nCopies(delay, file.releaseOf(flows[r]))));
        }
    }

    @Override
    public void set(String asset, Instant from, double value) {
        flows[file.model().releaseIds().indexOf(asset)] = value;
    }

    @Override
    public List<SpecificRecord> advanceTo(Instant until) {
        Instant at = Objects.requireNonNullElse(time, until);
        for (; at.isBefore(until); at = at.plus(file.settings().cycle())) {
            step(at);
        }
        time = at;
        String site = file.settings().id();
        int minutes = file.settings().cycleMinutes();
        List<SpecificRecord> records = new ArrayList<>();
        if (file.tariff().isPresent()) {
            records.add(new PriceForecast(
                    site,
                    file.tariff().get(),
                    until,
                    until,
                    minutes,
                    (file.settings().currency().isEmpty()
                                    ? "EUR"
                                    : file.settings().currency()) + "/MWh",
                    ahead(until, when -> 70 * load(when))));
        } else {
            double usual = 0.5
                    * file.cascade().releases().stream()
                            .filter(release -> Double.isFinite(release.max()))
                            .mapToDouble(release -> release.power(
                                    release.max(), file.basinOf(release).minFinalVolume()))
                            .sum();
            records.add(new DemandForecast(
                    site,
                    CascadeFile.POWER,
                    until,
                    until,
                    minutes,
                    "MW",
                    ahead(until, when -> usual * load(when)),
                    List.of()));
        }
        file.basins().stream()
                .filter(CascadeFile.Basin::localInflow)
                .forEach(basin -> records.add(new DemandForecast(
                        site,
                        basin.id(),
                        until,
                        until,
                        minutes,
                        "m3/s",
                        ahead(until, when -> file.flowOf(inflow(basin, when))),
                        List.of())));
        for (int r = 0; r < flows.length; r++) {
            records.add(
                    new SensorReading(site, file.flowSensors().get(r).tag(), until, flows[r], "m3/s", Quality.GOOD));
        }
        for (int i = 0; i < volumes.length; i++) {
            records.add(new SensorReading(
                    site, file.basins().get(i).sensor().tag(), until, volumes[i], file.volumeUnit(), Quality.GOOD));
        }
        return records;
    }

    private void step(Instant at) {
        Arrays.setAll(
                volumes,
                i -> volumes[i] + trueInflow.applyAsDouble(file.basins().get(i), at));
        for (int r = 0; r < flows.length; r++) {
            Cascade.Release release = file.cascade().releases().get(r);
            volumes[file.cascade().indexOf(release.from())] -= file.releaseOf(flows[r]);
            rivers.get(r).addLast(file.releaseOf(flows[r]));
            double arriving = rivers.get(r).removeFirst();
            release.to().ifPresent(to -> volumes[file.cascade().indexOf(to)] += arriving);
        }
    }

    private List<Double> ahead(Instant start, Function<Instant, Double> value) {
        return IntStream.rangeClosed(0, file.horizonSteps())
                .mapToObj(k -> value.apply(start.plus(file.settings().cycle().multipliedBy(k))))
                .toList();
    }

    private static ToDoubleBiFunction<CascadeFile.Basin, Instant> strayed(Random random) {
        return (basin, at) -> inflow(basin, at) * (1 + INFLOW_ERROR * random.nextGaussian());
    }

    /** A slow swell over nine days. */
    private static double inflow(CascadeFile.Basin basin, Instant at) {
        return basin.localInflow()
                ? basin.typicalInflow() * (1 + 0.3 * Math.sin(2 * Math.PI * at.getEpochSecond() / (9 * 86_400.0)))
                : 0;
    }

    /** Highest in the late afternoon. */
    private double load(Instant at) {
        return 1
                + 0.4
                        * Math.cos(
                                2 * Math.PI * (at.atZone(file.settings().zone()).getHour() - 17) / 24);
    }
}
