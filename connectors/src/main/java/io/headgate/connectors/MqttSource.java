package io.headgate.connectors;

/** Reads tags from an MQTT broker. */
public final class MqttSource extends PlantSource {
    public MqttSource() {
        super(Protocol.MQTT);
    }
}
