package io.headgate.app.kafka;

import io.headgate.app.input.BadInputException;
import io.headgate.solvers.Wording;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;

/** The user's own serde. Those of its failures that lie with the registry are made to say so. */
final class NamedSerde implements Serde<SpecificRecord> {
    /** Confluent's client ends a message with the registry's error code, which starts with the HTTP status. */
    private static final Pattern REGISTRY_TROUBLE = Pattern.compile("error code: (401|408|429|5\\d\\d)");

    private final Serde<SpecificRecord> serde;

    @SuppressWarnings("unchecked") // What it returns is checked against the topic's type by Cluster.
    NamedSerde(String className, Map<String, String> registrySettings) {
        try {
            serde = Class.forName(className)
                    .asSubclass(Serde.class)
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException | ClassCastException e) {
            throw new BadInputException(
                    "serde.class",
                    "cannot make a Serde of " + Wording.quote(className) + " (" + e + ").",
                    "Name a public Serde with a plain constructor, and put its jars on HEADGATE_CLASSPATH.");
        }
        Map<String, String> properties = new TreeMap<>(registrySettings);
        properties.putIfAbsent("specific.avro.reader", "true");
        serde.configure(properties, false);
    }

    @Override
    public Serializer<SpecificRecord> serializer() {
        return (topic, record) -> call(() -> serde.serializer().serialize(topic, record));
    }

    @Override
    public Deserializer<SpecificRecord> deserializer() {
        return new Deserializer<>() {
            @Override
            public SpecificRecord deserialize(String topic, byte[] bytes) {
                return call(() -> serde.deserializer().deserialize(topic, bytes));
            }

            @Override
            public SpecificRecord deserialize(String topic, Headers headers, byte[] bytes) {
                return call(() -> serde.deserializer().deserialize(topic, headers, bytes));
            }
        };
    }

    private static <T> T call(Supplier<T> work) {
        try {
            return work.get();
        } catch (RuntimeException e) {
            Optional<Throwable> trouble = Cluster.causesOf(e)
                    .filter(cause -> cause instanceof AuthenticationException
                            || REGISTRY_TROUBLE
                                    .matcher(String.valueOf(cause.getMessage()))
                                    .find())
                    .findFirst();
            if (trouble.isPresent()) {
                // Without its cause, which would be taken for a refusal by Kafka and stop the instance.
                throw new TimeoutException("Cannot use the schema registry: "
                        + trouble.get().getMessage() + ". Check that it is running, and the credentials.");
            }
            throw e instanceof SerializationException || Cluster.isPassing(e)
                    ? e
                    : new SerializationException(String.valueOf(e.getMessage()), e);
        }
    }
}
