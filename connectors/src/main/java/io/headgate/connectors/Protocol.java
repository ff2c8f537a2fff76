package io.headgate.connectors;

/** How a plant is reached. */
enum Protocol {
    OPC_UA,
    MQTT,
    SPARKPLUG
}
