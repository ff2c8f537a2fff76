package io.headgate.app.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.headgate.schemas.AvroSerde;
import io.headgate.schemas.AvroTypes;
import io.headgate.schemas.SchemaRegistryClient;
import io.headgate.schemas.StoredAttachment;
import io.headgate.schemas.Topic;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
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
    private final JsonCopies jsonCopies;

    public Cluster(ClusterSettings settings) {
        this.settings = settings;
        jsonCopies = new JsonCopies(settings);
        AvroTypes.trust();
        registry = new SchemaRegistryClient(settings.forRegistry());
        for (Topic<?> topic : Topic.ALL) {
            serdes.put(
                    topic,
                    settings.serdeClass()
                            .<Serde<? extends SpecificRecord>>map(name -> new NamedSerde(name, settings.forRegistry()))
                            .orElseGet(() -> new AvroSerde<>(topic.type(), registry)));
        }
    }

    public JsonCopies jsonCopies() {
        return jsonCopies;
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

    /** The changelog of the sites' state, by the name that Kafka Streams gives it. */
    public String siteState() {
        return settings.prefix() + "processor-site-state-changelog";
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

    /** Reads a value that this cluster encoded. */
    public <T extends SpecificRecord> T decode(Topic<T> topic, byte @Nullable [] value) {
        return decode(topic, new ConsumerRecord<>(name(topic), 0, 0, new byte[0], value));
    }

    /** Reads Avro or plain JSON. Throws what {@link #isPassing} tells apart. */
    public <T extends SpecificRecord> T decode(Topic<T> topic, ConsumerRecord<byte[], byte[]> record) {
        byte[] value = record.value();
        if (value == null || !JsonRecords.looksLikeJson(value)) {
            return deserialize(topic, record);
        }
        // Avro with its schema in a header, or the format of a user's serde, may start as JSON does.
        if (settings.serdeClass().isPresent() || record.headers().lastHeader(AvroSerde.SCHEMA_HEADER) != null) {
            try {
                return deserialize(topic, record);
            } catch (SerializationException e) {
                if (isPassing(e) || value[0] != '{') {
                    throw e;
                }
            }
        }
        return JsonRecords.parse(
                topic, value, record.timestamp() < 0 ? Instant.now() : Instant.ofEpochMilli(record.timestamp()));
    }

    private <T extends SpecificRecord> T deserialize(Topic<T> topic, ConsumerRecord<byte[], byte[]> raw) {
        Object record = raw.value() == null
                ? null
                : requireNonNull(serdes.get(topic)).deserializer().deserialize(name(topic), raw.headers(), raw.value());
        if (!topic.type().isInstance(record)) {
            throw new SerializationException("The value is " + (record == null ? "null" : "of another type")
                    + ". Send a " + topic.type().getSimpleName() + ".");
        }
        return topic.type().cast(record);
    }

    /** A failure and what led to it, outermost first. */
    public static Stream<Throwable> causesOf(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(20);
    }

    /** Whether a failure to decode lies with the registry or the network, and not with the record. */
    public static boolean isPassing(Throwable failure) {
        return causesOf(failure)
                .anyMatch(cause -> cause instanceof RetriableException
                        || cause instanceof SocketException
                        || cause instanceof SocketTimeoutException
                        || cause instanceof UnknownHostException
                        || cause instanceof SSLException);
    }

    /** A record's site, or a file's hash. */
    public static byte[] keyOf(SpecificRecord record) {
        return (record instanceof StoredAttachment file ? file.getSha256() : siteOf(record)).getBytes(UTF_8);
    }

    /** A record for its own topic, under its key. */
    public ProducerRecord<byte[], byte[]> toRecord(SpecificRecord record) {
        return new ProducerRecord<>(name(Topic.of(record)), keyOf(record), encode(record));
    }

    /** A record for its own topic as plain JSON, which needs no registry. */
    public ProducerRecord<byte[], byte[]> toJsonRecord(SpecificRecord record) {
        return new ProducerRecord<>(
                name(Topic.of(record)), keyOf(record), Json.text(record).getBytes(UTF_8));
    }

    /** Empty for a dead letter or a stored file, which belong to no site. */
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
