package io.headgate.schemas.internal;

import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericEnumSymbol;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * Makes a topic's record from values that were not written with its schema: parsed JSON, or the Avro of Kafka Connect
 * and ksqlDB, in which every field may be null and a word stands for a symbol. Names and words match in any case.
 */
public final class PlainRecords {
    /** From 1973 to the year 5138. A count of seconds or of microseconds falls outside, and is not mistaken. */
    private static final double LEAST_MILLIS = 1e11;

    private static final double MOST_MILLIS = 1e14;
    private static final Pattern NUMBER = Pattern.compile("[+-]?\\d{1,40}(\\.\\d{1,40})?([eE][+-]?\\d{1,2})?");
    private static final int LONGEST_QUOTE = 60;

    private final SpecificData model;

    private PlainRecords(SpecificData model) {
        this.model = model;
    }

    /**
     * Reads the fields as a record of this type.
     *
     * @param fields a map by name, or a generic record
     * @throws SerializationException with the field's name, the cause and the remedy
     */
    public static <T extends SpecificRecord> T convert(Class<T> type, Object fields) {
        SpecificData model = SpecificData.getForClass(type);
        return type.cast(new PlainRecords(model).record(model.getSchema(type), fields, ""));
    }

    private Object record(Schema schema, Object value, String place) {
        Map<String, @Nullable Object> given = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        if (value instanceof GenericRecord generic) {
            generic.getSchema().getFields().forEach(field -> given.put(field.name(), generic.get(field.pos())));
        } else if (value instanceof Map<?, ?> map) {
            map.forEach((name, entry) -> given.put(name.toString(), entry));
        } else {
            throw refusal(place, value, "an object");
        }
        SpecificRecord record = (SpecificRecord) model.newRecord(null, schema);
        for (Schema.Field field : schema.getFields()) {
            String name = place.isEmpty() ? field.name() : place + "." + field.name();
            Object entry = given.get(field.name());
            if (entry == null && !field.hasDefaultValue()) {
                throw new SerializationException("The field \"" + name + "\" is "
                        + (given.containsKey(field.name()) ? "null" : "missing") + ". Give it a value.");
            }
            record.put(
                    field.pos(),
                    entry == null
                            ? model.deepCopy(field.schema(), model.getDefaultValue(field))
                            : value(field.schema(), entry, name));
        }
        return record;
    }

    private Object value(Schema schema, Object value, String place) {
        return switch (schema.getType()) {
            // Every union of a topic's record is of null and one type.
            case UNION -> value(schema.getTypes().get(1), value, place);
            case RECORD -> record(schema, value, place);
            case ARRAY -> list(schema.getElementType(), value, place);
            case MAP -> map(schema.getValueType(), value, place);
            case BYTES -> bytes(value, place);
            case ENUM -> symbol(schema, value, place);
            case STRING -> text(value, place);
            case DOUBLE -> number(value, place);
            case INT -> Math.toIntExact(whole(value, place, Integer.MAX_VALUE));
            case LONG -> schema.getLogicalType() == null ? whole(value, place, 1L << 53) : time(value, place);
            case BOOLEAN -> require(Boolean.class, value, place, "true or false");
            default -> throw refusal(place, value, "Avro with the topic's own schema");
        };
    }

    private List<Object> list(Schema element, Object value, String place) {
        List<Object> items = new ArrayList<>();
        for (Object item : require(Collection.class, value, place, "a list in square brackets")) {
            String name = place + "[" + items.size() + "]";
            if (item == null) {
                throw new SerializationException("The field \"" + name + "\" is null. Give it a value.");
            }
            items.add(value(element, item, name));
        }
        return items;
    }

    private Map<String, Object> map(Schema element, Object value, String place) {
        Map<?, ?> given = require(Map.class, value, place, "an object");
        Map<String, Object> entries = new TreeMap<>();
        given.forEach((key, entry) -> {
            String name = place + "." + key;
            if (entry == null) {
                throw new SerializationException("The field \"" + name + "\" is null. Give it a value.");
            }
            entries.put(key.toString(), value(element, entry, name));
        });
        return entries;
    }

