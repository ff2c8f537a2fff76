package io.headgate.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URLEncoder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;

/**
 * A caching client for the REST API of Confluent's Schema Registry. Safe for use by several threads.
 *
 * <p>It takes the settings of Confluent's own serializers: {@code schema.registry.url} (one or more, with commas),
 * {@code basic.auth.user.info} or {@code bearer.auth.token}, {@code schema.registry.ssl.truststore.*} and
 * {@code keystore.*}, {@code auto.register.schemas}, {@code max.retries}, {@code retries.wait.ms} and
 * {@code http.read.timeout.ms}.
 */
public final class SchemaRegistryClient {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int SCHEMA_NOT_FOUND = 40403;

    /** What Avro's compiler adds to every string. With it, a schema would differ from the .avsc file that was registered. */
    private static final String JAVA_STRING = "{\"type\":\"string\",\"avro.java.string\":\"String\"}";

    private final RegistryConnection connection;
    private final boolean autoRegister;
    private final Map<Subject, Integer> ids = new ConcurrentHashMap<>();
    private final Map<Integer, Schema> schemas = new ConcurrentHashMap<>();

    private record Subject(String name, Schema schema) {}

    public SchemaRegistryClient(Map<String, String> settings) {
        connection = new RegistryConnection(settings);
        autoRegister = Boolean.parseBoolean(
                settings.getOrDefault("auto.register.schemas", "true").strip());
    }

    /** The id of a schema under a subject. It is registered there first, unless that is turned off. */
    public int idOf(String subject, Schema schema) {
        Subject key = new Subject(subject, schema);
        Integer known = ids.get(key);
        if (known != null) {
            return known;
        }
        String path = "/subjects/" + URLEncoder.encode(subject, UTF_8).replace("+", "%20");
        String body = JSON.createObjectNode()
                .put("schema", schema.toString().replace(JAVA_STRING, "\"string\""))
                .toString();
        RegistryConnection.Reply reply = connection.send(autoRegister ? path + "/versions" : path, body);
        JsonNode answer = parse(reply);
        if (reply.status() != 200 || !answer.path("id").isInt()) {
            String remedy = autoRegister
                    ? "Use another topic prefix, or make the subject's schemas compatible."
                    : "Register " + schema.getName() + ".avsc under it, or turn auto.register.schemas on.";
            throw new SerializationException(
                    "The registry has no id for " + schema.getName() + " under subject " + subject + " (HTTP "
                            + reply.status() + ": " + answer.path("message").asText() + "). " + remedy);
        }
        int id = answer.path("id").intValue();
        ids.put(key, id);
        schemas.putIfAbsent(id, schema);
        return id;
    }

    public Schema schemaOf(int id) {
        Schema known = schemas.get(id);
        if (known != null) {
            return known;
        }
        RegistryConnection.Reply reply = connection.send("/schemas/ids/" + id, null);
        JsonNode answer = parse(reply);
        // Any other 404 comes from a proxy or a wrong address, and proves nothing about the record.
        if (answer.path("error_code").asInt() == SCHEMA_NOT_FOUND) {
            throw new SerializationException(
                    "The registry has no schema " + id + ". Point the producer at the same registry.");
        }
        if (reply.status() != 200 || !answer.path("schema").isTextual()) {
            throw connection.unavailable(
                    "it answered HTTP " + reply.status() + " without a schema. Check its address.");
        }
        try {
            if (!answer.path("schemaType").asText("AVRO").equals("AVRO")
                    || !answer.path("references").isEmpty()) {
                throw new AvroRuntimeException("it has another type, or references");
            }
            Schema schema = new Schema.Parser()
                    .setValidateDefaults(false)
                    .parse(answer.path("schema").asText());
            schemas.put(id, schema);
            return schema;
        } catch (RuntimeException e) {
            throw new SerializationException(
                    "Schema " + id + " is not self-contained Avro: " + e.getMessage() + ". Send Avro.", e);
        }
    }

    private JsonNode parse(RegistryConnection.Reply reply) {
        try {
            return JSON.readTree(reply.body());
        } catch (JsonProcessingException e) {
            throw connection.unavailable("it answered HTTP " + reply.status() + " without JSON. Check its address.");
        }
    }
}
