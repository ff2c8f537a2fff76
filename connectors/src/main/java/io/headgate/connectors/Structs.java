package io.headgate.connectors;

import io.headgate.schemas.AvroTypes;
import java.time.Instant;
import java.util.Date;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;

/** Readings and set-points as Connect's structs, so that its transformations work on them. An enum is its symbol. */
final class Structs {
    private static final Map<Class<?>, Schema> SCHEMAS = new ConcurrentHashMap<>();

    static {
        AvroTypes.trust();
    }

    private Structs() {}

    static Struct of(SpecificRecord record) {
        Struct struct = new Struct(SCHEMAS.computeIfAbsent(record.getClass(), type -> schemaOf(record)));
        record.getSchema().getFields().forEach(field -> {
            Object value = record.get(field.pos());
            struct.put(
                    field.name(),
                    value instanceof Instant time
                            ? Date.from(time)
                            : value instanceof Number ? value : value.toString());
        });
        return struct;
    }

    private static Schema schemaOf(SpecificRecord record) {
        SchemaBuilder schema = SchemaBuilder.struct().name(record.getSchema().getFullName());
        record.getSchema()
                .getFields()
                .forEach(field -> schema.field(
                        field.name(),
                        switch (field.schema().getType()) {
                            case DOUBLE -> Schema.FLOAT64_SCHEMA;
                            case LONG ->
                                field.schema().getLogicalType() == null ? Schema.INT64_SCHEMA : Timestamp.SCHEMA;
                            default -> Schema.STRING_SCHEMA;
                        }));
        return schema.build();
    }

    /** A symbol that is not known becomes its enum's default, which is the cautious one. */
    static <T extends SpecificRecord> T toRecord(Struct struct, Class<T> type) {
        SpecificData data = SpecificData.getForClass(type);
        T record = type.cast(data.newRecord(null, AvroTypes.schemaOf(type)));
        record.getSchema().getFields().forEach(field -> {
            Object value = struct.get(field.name());
            String otherwise = field.schema().getType().getName().equals("enum")
                    ? field.schema().getEnumDefault()
                    : null;
            record.put(
                    field.pos(),
                    otherwise != null
                            ? data.createEnum(
                                    field.schema().hasEnumSymbol(value.toString()) ? value.toString() : otherwise,
                                    field.schema())
                            : value instanceof Date date ? date.toInstant() : value);
        });
        return record;
    }
}
