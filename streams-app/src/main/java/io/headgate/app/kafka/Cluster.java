package io.headgate.app.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.schemas.AvroSerde;
import io.headgate.schemas.AvroTypes;
import io.headgate.schemas.SchemaRegistryClient;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serde;
import org.jspecify.annotations.Nullable;

/** A cluster with its registry: makes clients, and turns records into bytes and back. Safe for several threads. */
public final class Cluster {
    /** The largest value that Headgate writes. A broker's default limit is a little over a million bytes. */
    public static final int MAX_VALUE_BYTES = 950_000;

    private final ClusterSettings settings;
    private final Map<Topic<?>, Serde<? extends SpecificRecord>> serdes = new HashMap<>();
    private final SchemaRegistryClient registry;

    public Cluster(ClusterSettings settings) {
        this.settings = settings;
        AvroTypes.trust();
        registry = new SchemaRegistryClient(settings.forRegistry());
        for (Topic<?> topic : Topic.ALL) {
            serdes.put(
                    topic,
                    settings.serdeClass()
                            .<Serde<? extends SpecificRecord>>map(this::namedSerde)
                            .orElseGet(() -> new AvroSerde<>(topic.type(), registry)));
        }
    }

    @SuppressWarnings("unchecked") // What it returns is checked against the topic's type in decode.
    private Serde<SpecificRecord> namedSerde(String className) {
        try {
            Serde<SpecificRecord> serde = Class.forName(className)
                    .asSubclass(Serde.class)
                    .getConstructor()
                    .newInstance();
            Map<String, String> properties = new TreeMap<>(settings.forRegistry());
            properties.putIfAbsent("specific.avro.reader", "true");
            serde.configure(properties, false);
            return serde;
        } catch (ReflectiveOperationException | ClassCastException e) {
            throw new BadInputException(
                    "serde.class",
                    "cannot make a Serde of " + Wording.quote(className) + " (" + e + ").",
                    "Name a public Serde with a plain constructor, and put its jars on HEADGATE_CLASSPATH.");
        }
    }

    public ClusterSettings settings() {
        return settings;
    }

    public String name(Topic<?> topic) {
        return settings.prefix() + topic.suffix();
    }

    /** The topic on which inputs, keyed by site, pass from the intake to the site processor. */
    public String siteEvents() {
        return settings.prefix() + "site-events";
    }

    /** Settles every schema's id now, so that a registry outage later cannot hold up an output. */
    public void registerSchemas() {
        if (settings.serdeClass().isEmpty()) {
            Topic.ALL.forEach(topic -> registry.idOf(name(topic) + "-value", topic.schema()));
        }
    }

    @SuppressWarnings("unchecked") // Topic.of chose the serde by the record's type.
    public byte[] encode(SpecificRecord record) {
        Topic<?> topic = Topic.of(record);
        return ((Serde<SpecificRecord>) requireNonNull(serdes.get(topic)))
                .serializer()
                .serialize(name(topic), record);
    }

    /** Throws what {@link #isPassing} tells apart. */
    public <T extends SpecificRecord> T decode(Topic<T> topic, byte @Nullable [] value) {
        Object record = value == null
                ? null
                : requireNonNull(serdes.get(topic)).deserializer().deserialize(name(topic), value);
        if (!topic.type().isInstance(record)) {
            throw new SerializationException("The value is " + (record == null ? "null" : "of another type")
                    + ". Send a " + topic.type().getSimpleName() + ".");
        }
        return topic.type().cast(record);
    }

    /** Whether a failure to decode lies with the registry or the network, and not with the record. */
    public static boolean isPassing(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(20)
                .anyMatch(cause -> cause instanceof RetriableException
                        || cause instanceof SocketException
                        || cause instanceof SocketTimeoutException
                        || cause instanceof UnknownHostException
                        || cause instanceof SSLException);
    }

    /** A record for its own topic, keyed by its site. */
    public ProducerRecord<byte[], byte[]> toRecord(SpecificRecord record) {
        return new ProducerRecord<>(name(Topic.of(record)), siteOf(record).getBytes(UTF_8), encode(record));
    }

    /** Empty for a dead letter, which belongs to no site. */
    public static String siteOf(SpecificRecord record) {
        Schema.Field site = record.getSchema().getField("site");
        return site == null ? "" : record.get(site.pos()).toString();
    }

    public Admin admin() {
        return Admin.create(settings.forClient("admin"));
    }

    public KafkaProducer<byte[], byte[]> producer(Map<String, Object> fixed) {
        Map<String, Object> properties = settings.forClient("producer");
        properties.putAll(fixed);
        properties.putIfAbsent(ProducerConfig.LINGER_MS_CONFIG, 1);
        return new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** Reads committed records only. Without a group it cannot move anyone's offsets. */
    public KafkaConsumer<byte[], byte[]> consumer(Map<String, Object> defaults) {
        Map<String, Object> properties = settings.forClient("consumer");
        defaults.forEach(properties::putIfAbsent);
        properties.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        properties.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
        properties.putIfAbsent(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        properties.putIfAbsent(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
        return new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }
}
