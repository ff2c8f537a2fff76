package io.headgate.app.blend;

import io.headgate.app.input.Dimension;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.plant.Recorded;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.solvers.blend.BlendProblem;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/** A simulated blend: links that follow their set-points, perfect mixing, exact instruments and sources that drift. */
final class BlendPlant implements Plant {
    final Mixing mixing;

    private final BlendFile file;
    private final Map<String, Double> flows = new LinkedHashMap<>();
    private Optional<Instant> time = Optional.empty();
    private Optional<Recorded> recorded = Optional.empty();

    /** Its sources have their recorded qualities and availability, or else the site file's, and do not drift. */
    BlendPlant(BlendFile file, Recorded recorded) {
        this(file);
        this.recorded = Optional.of(recorded);
        List<BlendProblem.Tank> tanks = file.shape().tanks();
        IntStream.range(0, tanks.size())
                .forEach(t -> recorded.reading(file.tankSensors().get(t), recorded.start())
                        .ifPresent(volume -> mixing.volume.put(tanks.get(t).id(), volume)));
        file.analysers().forEach(analyser -> follow(recorded, analyser, recorded.start()));
    }

    BlendPlant(BlendFile file) {
        this.file = file;
        mixing = new Mixing(file.shape());
        file.actuators().forEach(link -> flows.put(link.id(), link.resting()));
    }

    private void follow(Recorded past, BlendFile.Analyser analyser, Instant at) {
        past.reading(analyser.sensor(), at)
                .ifPresent(value -> mixing.qualityOf(analyser.asset())[
                        file.shape().qualities().indexOf(analyser.quality())] = value);
    }

    @Override
    public void set(String asset, Instant from, double value) {
        flows.replace(asset, value);
    }

    @Override
    public List<SpecificRecord> advanceTo(Instant until) {
        BlendProblem shape = file.shape();
        for (long steps = Duration.between(time.orElse(until), until)
                        .dividedBy(file.settings().cycle());
                steps > 0;
                steps--) {
            mixing.step(flows.values().stream().mapToDouble(Double::doubleValue).toArray());
            file.analysers().stream()
                    .filter(analyser -> recorded.isEmpty())
                    .forEach(analyser ->
                            mixing.qualityOf(analyser.asset())[shape.qualities().indexOf(analyser.quality())] +=
                                    file.drifts().getOrDefault(analyser.sensor().tag(), 0.0) * shape.stepHours() / 24);
        }
        time = Optional.of(until);
        String site = file.settings().id();
        List<SpecificRecord> records = new ArrayList<>();
        recorded.ifPresent(past -> {
            file.analysers().stream()
                    .filter(analyser -> !mixing.volume.containsKey(analyser.asset()))
                    .forEach(analyser -> follow(past, analyser, until));
            file.availability()
                    .forEach(sensor -> past.reading(sensor, until)
                            .ifPresent(flow -> records.add(new SensorReading(
                                    site, sensor.tag(), until, flow, Dimension.FLOW.unit(), Quality.GOOD))));
        });
        file.forecasts()
                .forEach((outlet, typical) -> records.add(new DemandForecast(
                        site,
                        outlet,
                        until,
                        until,
                        file.settings().cycleMinutes(),
                        Dimension.FLOW.unit(),
                        IntStream.rangeClosed(0, shape.steps())
                                .mapToObj(k -> typical
                                        * (1
                                                - 0.3
                                                        * Math.cos(Math.PI
                                                                * (until.getEpochSecond() / 3600.0
                                                                        + k * shape.stepHours())
                                                                / 12)))
                                .toList(),
                        List.of())));
        file.analysers()
                .forEach(analyser -> records.add(new SensorReading(
                        site,
                        analyser.sensor().tag(),
                        until,
                        mixing.qualityOf(analyser.asset())[shape.qualities().indexOf(analyser.quality())],
                        analyser.unit(),
                        Quality.GOOD)));
        for (int t = 0; t < shape.tanks().size(); t++) {
            records.add(new SensorReading(
                    site,
                    file.tankSensors().get(t).tag(),
                    until,
                    mixing.volume.get(shape.tanks().get(t).id()),
                    Dimension.VOLUME.unit(),
                    Quality.GOOD));
        }
        return records;
    }
}
