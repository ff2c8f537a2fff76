package io.headgate.app.kafka;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** JSON for people and scripts: times as ISO 8601, bytes as Base64, and none of Avro's union wrappers. */
public final class Json {
    private static final ObjectMapper MAPPER = new ObjectMapper().disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);

    private Json() {}

    /** For a browser: records may lie anywhere in maps and lists, and a number that is not finite is null. */
    public static String text(Object value) {
        return MAPPER.valueToTree(plain(value, true)).toString();
    }

    public static void println(PrintWriter out, Object value) {
        try {
            MAPPER.writeValue(out, value instanceof SpecificRecord ? plain(value, false) : value);
            out.println();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static @Nullable Object plain(@Nullable Object value, boolean finite) {
        if (value instanceof Map<?, ?> map) {
            Map<Object, @Nullable Object> entries = new LinkedHashMap<>();
            map.forEach((key, entry) -> entries.put(key, plain(entry, finite)));
            return entries;
        }
        if (value instanceof double[] numbers) {
            return plain(Arrays.stream(numbers).boxed().toList(), finite);
        }
        if (finite && value instanceof Double number && !Double.isFinite(number)) {
            return null;
        }
        if (value instanceof SpecificRecord record) {
            Map<String, @Nullable Object> fields = new LinkedHashMap<>();
            record.getSchema()
                    .getFields()
                    .forEach(field -> fields.put(field.name(), plain(record.get(field.pos()), finite)));
            return fields;
        }
        if (value instanceof List<?> list) {
            return list.stream().map(item -> plain(item, finite)).toList();
        }
        return value instanceof Instant ? value.toString() : value;
    }
}
