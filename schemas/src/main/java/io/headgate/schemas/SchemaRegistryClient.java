package io.headgate.schemas;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;

/**
 * A caching client for the REST API of Confluent's Schema Registry. Safe for use by several threads.
 *
 * <p>It takes the settings of Confluent's own serializers: {@code schema.registry.url} (one or more, with commas),
 * {@code basic.auth.user.info} or {@code bearer.auth.token}, {@code schema.registry.ssl.truststore.*} and
 * {@code keystore.*}, {@code auto.register.schemas}, {@code max.retries}, {@code retries.wait.ms} and
 * {@code http.read.timeout.ms}. With {@code cache.folder}, it keeps its answers there and uses them while the registry
 * is away.
 */
public final class SchemaRegistryClient {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** What Avro's compiler adds to every string. With it, a schema would differ from the .avsc file that was registered. */
    private static final String JAVA_STRING = "{\"type\":\"string\",\"avro.java.string\":\"String\"}";

    private final RegistryConnection connection;
    private final boolean autoRegister;
    private final Map<Subject, Integer> ids = new ConcurrentHashMap<>();
    private final Map<Named, Schema> schemas = new ConcurrentHashMap<>();
    private final SchemaLookup lookup;

    /** The subject is empty for a schema that is asked for by its id alone. */
    private record Named(SchemaName name, String subject) {}

    private record Subject(String name, Schema schema) {}

    public SchemaRegistryClient(Map<String, String> settings) {
        connection = new RegistryConnection(settings);
        lookup = new SchemaLookup(connection);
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
        String path = "/subjects/" + RegistryConnection.escaped(subject);
        String body = JSON.createObjectNode()
                .put("schema", schema.toString().replace(JAVA_STRING, "\"string\""))
                .toString();
        RegistryConnection.Reply reply = connection.send(autoRegister ? path + "/versions" : path, body);
        JsonNode answer = reply.json();
        if (reply.mayPass() || reply.status() == 401 || reply.status() == 403 || !answer.isObject()) {
            throw connection.unavailable(reply);
        }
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
        schemas.putIfAbsent(new Named(SchemaName.ofId(id), subject), schema);
        schemas.putIfAbsent(new Named(SchemaName.ofId(id), ""), schema);
        return id;
    }

    public Schema schemaOf(int id) {
        return schemaOf(SchemaName.ofId(id), "");
    }

    Schema schemaOf(SchemaName name, String subject) {
        Named key = new Named(name, subject);
        Schema schema = schemas.get(key);
        if (schema == null) {
            schema = lookup.fetch(name, subject);
            schemas.put(key, schema);
        }
        return schema;
    }
}
