package io.headgate.app.kafka;

import static io.headgate.solvers.Wording.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Topic;
import io.headgate.schemas.internal.PlainRecords;
import io.headgate.solvers.Wording;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/** Plain JSON as a topic's record: its field names, ISO 8601 times, and words for symbols. */
public final class JsonRecords {
    /** A forecast's members, in Kafka Connect's envelope, are four deep, and its schema there is seven. */
    private static final int MAX_DEPTH = 16;

    /** Twice the numbers that a forecast may have. */
    private static final int MAX_TOKENS = 200_000;

    private static final ObjectMapper MAPPER = new ObjectMapper(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_DEPTH)
                            .maxTokenCount(MAX_TOKENS)
                            .build())
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                    // Python writes NaN for a gap. The site judges such a value as it does in Avro.
                    .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                    .build())
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    private static final byte BYTE_ORDER_MARK = (byte) 0xEF;

    private JsonRecords() {}

    static boolean looksLikeJson(byte[] value) {
        for (byte next : value) {
            if (next != ' ' && next != '\n' && next != '\r' && next != '\t') {
                return next == '{' || next == '[' || next == BYTE_ORDER_MARK;
            }
        }
        return false;
    }

    static <T extends SpecificRecord> T parse(Topic<T> topic, byte[] value, Instant sentAt) {
        Object parsed;
        try {
            parsed = MAPPER.readValue(new String(value, UTF_8).replaceFirst("^\uFEFF", ""), Object.class);
        } catch (StreamConstraintsException e) {
            throw new SerializationException("The JSON is too large: it may be " + MAX_DEPTH + " levels deep and hold "
                    + MAX_TOKENS + " values. Send one record in a value.");
        } catch (JsonProcessingException e) {
            throw new SerializationException(describe(e));
        }
        // Kafka Connect's JsonConverter wraps each value with its schema, unless told not to.
        if (parsed instanceof Map<?, ?> envelope && envelope.keySet().equals(Set.of("schema", "payload"))) {
            parsed = envelope.get("payload");
        }
        if (!(parsed instanceof Map<?, ?> fields)) {
            throw new SerializationException(
                    "The JSON is not an object. Send one record in a value, in curly brackets.");
        }
        return of(topic, fields, sentAt);
    }

    /** Where and why JSON could not be parsed, with the remedy. */
    public static String describe(JsonProcessingException failure) {
        String field = failure.getProcessor() instanceof JsonParser parser
                ? parser.getParsingContext().pathAsPointer().toString()
                : "";
        String cause = failure.getOriginalMessage()
                .replaceAll("(?s) \\((start marker|for \\w+ starting) at.*| \\(bound as.*|\\p{Cc}", "");
        return "This is not valid JSON" + (field.isEmpty() ? "" : " at " + quote(field.substring(1))) + ": " + cause
                + ". Check its quotes, commas and brackets.";
    }

    /**
     * Makes a record of parsed JSON. A reading is good unless it says otherwise, and {@code issuedAt} is {@code sentAt}
     * unless it is given. A field that the record lacks is passed over, unless it looks like a misspelling.
     *
     * @throws SerializationException with the field's name, the cause and the remedy
     */
    public static <T extends SpecificRecord> T of(Topic<T> topic, Map<?, ?> fields, Instant sentAt) {
        Map<String, @Nullable Object> given = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        fields.forEach((name, value) -> {
            if (given.containsKey(name.toString())) {
                throw new SerializationException("The field " + quote(name.toString()) + " is there twice. Keep one.");
            }
            given.put(name.toString(), value);
        });
        refuseMisspellings(topic.schema(), given);
        given.putIfAbsent("issuedAt", sentAt.toString());
        given.putIfAbsent("commandId", "");
        given.putIfAbsent("quality", Quality.GOOD.name());
        if (topic.equals(Topic.SENSOR_READINGS)
                && !"good".equalsIgnoreCase(String.valueOf(given.get("quality")).strip())) {
            given.putIfAbsent("value", Double.NaN);
        }
        return PlainRecords.convert(topic.type(), given);
    }

    /** Passing over "qualty" would turn a bad reading into a good one. */
    private static void refuseMisspellings(Schema schema, Map<String, @Nullable Object> given) {
        for (Schema.Field field : schema.getFields()) {
            if (!given.containsKey(field.name())) {
                for (String name : given.keySet()) {
                    if (schema.getField(name) == null && Wording.isMisspelling(name, field.name())) {
                        throw new SerializationException(
                                "There is no field " + quote(name) + ". Did you mean " + quote(field.name()) + "?");
                    }
                }
            }
        }
    }
}
