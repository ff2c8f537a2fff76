package io.headgate.connectors;

/** Writes set-points to an OPC UA server. */
public final class OpcUaSink extends PlantSink {
    public OpcUaSink() {
        super(Protocol.OPC_UA);
    }
}
