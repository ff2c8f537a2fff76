package io.headgate.connectors;

/** Writes set-points to an MQTT broker. */
public final class MqttSink extends PlantSink {
    public MqttSink() {
        super(Protocol.MQTT);
    }
}
