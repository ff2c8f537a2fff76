package io.headgate.app.process;

import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.plant.Plant;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** A simulated process: each output lags towards the steady state of the site file's {@code simulation}, and is read with noise. */
final class ProcessPlant implements Plant {
    private final ProcessFile file;
    private final TruePlant truth;
    private final Random random;
    private final double noise;
    private final double lagMinutes;
    private final double[] setPoints;
    private final double[] outputs;
    private @Nullable Instant time;

    ProcessPlant(ProcessFile file, long seed) {
        this.file = file;
        truth = TruePlant.read(file.simulation().section("plant"), file.model());
        random = new Random(seed);
        noise = file.simulation().number("noise", 0, 0, 1);
        lagMinutes = file.simulation().number("lagMinutes", file.settings().cycleMinutes(), 0, 1e6);
        setPoints = file.initial();
        outputs = truth.outputs(setPoints);
    }

    double trueCost() {
        return file.model().cost(truth.state(setPoints));
    }

    @Override
    public void set(String asset, Instant from, double value) {
        setPoints[file.names().indexOf(asset)] = value;
    }

    @Override
    public List<SpecificRecord> advanceTo(Instant until) {
        double left =
                time == null ? 1 : Math.exp(-Duration.between(time, until).toSeconds() / (60 * lagMinutes + 1e-9));
        time = until;
        double[] steady = truth.outputs(setPoints);
        List<SpecificRecord> records = new ArrayList<>();
        for (int i = 0; i < setPoints.length; i++) {
            records.add(reading(file.readbacks().get(i), until, setPoints[i]));
        }
        for (int i = 0; i < outputs.length; i++) {
            outputs[i] = steady[i] + left * (outputs[i] - steady[i]);
            records.add(reading(file.meters().get(i), until, outputs[i] * (1 + noise * random.nextGaussian())));
        }
        return records;
    }

    private SensorReading reading(Sensor sensor, Instant at, double value) {
        return new SensorReading(file.settings().id(), sensor.tag(), at, value, sensor.units(), Quality.GOOD);
    }
}
