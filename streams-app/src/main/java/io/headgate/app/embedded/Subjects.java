package io.headgate.app.embedded;

import io.headgate.app.embedded.SchemaLog.Registration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;

/**
 * The embedded registry's rules. A subject's versions must all be able to read each other (Confluent's
 * FULL_TRANSITIVE), because producers and Headgate are upgraded in either order.
 */
final class Subjects {
    private static final int MAX_REGISTRATIONS = 5_000;

    private final Consumer<Registration> log;
    private final Map<String, List<Registration>> bySubject = new TreeMap<>();
    private final Map<Integer, Schema> byId = new HashMap<>();
    private int count;

    /** A refusal, with the status and error code that Confluent's registry would give. */
    static final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final int code;

        Refusal(int code, String message) {
            super(message);
            this.code = code;
        }

        int status() {
            return code < 1_000 ? code : code / 100;
        }
    }

    Subjects(List<Registration> stored, Consumer<Registration> log) {
        this.log = log;
        stored.forEach(this::remember);
    }

    private void remember(Registration registration) {
        bySubject
                .computeIfAbsent(registration.subject(), subject -> new ArrayList<>())
                .add(registration);
        byId.computeIfAbsent(registration.id(), id -> parse(registration.schema()));
        count++;
    }

    static Schema parse(String text) {
        try {
            return new Schema.Parser().parse(text);
        } catch (RuntimeException e) {
            throw new Refusal(42201, "This is not a valid Avro schema: " + e.getMessage());
        }
    }

    synchronized Registration register(String subject, Schema schema) {
        Optional<Registration> known = find(subject, schema);
        if (known.isPresent()) {
            return known.get();
        }
        List<String> conflicts = conflicts(subject, schema);
        if (!conflicts.isEmpty()) {
            throw new Refusal(
                    409,
                    "The schema is incompatible with subject " + subject + ": " + String.join("; ", conflicts)
                            + ". Give added fields a default, and keep the existing ones.");
        }
        if (count >= MAX_REGISTRATIONS) {
            throw new Refusal(
                    422,
                    "The embedded registry holds at most " + MAX_REGISTRATIONS + " versions. Use a full registry.");
        }
        int id = byId.entrySet().stream()
                .filter(entry -> entry.getValue().equals(schema))
                .mapToInt(Map.Entry::getKey)
                .min()
                .orElse(byId.size() + 1);
        Registration registration = new Registration(
                subject, bySubject.getOrDefault(subject, List.of()).size() + 1, id, schema.toString());
        log.accept(registration);
        remember(registration);
        return registration;
    }

    synchronized Optional<Registration> find(String subject, Schema schema) {
        return bySubject.getOrDefault(subject, List.of()).stream()
                .filter(version -> schema.equals(byId.get(version.id())))
                .findFirst();
    }

    synchronized List<String> conflicts(String subject, Schema schema) {
        return bySubject.getOrDefault(subject, List.of()).stream()
                .flatMap(version -> Stream.concat(
                                conflicts(schema, schema(version.id())), conflicts(schema(version.id()), schema))
                        .map(conflict -> "against version " + version.version() + ", " + conflict))
                .distinct()
                .limit(10)
                .toList();
    }

    private static Stream<String> conflicts(Schema reader, Schema writer) {
        return SchemaCompatibility.checkReaderWriterCompatibility(reader, writer)
                .getResult()
                .getIncompatibilities()
                .stream()
                .map(conflict -> conflict.getType() + " (" + conflict.getMessage() + ")");
    }

    synchronized List<String> names() {
        return List.copyOf(bySubject.keySet());
    }

    synchronized List<Registration> versions(String subject) {
        List<Registration> versions = bySubject.get(subject);
        if (versions == null) {
            throw new Refusal(40401, "There is no subject " + subject + ".");
        }
        return List.copyOf(versions);
    }

    synchronized Schema schema(int id) {
        Schema schema = byId.get(id);
        if (schema == null) {
            throw new Refusal(40403, "There is no schema " + id + ".");
        }
        return schema;
    }
}
