package io.headgate.connectors;

/** Reads tags from an OPC UA server. */
public final class OpcUaSource extends PlantSource {
    public OpcUaSource() {
        super(Protocol.OPC_UA);
    }
}
