package io.headgate.connectors;

import io.headgate.schemas.SensorReading;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.connector.Task;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.source.SourceConnector;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTask;

/** What the sources share. One task serves one server. */
public abstract class PlantSource extends SourceConnector {
    private final Protocol protocol;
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

    /** A plant has no past to resume from, so there are no offsets. */
    public static final class Reader extends SourceTask {
        private PlantSettings settings;
        private Reconnecting plant;

        @SuppressWarnings("NullAway.Init") // Connect calls start before anything else.
        public Reader() {}

        @Override
        public void start(Map<String, String> given) {
            settings = new PlantSettings(given, false);
            plant = new Reconnecting(settings, true);
        }

        @Override
        public List<SourceRecord> poll() throws InterruptedException {
            List<PlantLink.Sample> samples = new ArrayList<>();
            plant.use(link -> samples.addAll(link.read()));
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
            if (plant != null) {
                plant.close();
            }
        }

        @Override
        public String version() {
            return PlantSettings.VERSION;
        }
    }
}
