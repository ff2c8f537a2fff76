package io.headgate.app.embedded;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.connectors.HeadgateConverter;
import io.headgate.schemas.Topic;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.connect.connector.policy.AllConnectorClientConfigOverridePolicy;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.runtime.Herder;
import org.apache.kafka.connect.runtime.Worker;
import org.apache.kafka.connect.runtime.isolation.Plugins;
import org.apache.kafka.connect.runtime.rest.entities.ConnectorInfo;
import org.apache.kafka.connect.runtime.rest.entities.ConnectorStateInfo;
import org.apache.kafka.connect.runtime.standalone.StandaloneConfig;
import org.apache.kafka.connect.runtime.standalone.StandaloneHerder;
import org.apache.kafka.connect.storage.MemoryOffsetBackingStore;
import org.apache.kafka.connect.storage.StringConverter;
import org.apache.kafka.connect.util.FutureCallback;

/** A standalone Kafka Connect worker in this process. It has no REST server, so only its files configure it. */
public final class EmbeddedConnect implements AutoCloseable {
    private static final String CONVERTER = "value.converter";

    private final StandaloneHerder herder;
    private final List<String> names = new ArrayList<>();

    /** Takes each connector's properties by the name of its file. */
    public EmbeddedConnect(Cluster cluster, Map<String, Map<String, String>> connectors) {
        Map<String, String> settings = new HashMap<>(Map.of(
                "key.converter",
                StringConverter.class.getName(),
                CONVERTER,
                StringConverter.class.getName(),
                "offset.storage.file.filename",
                "",
                "plugin.discovery",
                "service_load",
                "topic.creation.enable",
                "false"));
        cluster.settings().forClient("admin").forEach((key, value) -> settings.put(key, value.toString()));
        Stream.of("producer", "consumer", "admin")
                .forEach(role -> cluster.settings()
                        .forClient(role)
                        .forEach((key, value) -> settings.put(role + "." + key, value.toString())));
        StandaloneConfig config = new StandaloneConfig(settings);
        MemoryOffsetBackingStore offsets = new MemoryOffsetBackingStore() {
            @Override
            public Set<Map<String, Object>> connectorPartitions(String connector) {
                return Set.of();
            }
        };
        AllConnectorClientConfigOverridePolicy policy = new AllConnectorClientConfigOverridePolicy();
        herder = new StandaloneHerder(
                new Worker("headgate", Time.SYSTEM, new Plugins(settings), config, offsets, policy),
                config.kafkaClusterId(),
                policy);
        herder.start();
        try {
            connectors.forEach((file, given) -> start(file, pointedAt(cluster, given)));
        } catch (RuntimeException e) {
            herder.stop();
            throw e;
        }
    }

    /** This instance's own topics, broker and registry replace whatever the file names for another worker. */
    private static Map<String, String> pointedAt(Cluster cluster, Map<String, String> given) {
        Map<String, String> settings = new HashMap<>(given);
        settings.keySet().removeIf(key -> key.startsWith(CONVERTER) || key.startsWith("kafka."));
        settings.put(CONVERTER, HeadgateConverter.class.getName());
        cluster.settings().forRegistry().forEach((key, value) -> settings.put(CONVERTER + "." + key, value));
        settings.put("reports.topic", cluster.name(Topic.LINK_REPORTS));
        settings.put("kafka.bootstrap.servers", cluster.settings().bootstrap());
        Stream.of("producer", "consumer")
                .forEach(role -> cluster.settings()
                        .forClient(role)
                        .forEach((key, value) -> settings.put("kafka." + role + "." + key, value.toString())));
        settings.putIfAbsent("errors.retry.timeout", "-1");
        if (given.getOrDefault("connector.class", "").endsWith("Sink")) {
            settings.putIfAbsent("errors.tolerance", "all");
            settings.putIfAbsent("errors.log.enable", "true");
            settings.put("topics", cluster.name(Topic.SET_POINTS));
            settings.put("consumer.override.isolation.level", "read_committed");
            settings.put("consumer.override.group.id", cluster.settings().prefix() + "connect-" + given.get("name"));
            settings.putIfAbsent("consumer.override.session.timeout.ms", "10000");
        } else {
            settings.put("topic", cluster.name(Topic.SENSOR_READINGS));
        }
        return settings;
    }

    private void start(String file, Map<String, String> settings) {
        String name = settings.getOrDefault("name", "");
        FutureCallback<Herder.Created<ConnectorInfo>> created = new FutureCallback<>();
        Optional<String> fault;
        try {
            herder.putConnectorConfig(name, settings, false, created);
            created.get(60, TimeUnit.SECONDS);
            names.add(name);
            fault = faultOf(name);
        } catch (ExecutionException | TimeoutException | ConnectException e) {
            fault = faultOf(name)
                    .or(() -> Optional.of(
                            String.valueOf(requireNonNullElse(e.getCause(), e).getMessage())
                                    .replaceAll("(?s)\nYou can also find.*|, available connectors are.*", "")));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return;
        }
        if (fault.isPresent()) {
            throw new BadInputException(file, fault.get(), "Compare it with the samples in connectors/config.");
        }
    }

    private Optional<String> faultOf(String name) {
        try {
            ConnectorStateInfo state = herder.connectorStatus(name);
            return Stream.<ConnectorStateInfo.AbstractState>concat(Stream.of(state.connector()), state.tasks().stream())
                    .map(ConnectorStateInfo.AbstractState::trace)
                    .filter(Objects::nonNull)
                    .flatMap(String::lines)
                    .findFirst()
                    .map(line -> line.replaceFirst("^[\\w.]+Exception: ", ""));
        } catch (ConnectException e) {
            return Optional.empty();
        }
    }

    /** Throws if a connector has stopped for good. One that cannot reach its plant has not: it keeps trying. */
    public void requireAlive() {
        names.forEach(name -> faultOf(name).ifPresent(fault -> {
            throw new KafkaException("The connector " + name + " has stopped: " + fault);
        }));
    }

    @Override
    public void close() {
        herder.stop();
    }
}
