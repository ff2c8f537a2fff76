package io.headgate.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** A loopback server that plays back replies, and then repeats its last one. */
final class MockRegistry implements AutoCloseable {
    final List<String> requests = new CopyOnWriteArrayList<>();
    final List<String> authorizations = new CopyOnWriteArrayList<>();
    final List<String> bodies = new CopyOnWriteArrayList<>();

    private final HttpServer server;
    private final List<Map.Entry<Integer, String>> replies = new CopyOnWriteArrayList<>();

    MockRegistry() throws IOException {
        this(HttpServer.create());
    }

    MockRegistry(HttpServer server) throws IOException {
        this.server = server;
        server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            Map.Entry<Integer, String> reply = replies.get(Math.min(requests.size(), replies.size() - 1));
            requests.add(exchange.getRequestMethod() + " " + exchange.getRequestURI());
            authorizations.add(String.valueOf(exchange.getRequestHeaders().getFirst("Authorization")));
            bodies.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            exchange.sendResponseHeaders(reply.getKey(), 0);
            exchange.getResponseBody().write(reply.getValue().getBytes(UTF_8));
            exchange.close();
        });
        server.start();
    }

    MockRegistry reply(int status, String body) {
        replies.add(Map.entry(status, body));
        return this;
    }

    MockRegistry replyWithSchema(String schema) {
        return reply(
                200, new ObjectMapper().createObjectNode().put("schema", schema).toString());
    }

    String url() {
        return (server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:"
                + server.getAddress().getPort();
    }

    SchemaRegistryClient client(String... keysAndValues) {
        Map<String, String> settings = new HashMap<>(Map.of("schema.registry.url", url(), "retries.wait.ms", "1"));
        for (int i = 0; i < keysAndValues.length; i += 2) {
            settings.put(keysAndValues[i], keysAndValues[i + 1]);
        }
        return new SchemaRegistryClient(settings);
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
