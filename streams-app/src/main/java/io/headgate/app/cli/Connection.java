package io.headgate.app.cli;

import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.embedded.Ports;
import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Topics;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where Kafka and the registry are. */
final class Connection {
    @Option(names = "--config", paramLabel = "FILE", description = "Properties for Kafka, the registry and the topics.")
    private @Nullable Path config;

    @Option(
            names = "--bootstrap",
            paramLabel = "HOST:PORT",
            description = "Your Kafka cluster, instead of the embedded one.")
    private @Nullable String bootstrap;

    @Option(
            names = "--registry",
            paramLabel = "URL",
            description = "Your schema registry, instead of the embedded one.")
    private @Nullable String registry;

    @Option(names = "--prefix", description = "Start of every topic's name (default: " + Topic.DEFAULT_PREFIX + ").")
    private @Nullable String prefix;

    @Option(names = "-X", paramLabel = "KEY=VALUE", description = "One property, as in the --config file.")
    private Map<String, String> overrides = new LinkedHashMap<>();

    ClusterSettings settings() {
        Map<String, String> values = new TreeMap<>(config == null ? Map.of() : ClusterSettings.read(config));
        values.putAll(overrides);
        Optional.ofNullable(bootstrap).ifPresent(value -> values.put(ClusterSettings.BOOTSTRAP, value));
        Optional.ofNullable(registry).ifPresent(value -> values.put(ClusterSettings.REGISTRY, value));
        Optional.ofNullable(prefix).ifPresent(value -> values.put(ClusterSettings.PREFIX, value));
        ClusterSettings settings = ClusterSettings.of(values, System.getenv());
        if (settings.has(ClusterSettings.BOOTSTRAP) && !settings.has(ClusterSettings.REGISTRY)) {
            throw new BadInputException(
                    "--bootstrap",
                    "your own cluster needs a schema registry too.",
                    "Give its address with --registry.");
        }
        return settings;
    }

    /** By its name, with or without the prefix. */
    Topic<?> topic(String name) {
        String start = settings().prefix();
        return Topic.ALL.stream()
                .filter(topic -> name.equals(topic.suffix()) || name.equals(start + topic.suffix()))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "TOPIC",
                        "there is no topic " + Wording.quote(name) + ".",
                        Wording.suggest(
                                name, Topic.ALL.stream().map(Topic::suffix).toList())));
    }

    /** A cluster that is already running and has this topic: by default, the embedded one of a {@code run} or {@code demo}. */
    Cluster connect(Topic<?> topic) {
        Cluster cluster = new Cluster(orEmbedded(settings()));
        Topics.require(cluster, topic);
        return cluster;
    }

    static ClusterSettings orEmbedded(ClusterSettings settings) {
        return settings.orElse(ClusterSettings.BOOTSTRAP, Ports.LOOPBACK + ":" + EmbeddedCluster.KAFKA_PORT)
                .orElse(ClusterSettings.REGISTRY, "http://" + Ports.LOOPBACK + ":" + EmbeddedCluster.REGISTRY_PORT);
    }
}
