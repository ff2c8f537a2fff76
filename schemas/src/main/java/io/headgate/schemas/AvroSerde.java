package io.headgate.schemas;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Avro in Confluent's wire format: a zero byte, the schema's id in four bytes, then the binary encoding. A topic's
 * subject is its name followed by {@code -value}. It also reads records that name their schema in a header.
 *
 * <p>Any writer schema that resolves to the type's own can be read. So can one that has the same fields, but lets them
 * be null or has text for a symbol, as those of Kafka Connect and ksqlDB do.
 *
 * <p>A record that can never be read throws {@link SerializationException}. A registry that cannot answer now throws
 * {@link RegistryUnavailableException}, which says nothing about the record. Safe for use by several threads.
 */
public final class AvroSerde<T extends SpecificRecord> implements Serde<T> {
    /** The header in which Confluent's serializers may name a value's schema, in place of the value's first bytes. */
    public static final String SCHEMA_HEADER = "__value_schema_id";

    private final Class<T> type;
    private final Schema schema;
    private final SchemaRegistryClient registry;
    private final SpecificDatumWriter<T> writer;
    private final Map<Source, WriterSchema<T>> writerSchemas = new ConcurrentHashMap<>();

    /** Each context of a registry counts its own ids, and the topic's subject chooses the context. */
    private record Source(String topic, SchemaName name) {}

    public AvroSerde(Class<T> type, SchemaRegistryClient registry) {
        this.type = type;
        this.registry = registry;
        schema = AvroTypes.schemaOf(type);
        writer = new SpecificDatumWriter<>(schema, SpecificData.getForClass(type));
    }

    @Override
    public Serializer<T> serializer() {
        return this::encode;
    }

    @Override
    public Deserializer<T> deserializer() {
        return new Deserializer<>() {
            @Override
            public @Nullable T deserialize(String topic, byte @Nullable [] bytes) {
                return decode(topic, null, bytes);
            }

            @Override
            public @Nullable T deserialize(String topic, @Nullable Headers headers, byte @Nullable [] bytes) {
                return decode(topic, headers == null ? null : headers.lastHeader(SCHEMA_HEADER), bytes);
            }
        };
    }

    private byte @Nullable [] encode(String topic, @Nullable T record) {
        if (record == null) {
            return null;
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int id = registry.idOf(topic + "-value", schema);
        bytes.writeBytes(ByteBuffer.allocate(1 + Integer.BYTES)
                .put(SchemaName.BY_ID)
                .putInt(id)
                .array());
        try {
            BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(bytes, null);
            writer.write(record, encoder);
        } catch (IOException | RuntimeException e) {
            throw new SerializationException("Cannot write this " + schema.getName() + ": " + e.getMessage(), e);
        }
        return bytes.toByteArray();
    }

    private @Nullable T decode(String topic, @Nullable Header header, byte @Nullable [] bytes) {
        if (bytes == null) {
            return null;
        }
        ByteBuffer value = ByteBuffer.wrap(bytes);
        SchemaName name =
                SchemaName.read(header == null || header.value() == null ? value : ByteBuffer.wrap(header.value()));
        Source source = new Source(topic, name);
        WriterSchema<T> written = writerSchemas.get(source);
        if (written == null) {
            // Not computeIfAbsent: a slow registry must not hold up the schemas that are known.
            written = new WriterSchema<>(type, name, registry.schemaOf(name, topic + "-value"));
            writerSchemas.put(source, written);
        }
        return written.read(bytes, value.position());
    }
}
