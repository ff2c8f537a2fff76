package io.headgate.schemas;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;

/**
 * Fetches writers' schemas, and tells a schema that cannot be had from a registry that cannot be used. Registries differ
 * in how they refuse an unknown or a forbidden id, so the test is whether a request that worked before still works.
 */
final class SchemaLookup {
    private static final int SCHEMA_NOT_FOUND = 40403;
    private static final int MAX_REFERENCES = 100;

    /** A server's error may pass, so a schema is given up only after failing this often while others are served. */
    private static final int SERVER_ERRORS = 5;

    /** A flood of records with one bad id costs one lookup in this time. */
    private static final Duration REFUSAL_STANDS = Duration.ofSeconds(5);

    private static final int MAX_REMEMBERED = 1_000;

    private final RegistryConnection connection;
    private final Map<String, Integer> serverErrors = new ConcurrentHashMap<>();
    private final Map<String, Refusal> refusals = new ConcurrentHashMap<>();

    private record Refusal(String message, Instant until) {}

    SchemaLookup(RegistryConnection connection) {
        this.connection = connection;
    }

    /** The subject, which may be empty, chooses the context in which an id is looked up. */
    Schema fetch(SchemaName name, String subject) {
        String path = name.path() + (subject.isEmpty() ? "" : "?subject=" + RegistryConnection.escaped(subject));
        Refusal refusal = refusals.get(path);
        if (refusal != null && refusal.until().isAfter(Instant.now())) {
            throw new SerializationException(refusal.message());
        }
        try {
            RegistryConnection.Reply reply = connection.send(path, null);
            // Some registries serve an id only under a subject that has it, and a producer may use any subject.
            if (!subject.isEmpty() && (reply.status() == 403 || reply.status() == 404)) {
                reply = connection.send(name.path(), null);
            }
            Schema.Parser parser = new Schema.Parser().setValidateDefaults(false);
            return parse(name, answer(name, name.path(), reply), parser, new HashSet<>());
        } catch (SerializationException e) {
            if (refusals.size() >= MAX_REMEMBERED) {
                refusals.clear();
                serverErrors.clear();
            }
            refusals.put(
                    path,
                    new Refusal(String.valueOf(e.getMessage()), Instant.now().plus(REFUSAL_STANDS)));
            throw e;
        }
    }

    private JsonNode answer(SchemaName name, String path, RegistryConnection.Reply reply) {
        JsonNode answer = reply.json();
        if (reply.status() == 200 && answer.path("schema").isTextual()) {
            serverErrors.remove(path);
            return answer;
        }
        // Any other 404 may come from a proxy or a wrong address, and proves nothing about the record.
        if (answer.path("error_code").asInt() == SCHEMA_NOT_FOUND) {
            throw new SerializationException(
                    "The registry has no schema " + name + ". Point the producer at the same registry.");
        }
        boolean aboutTheSchema = reply.status() >= 400 && !Set.of(401, 408, 429).contains(reply.status());
        if (!aboutTheSchema || !connection.servesWhatItServedBefore()) {
            serverErrors.clear();
            throw connection.unavailable(reply);
        }
        if (reply.status() >= 500 && serverErrors.merge(path, 1, Integer::sum) < SERVER_ERRORS) {
            throw connection.unavailable(reply);
        }
        throw new SerializationException("The registry serves other schemas, but answers HTTP " + reply.status()
                + " for schema " + name + " at " + path + ". Point the producer at the same registry, and let"
                + " Headgate read the producer's subject.");
    }

    /** The parser learns each referenced schema before the one that uses it. */
    private Schema parse(SchemaName name, JsonNode answer, Schema.Parser parser, Set<String> fetched) {
        String type = answer.path("schemaType").asText("AVRO");
        if (!type.equals("AVRO")) {
            throw new SerializationException(
                    "Schema " + name + " is " + type + ". Send Avro, or JSON with no schema id.");
        }
        for (JsonNode reference : answer.path("references")) {
            String path = "/subjects/"
                    + RegistryConnection.escaped(reference.path("subject").asText()) + "/versions/"
                    + reference.path("version").asInt();
            if (fetched.size() == MAX_REFERENCES) {
                throw new SerializationException(
                        "Schema " + name + " refers to over " + MAX_REFERENCES + " others. Register it in one piece.");
            }
            if (fetched.add(path)) {
                parse(name, answer(name, path, connection.send(path, null)), parser, fetched);
            }
        }
        try {
            return parser.parse(answer.path("schema").asText());
        } catch (RuntimeException e) {
            throw new SerializationException(
                    "Schema " + name + " is not valid Avro: " + e.getMessage() + ". Correct it.", e);
        }
    }
}
