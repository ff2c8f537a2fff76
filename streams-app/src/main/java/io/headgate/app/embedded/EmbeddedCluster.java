package io.headgate.app.embedded;

import io.headgate.app.kafka.ClusterSettings;

/** A broker and a registry on loopback, both kept in a data folder. */
public final class EmbeddedCluster implements AutoCloseable {
    public static final int KAFKA_PORT = 9092;
    public static final int REGISTRY_PORT = 8081;

    private final EmbeddedBroker broker;
    private final SchemaLog log;
    private final RegistryServer registry;

    /** A port of 0 stands for any free one. */
    public EmbeddedCluster(DataFolder folder, int kafkaPort, int registryPort) {
        Ports.require(registryPort, "--registry-port");
        broker = LogRepair.start(folder, Ports.require(kafkaPort, "--kafka-port"));
        try {
            log = new SchemaLog(broker.address());
            registry = new RegistryServer(new Subjects(log.readAll(), log::append), registryPort);
        } catch (RuntimeException e) {
            broker.close();
            throw e;
        }
    }

    public String bootstrap() {
        return broker.address();
    }

    public String registryUrl() {
        return registry.url();
    }

    /** These settings, pointed at this cluster. */
    public ClusterSettings addressIn(ClusterSettings settings) {
        return settings.orElse(ClusterSettings.BOOTSTRAP, bootstrap()).orElse(ClusterSettings.REGISTRY, registryUrl());
    }

    @Override
    public void close() {
        registry.close();
        log.close();
        broker.close();
    }
}
