package io.headgate.connectors;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.connector.Connector;
import org.apache.kafka.connect.sink.SinkConnector;
import org.apache.kafka.connect.source.SourceConnector;
import org.jspecify.annotations.Nullable;

/**
 * Tries a connector's settings against its plant, with no Kafka, and writes nothing there. It is public only for
 * {@code headgate connect}: it is not for programs to call, and may change in any release.
 */
public final class ConnectorTrial {
    private static final long POLL_MILLIS = 50;

    private final Map<String, String> given;
    private final boolean sink;

    /** What was found of one tag. The age is null if no value came, and a text is empty if there is nothing to say. */
    public record TagResult(
            String name,
            double value,
            String unit,
            @Nullable Duration age,
            String quality,
            String readProblem,
            String writeObstacle) {}

    /** The heartbeat's obstacle and the link's warning are empty if there is none. */
    public record Result(boolean sink, List<TagResult> tags, String heartbeatObstacle, String warning) {}

    private interface Work<T> {
        T on(PlantLink link) throws IOException, InterruptedException;
    }

    /** @throws ConfigException from here or from any method, if the settings are wrong */
    public ConnectorTrial(Map<String, String> properties) {
        Connector connector =
                connectorNamed(properties.getOrDefault("connector.class", "").strip());
        sink = connector instanceof PlantSink;
        given = PlantSettings.forTask(
                properties, connector instanceof PlantSink one ? one.protocol : ((PlantSource) connector).protocol);
        // A sink insists on these, which "run" fills in. A trial makes no Kafka client.
        given.put("kafka.bootstrap.servers", "");
        given.put("consumer.override.isolation.level", "read_committed");
        // An MQTT broker would drop the running connector for a second client with its id.
        given.remove("client.id");
    }

    private static Connector connectorNamed(String name) {
        List<Connector> known = Stream.<Class<? extends Connector>>of(SourceConnector.class, SinkConnector.class)
                .flatMap(sort -> ServiceLoader.load(sort).stream())
                .filter(plugin -> PlantSource.class.isAssignableFrom(plugin.type())
                        || PlantSink.class.isAssignableFrom(plugin.type()))
                .<Connector>map(ServiceLoader.Provider::get)
                .toList();
        return known.stream()
                .filter(one -> one.getClass().getName().equals(name)
                        || one.getClass().getSimpleName().equals(name))
                .findFirst()
                .orElseThrow(() -> new ConfigException("connector.class must be one of "
                        + known.stream().map(one -> one.getClass().getName()).collect(Collectors.joining(", "))
                        + "."));
    }

    /** Listens until every tag has a value, or for this long. */
    public Result tryTags(Duration patience) throws IOException, InterruptedException {
        PlantSettings settings = new PlantSettings(given, sink);
        return withLink(settings, link -> {
            Map<String, PlantLink.Sample> latest = new HashMap<>();
            Instant end = Instant.now().plus(patience);
            do {
                link.read().forEach(sample -> latest.put(sample.tag().name(), sample));
                Thread.sleep(POLL_MILLIS);
            } while (latest.size() < settings.tags.size() && Instant.now().isBefore(end));
            Instant now = Instant.now();
            List<TagResult> tags = new ArrayList<>();
            for (PlantSettings.Tag tag : settings.tags) {
                String obstacle = settings.withoutSecrets(
                        link.writeObstacle(tag.address()).orElse(""));
                tags.add(describe(settings, tag, latest.get(tag.name()), obstacle, now));
            }
            String heartbeat = sink
                    ? link.writeObstacle(settings.getString("heartbeat.address"))
                            .orElse("")
                    : "";
            return new Result(
                    sink,
                    tags,
                    settings.withoutSecrets(heartbeat),
                    settings.withoutSecrets(link.warning().orElse("")));
        });
    }

    private TagResult describe(
            PlantSettings settings,
            PlantSettings.Tag tag,
            PlantLink.@Nullable Sample raw,
            String obstacle,
            Instant now) {
        if (raw == null) {
            String problem = "No value came from " + tag.address() + ". Check the address, or listen for longer.";
            return new TagResult(tag.name(), Double.NaN, tag.unit(), null, "", problem, obstacle);
        }
        PlantLink.Sample sample = PlantSource.scaled(raw);
        return new TagResult(
                tag.name(),
                // A sink's factor and offset lead from its unit to the plant's, so they are undone.
                sink ? (raw.value() - tag.offset()) / tag.factor() : sample.value(),
                tag.unit(),
                Duration.between(sample.time(), now),
                sample.quality().name().toLowerCase(Locale.ROOT),
                settings.withoutSecrets(sample.problem()),
                obstacle);
    }

    /** A line for each of the first addresses that the server offers. */
    public List<String> browse(int most) throws IOException, InterruptedException {
        return withLink(new PlantSettings(given, sink, false), link -> link.browse(most));
    }

    /** Writes a new key to {@code keystore.location}, and returns the file with the certificate for the server. */
    public Path makeCertificate() throws IOException {
        try {
            return ClientCertificate.make(new PlantSettings(given, sink, false));
        } catch (IOException | GeneralSecurityException e) {
            throw new IOException(
                    "The key cannot be written (" + e
                            + "). Give a keystore.location in a folder that you may write to.",
                    e);
        }
    }

    private static <T> T withLink(PlantSettings settings, Work<T> work) throws IOException, InterruptedException {
        try (PlantLink link = Reconnecting.open(settings)) {
            return work.on(link);
        } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
            throw new IOException(
                    settings.withoutSecrets(settings.getString("url") + " cannot be used: " + Failures.describe(e)), e);
        }
    }
}
