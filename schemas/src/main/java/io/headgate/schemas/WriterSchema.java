package io.headgate.schemas;

import io.headgate.schemas.internal.PlainRecords;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;

/** Reads what was written with one schema as a topic's own type. */
final class WriterSchema<T extends SpecificRecord> {
    private final Class<T> type;
    private final SchemaName name;
    private final GenericDatumReader<Object> reader;

    /** @throws SerializationException if nothing that this schema writes could be read */
    WriterSchema(Class<T> type, SchemaName name, Schema written) {
        this.type = type;
        this.name = name;
        Schema own = AvroTypes.schemaOf(type);
        // A union branch that cannot be read matters only to the records that use it.
        boolean resolves =
                SchemaCompatibility.checkReaderWriterCompatibility(own, written)
                        .getResult()
                        .getIncompatibilities()
                        .stream()
                        .allMatch(fault ->
                                fault.getType() == SchemaCompatibility.SchemaIncompatibilityType.MISSING_UNION_BRANCH);
        List<String> faults = faults(own, written);
        if (!faults.isEmpty()) {
            throw new SerializationException(
                    "Schema " + name + " (" + written.getFullName() + ") cannot be read as " + own.getName() + ": "
                            + String.join(", ", faults) + ". Check the topic and the producer's schema.");
        }
        reader = resolves
                ? new SpecificDatumReader<>(written, own, SpecificData.getForClass(type))
                : new GenericDatumReader<>(written, written, new GenericData());
    }

    private static List<String> faults(Schema own, Schema written) {
        if (written.getType() != Schema.Type.RECORD) {
            return List.of("it is not a record");
        }
        if (!written.getName().equals(own.getName())
                && Topic.ALL.stream().anyMatch(topic -> topic.schema().getName().equals(written.getName()))) {
            return List.of("it is another topic's record");
        }
        List<String> faults = new ArrayList<>();
        for (Schema.Field field : own.getFields()) {
            Optional<Schema.Field> theirs = written.getFields().stream()
                    .filter(candidate -> candidate.name().equalsIgnoreCase(field.name()))
                    .findFirst();
            if (theirs.isEmpty() && !field.hasDefaultValue()) {
                faults.add("it lacks a field (" + field.name() + ")");
            } else if (logicalTypes(field).findAny().isPresent()
                    && theirs.stream()
                            .flatMap(WriterSchema::logicalTypes)
                            .anyMatch(unit -> !unit.equals("timestamp-millis"))) {
                // Avro resolves microseconds to milliseconds without converting them.
                faults.add(field.name() + " is not timestamp-millis");
            }
        }
        return faults;
    }

    private static Stream<String> logicalTypes(Schema.Field field) {
        List<Schema> branches = field.schema().isUnion() ? field.schema().getTypes() : List.of(field.schema());
        return branches.stream().map(branch -> branch.getProp("logicalType")).filter(Objects::nonNull);
    }

    T read(byte[] bytes, int start) {
        BinaryDecoder decoder = DecoderFactory.get().binaryDecoder(bytes, start, bytes.length - start, null);
        Object record;
        try {
            record = reader.read(null, decoder);
            if (!decoder.isEnd()) {
                throw new IOException("bytes are left over");
            }
        } catch (IOException | RuntimeException | StackOverflowError e) {
            String cause = e instanceof EOFException ? "it ends too soon" : String.valueOf(e.getMessage());
            throw new SerializationException(
                    "The value does not match schema " + name + ": " + cause + ". Check the producer's serializer.", e);
        }
        return type.isInstance(record) ? type.cast(record) : PlainRecords.convert(type, record);
    }
}
