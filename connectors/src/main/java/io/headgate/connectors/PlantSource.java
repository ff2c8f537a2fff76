package io.headgate.connectors;

import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.connector.Task;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.source.SourceConnector;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTask;

/** What the sources share. One task serves one server. */
public abstract class PlantSource extends SourceConnector {
    final Protocol protocol;
    private Map<String, String> settings = Map.of();

    PlantSource(Protocol protocol) {
        this.protocol = protocol;
    }

    @Override
    public void start(Map<String, String> given) {
        settings = new PlantSettings(PlantSettings.forTask(given, protocol), false).originalsStrings();
    }

    @Override
    public Class<? extends Task> taskClass() {
        return Reader.class;
    }

    @Override
    public List<Map<String, String>> taskConfigs(int most) {
        return List.of(settings);
    }

    @Override
    public ConfigDef config() {
        return PlantSettings.KEYS;
    }

    @Override
    public String version() {
        return PlantSettings.VERSION;
    }

    @Override
    public void stop() {}

    /** A sample in its tag's unit, which has a problem whenever it is not good. */
    static PlantLink.Sample scaled(PlantLink.Sample raw) {
        double value = raw.tag().scaled(raw.value());
        Quality quality = Double.isFinite(value) ? raw.quality() : Quality.BAD;
        String problem = quality == Quality.GOOD || !raw.problem().isEmpty()
                ? raw.problem()
                : "Its last value is " + quality.name().toLowerCase(Locale.ROOT)
                        + ". Check the instrument, and the tag's settings.";
        return new PlantLink.Sample(raw.tag(), raw.time(), value, quality, problem);
    }

    /** A plant has no past to resume from, so there are no offsets. */
    public static final class Reader extends SourceTask {
        private PlantSettings settings;
        private LinkState state;
        private Reconnecting plant;
        private LinkReporter reporter;

        @SuppressWarnings("NullAway.Init") // Connect calls start before anything else.
        public Reader() {}

        @Override
        public void start(Map<String, String> given) {
            settings = new PlantSettings(given, false);
            state = new LinkState(settings);
            plant = new Reconnecting(settings, state);
            reporter = new LinkReporter(settings, state);
            reporter.start();
        }

        @Override
        public List<SourceRecord> poll() throws InterruptedException {
            List<PlantLink.Sample> samples = new ArrayList<>();
            plant.use(link -> link.read().forEach(raw -> {
                PlantLink.Sample sample = scaled(raw);
                state.tagProblem(sample.tag(), sample.problem());
                samples.add(sample);
            }));
            if (samples.isEmpty()) {
                Thread.sleep(50);
            }
            String site = settings.getString("site");
            return samples.stream()
                    .map(sample -> Structs.of(new SensorReading(
                            site,
                            sample.tag().name(),
                            sample.time(),
                            sample.value(),
                            sample.tag().unit(),
                            sample.quality())))
                    .map(value -> new SourceRecord(
                            null, null, settings.getString("topic"), Schema.STRING_SCHEMA, site, value.schema(), value))
                    .toList();
        }

        @Override
        @SuppressWarnings("RedundantNullCheck") // Connect also stops a task that failed to start.
        public void stop() {
            if (reporter != null) {
                plant.close();
                reporter.close();
            }
        }

        @Override
        public String version() {
            return PlantSettings.VERSION;
        }
    }
}
