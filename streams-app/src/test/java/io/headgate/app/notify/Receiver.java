package io.headgate.app.notify;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A webhook's far end, on loopback. */
public final class Receiver implements AutoCloseable {
    public static final String SECRET = "s3cret-key";

    final List<Headers> requests = new CopyOnWriteArrayList<>();
    volatile int status = 200;

    private final List<JsonNode> accepted = new CopyOnWriteArrayList<>();
    private final HttpServer server;

    public Receiver() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        server.createContext("/hooks/" + SECRET, exchange -> {
            JsonNode body = new ObjectMapper().readTree(exchange.getRequestBody());
            int answer = status;
            if (answer == 200) {
                accepted.add(body);
            }
            requests.add(exchange.getRequestHeaders());
            exchange.getResponseHeaders().add("Retry-After", "7");
            exchange.getResponseHeaders().add("Location", url());
            exchange.sendResponseHeaders(answer, -1);
            exchange.close();
        });
        server.start();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/hooks/" + SECRET;
    }

    /** Each alert that it accepted, as its state and its site. */
    public List<String> alerts() {
        return accepted.stream().flatMap(body -> alertsOf(body).stream()).toList();
    }

    static List<String> alertsOf(JsonNode body) {
        return body.get("alerts").findParents("site").stream()
                .map(alert ->
                        alert.get("state").asText() + " " + alert.get("site").asText())
                .toList();
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
