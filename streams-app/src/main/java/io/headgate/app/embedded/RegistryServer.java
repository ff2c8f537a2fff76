package io.headgate.app.embedded;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.headgate.app.embedded.SchemaLog.Registration;
import io.headgate.app.embedded.Subjects.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import org.apache.avro.Schema;

/** The part of Confluent's Schema Registry API that serializers use, for Avro without references. */
final class RegistryServer implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int MAX_BODY_BYTES = 200_000;
    private static final Pattern OWN_HOST = Pattern.compile("(?i)(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d+)?");

    private final Subjects subjects;
    private final HttpServer server;
    private final ExecutorService threads = Executors.newFixedThreadPool(4);

    RegistryServer(Subjects subjects, int port) {
        this.subjects = subjects;
        try {
            server = HttpServer.create(Ports.address(port), 0);
        } catch (IOException e) {
            throw new UncheckedIOException("The registry cannot listen on port " + port + ".", e);
        }
        server.createContext("/", this::handle);
        server.setExecutor(threads);
        server.start();
    }

    String url() {
        return "http://" + Ports.LOOPBACK + ":" + server.getAddress().getPort();
    }

    private void handle(HttpExchange exchange) throws IOException {
        int status = 200;
        Object answer;
        try {
            answer = answer(exchange);
        } catch (RuntimeException e) {
            Refusal refusal = e instanceof Refusal refused ? refused : new Refusal(50001, e.toString());
            status = refusal.status();
            answer = Map.of("error_code", refusal.code, "message", String.valueOf(refusal.getMessage()));
        }
        try (exchange) {
            byte[] body = JSON.writeValueAsBytes(answer);
            exchange.getResponseHeaders().set("Content-Type", "application/vnd.schemaregistry.v1+json");
            exchange.sendResponseHeaders(status, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private Object answer(HttpExchange exchange) throws IOException {
        // A web page must not reach it through the operator's browser.
        String host = requireNonNullElse(exchange.getRequestHeaders().getFirst("Host"), "");
        if (exchange.getRequestHeaders().containsKey("Origin")
                || !OWN_HOST.matcher(host).matches()) {
            throw new Refusal(
                    403, "The embedded registry serves programs on this machine only. Address it as 127.0.0.1.");
        }
        List<String> path = Arrays.stream(exchange.getRequestURI().getPath().split("/", -1))
                .filter(part -> !part.isEmpty())
                .toList();
        List<String> shape = new ArrayList<>(path);
        for (int i = 1; i < path.size(); i++) {
            if (Set.of("subjects", "versions", "ids", "config").contains(shape.get(i - 1))) {
                shape.set(i, "*");
            }
        }
        String route = exchange.getRequestMethod() + " /" + String.join("/", shape);
        return switch (route) {
            case "GET /" -> Map.of();
            case "GET /config", "GET /config/*" -> Map.of("compatibilityLevel", "FULL_TRANSITIVE");
            case "GET /schemas/types" -> List.of("AVRO");
            case "GET /schemas/ids/*" ->
                Map.of("schema", subjects.schema(number(path.get(2))).toString());
            case "GET /subjects" -> subjects.names();
            case "GET /subjects/*/versions" ->
                subjects.versions(path.get(1)).stream()
                        .map(Registration::version)
                        .toList();
            case "GET /subjects/*/versions/*" -> version(path.get(1), path.get(3));
            case "GET /subjects/*/versions/*/schema" ->
                JSON.readTree(version(path.get(1), path.get(3)).schema());
            case "POST /subjects/*/versions" -> subjects.register(path.get(1), schemaIn(exchange));
            case "POST /subjects/*" -> lookUp(path.get(1), schemaIn(exchange));
            case "POST /compatibility/subjects/*/versions", "POST /compatibility/subjects/*/versions/*" -> {
                List<String> conflicts = subjects.conflicts(path.get(2), schemaIn(exchange));
                yield Map.of("is_compatible", conflicts.isEmpty(), "messages", conflicts);
            }
            default -> throw new Refusal(404, "The embedded registry does not serve " + route + ".");
        };
    }

    private Registration lookUp(String subject, Schema schema) {
        int versions = subjects.versions(subject).size();
        return subjects.find(subject, schema)
                .orElseThrow(() ->
                        new Refusal(40403, "None of the " + versions + " versions of " + subject + " is this schema."));
    }

    private Registration version(String subject, String version) {
        List<Registration> versions = subjects.versions(subject);
        int index = version.equals("latest") || version.equals("-1") ? versions.size() : number(version);
        if (index < 1 || index > versions.size()) {
            throw new Refusal(40402, "Subject " + subject + " has no version " + version + ".");
        }
        return versions.get(index - 1);
    }

    private static int number(String text) {
        return text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
    }

    private static Schema schemaIn(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readNBytes(MAX_BODY_BYTES + 1);
        if (body.length > MAX_BODY_BYTES) {
            throw new Refusal(413, "The request is over " + MAX_BODY_BYTES + " bytes.");
        }
        try {
            JsonNode request = JSON.readTree(body);
            if (!request.path("schemaType").asText("AVRO").equals("AVRO")
                    || !request.path("references").isEmpty()) {
                throw new Refusal(42201, "The embedded registry takes Avro without references.");
            }
            return Subjects.parse(request.path("schema").asText());
        } catch (JsonProcessingException e) {
            throw new Refusal(400, "The request is not JSON. Send {\"schema\": \"...\"}.");
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
