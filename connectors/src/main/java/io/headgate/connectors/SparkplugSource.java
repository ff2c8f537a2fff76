package io.headgate.connectors;

/** Reads metrics from Sparkplug B edge nodes. */
public final class SparkplugSource extends PlantSource {
    public SparkplugSource() {
        super(Protocol.SPARKPLUG);
    }
}
