package io.headgate.app.released;

import io.headgate.schemas.Topic;
import java.util.stream.Collectors;
import org.apache.avro.Schema;

/** Lists each topic's record, field by field. Avro's own test of compatibility lets an optional field or a unit go. */
final class TopicSchemas {
    static final String FILE = "topic-schemas.txt";

    private TopicSchemas() {}

    static Listing today() {
        Listing listing = new Listing();
        for (Topic<?> topic : Topic.ALL) {
            listing.add(
                    "topic " + Topic.DEFAULT_PREFIX + topic.suffix(), "carries " + describe(topic.schema(), listing));
        }
        return listing;
    }

    /** Returns the name of the type, and adds the records and enums in it to the listing. */
    private static String describe(Schema schema, Listing listing) {
        String name = schema.getFullName();
        return switch (schema.getType()) {
            case RECORD -> {
                schema.getFields().forEach(field -> describe(name, field, listing));
                yield name;
            }
            case ENUM -> {
                schema.getEnumSymbols().forEach(symbol -> listing.add(name, "symbol " + symbol));
                listing.add(name, "an unknown symbol reads as " + schema.getEnumDefault());
                yield name;
            }
            case ARRAY -> "array of " + describe(schema.getElementType(), listing);
            case MAP -> "map of " + describe(schema.getValueType(), listing);
            case UNION ->
                schema.getTypes().stream()
                        .map(branch -> describe(branch, listing))
                        .collect(Collectors.joining(" or ", "(", ")"));
            default ->
                schema.getLogicalType() == null ? name : schema.getLogicalType().getName();
        };
    }

    private static void describe(String record, Schema.Field field, Listing listing) {
        String name = field.name();
        listing.add(record, name + " is field " + field.pos() + ", " + describe(field.schema(), listing));
        if (field.getProp("unit") != null) {
            listing.add(record, name + " has the unit " + field.getProp("unit"));
        }
        if (field.hasDefaultValue()) {
            Object value = field.defaultVal();
            listing.add(record, name + " defaults to " + (value == Schema.NULL_VALUE ? "null" : "\"" + value + "\""));
        } else {
            listing.require(record, name);
        }
    }
}
