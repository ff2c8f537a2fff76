package io.headgate.schemas;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Avro in Confluent's wire format: a zero byte, the schema's id in four bytes, then the binary encoding. A topic's
 * subject is its name followed by {@code -value}. Any writer schema that resolves to the type's own can be read.
 *
 * <p>A record that can never be read throws {@link SerializationException}. A registry that cannot answer now throws
 * {@link RegistryUnavailableException}, which says nothing about the record. Safe for use by several threads.
 */
public final class AvroSerde<T extends SpecificRecord> implements Serde<T> {
    private static final byte MAGIC = 0;
    private static final int HEADER_BYTES = 5;

    private final Class<T> type;
    private final Schema schema;
    private final SchemaRegistryClient registry;
    private final SpecificDatumWriter<T> writer;
    private final Map<Integer, SpecificDatumReader<T>> readers = new ConcurrentHashMap<>();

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
        return (topic, bytes) -> decode(bytes);
    }

    private byte @Nullable [] encode(String topic, @Nullable T record) {
        if (record == null) {
            return null;
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int id = registry.idOf(topic + "-value", schema);
        bytes.writeBytes(ByteBuffer.allocate(HEADER_BYTES).put(MAGIC).putInt(id).array());
        try {
            BinaryEncoder encoder = EncoderFactory.get().directBinaryEncoder(bytes, null);
            writer.write(record, encoder);
        } catch (IOException | RuntimeException e) {
            throw new SerializationException("Cannot write this " + schema.getName() + ": " + e.getMessage(), e);
        }
        return bytes.toByteArray();
    }

    private @Nullable T decode(byte @Nullable [] bytes) {
        if (bytes == null) {
            return null;
        }
        if (bytes.length < HEADER_BYTES || bytes[0] != MAGIC) {
            throw new SerializationException(
                    "The value is not in Confluent's wire format, which starts with a zero byte"
                            + " and a schema id. Send Avro through a schema registry serializer.");
        }
        int id = ByteBuffer.wrap(bytes).getInt(1);
        SpecificDatumReader<T> reader = readers.get(id);
        if (reader == null) {
            // Not computeIfAbsent: a slow registry must not hold up the ids that are known.
            reader = readerFor(id);
            readers.put(id, reader);
        }
        BinaryDecoder decoder =
                DecoderFactory.get().binaryDecoder(bytes, HEADER_BYTES, bytes.length - HEADER_BYTES, null);
        try {
            T record = reader.read(null, decoder);
            if (!decoder.isEnd()) {
                throw new IOException("bytes are left over");
            }
            return type.cast(record);
        } catch (IOException | RuntimeException | StackOverflowError e) {
            String cause = e instanceof EOFException ? "it ends too soon" : String.valueOf(e.getMessage());
            throw new SerializationException(
                    "The value does not match schema " + id + ": " + cause + ". Check the producer's serializer.", e);
        }
    }

    private SpecificDatumReader<T> readerFor(int id) {
        Schema written = registry.schemaOf(id);
        SchemaCompatibility.SchemaCompatibilityResult result = SchemaCompatibility.checkReaderWriterCompatibility(
                        schema, written)
                .getResult();
        // A union branch that cannot be read matters only to the records that use it.
        List<String> faults = result.getIncompatibilities().stream()
                .filter(fault -> fault.getType() != SchemaCompatibility.SchemaIncompatibilityType.MISSING_UNION_BRANCH)
                .map(fault -> fault.getType() + " (" + fault.getMessage() + ")")
                .collect(Collectors.toCollection(ArrayList::new));
        if (faults.isEmpty()) {
            written.getFields().stream()
                    .filter(this::hasOtherTimeUnit)
                    .forEach(field -> faults.add(field.name() + " is not timestamp-millis"));
        }
        if (!faults.isEmpty()) {
            throw new SerializationException(
                    "Schema " + id + " (" + written.getFullName() + ") cannot be read as " + schema.getName() + ": "
                            + String.join(", ", faults) + ". Check the topic and the producer's schema.");
        }
        return new SpecificDatumReader<>(written, schema, SpecificData.getForClass(type));
    }

    /** Avro resolves microseconds to milliseconds without converting them. */
    private boolean hasOtherTimeUnit(Schema.Field written) {
        Schema.Field own = schema.getField(written.name());
        return own != null
                && logicalTypes(own).findAny().isPresent()
                && logicalTypes(written).anyMatch(name -> !name.equals("timestamp-millis"));
    }

    private static Stream<String> logicalTypes(Schema.Field field) {
        List<Schema> branches = field.schema().isUnion() ? field.schema().getTypes() : List.of(field.schema());
        return branches.stream().map(branch -> branch.getProp("logicalType")).filter(Objects::nonNull);
    }
}
