package io.headgate.connectors;

import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.connector.Task;
import org.apache.kafka.connect.sink.SinkConnector;

/** What the sinks share. There is one task, since two could write over each other. */
public abstract class PlantSink extends SinkConnector {
    final Protocol protocol;
    private Map<String, String> settings = Map.of();

    PlantSink(Protocol protocol) {
        this.protocol = protocol;
    }

    @Override
    public void start(Map<String, String> given) {
        settings = new PlantSettings(PlantSettings.forTask(given, protocol), true).originalsStrings();
    }

    @Override
    public Class<? extends Task> taskClass() {
        return SetPointWriter.class;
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
}