    private static ByteBuffer bytes(Object value, String place) {
        if (value instanceof ByteBuffer bytes) {
            return bytes;
        }
        try {
            return ByteBuffer.wrap(Base64.getDecoder()
                    .decode(require(CharSequence.class, value, place, "Base64 in quotes")
                            .toString()));
        } catch (IllegalArgumentException e) {
            throw refusal(place, value, "Base64 on one line");
        }
    }

    private Object symbol(Schema schema, Object value, String place) {
        String word = value.toString().strip().toUpperCase(Locale.ROOT).replace('-', '_');
        if (schema.hasEnumSymbol(word)) {
            return model.createEnum(word, schema);
        }
        if (value instanceof GenericEnumSymbol) {
            return model.createEnum(schema.getEnumDefault(), schema);
        }
        List<String> words = schema.getEnumSymbols().stream()
                .filter(symbol -> !symbol.equals("UNKNOWN"))
                .toList();
        throw refusal(place, value, "one of " + String.join(", ", words));
    }

    /** An id may be sent as a whole number. */
    private static String text(Object value, String place) {
        if (value instanceof CharSequence
                || value instanceof GenericEnumSymbol
                || value instanceof Integer
                || value instanceof Long) {
            return value.toString();
        }
        throw refusal(place, value, "text in quotes");
    }

    /** A run status may be sent as true or false. */
    private static double number(Object value, String place) {
        if (value instanceof Number number) {
            return number.doubleValue();
        }
        if (value instanceof Boolean truth && place.equals("value")) {
            return truth ? 1 : 0;
        }
        if (value instanceof CharSequence text && NUMBER.matcher(text).matches()) {
            return Double.parseDouble(text.toString());
        }
        throw refusal(place, value, "a number, with a point for decimals");
    }

    private static long whole(Object value, String place, long largest) {
        double number = number(value, place);
        if (number != Math.rint(number) || Math.abs(number) > (double) largest) {
            throw refusal(place, value, "a whole number up to " + largest);
        }
        return (long) number;
    }

    private static Instant time(Object value, String place) {
        String wanted = "a time with its offset from UTC, such as 2026-03-01T14:00:00Z or 2026-03-01T15:00+01:00,"
                + " or milliseconds since 1970";
        if (value instanceof Number number) {
            if (!(number.doubleValue() >= LEAST_MILLIS && number.doubleValue() <= MOST_MILLIS)) {
                throw refusal(place, value, wanted);
            }
            return Instant.ofEpochMilli(number.longValue());
        }
        try {
            // Databases write a space for the T, and strftime leaves the colon out of the offset.
            String iso = value.toString()
                    .strip()
                    .replaceFirst("^(.{10}) ", "$1T")
                    .replaceFirst(" ?([+-]\\d\\d):?(\\d\\d)$", "$1:$2");
            return Instant.ofEpochMilli(OffsetDateTime.parse(iso).toInstant().toEpochMilli());
        } catch (DateTimeException | ArithmeticException e) {
            throw refusal(place, value, wanted);
        }
    }

    private static <V> V require(Class<V> type, Object value, String place, String wanted) {
        if (!type.isInstance(value)) {
            throw refusal(place, value, wanted);
        }
        return type.cast(value);
    }

    private static SerializationException refusal(String place, Object value, String wanted) {
        return new SerializationException("The field \"" + place + "\" is " + shown(value) + ". Give " + wanted + ".");
    }

    private static String shown(Object value) {
        if (value instanceof Collection) {
            return "a list";
        }
        if (value instanceof Map || value instanceof GenericRecord) {
            return "an object";
        }
        String text = value.toString().replaceAll("\\p{Cc}", "?");
        String cut = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
        return value instanceof CharSequence ? '"' + cut + '"' : cut;
    }
}
