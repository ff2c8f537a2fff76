package io.headgate.connectors;

/** Writes set-points to Sparkplug B edge nodes, as commands. */
public final class SparkplugSink extends PlantSink {
    public SparkplugSink() {
        super(Protocol.SPARKPLUG);
    }
}
