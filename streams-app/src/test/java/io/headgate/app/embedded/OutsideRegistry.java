package io.headgate.app.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.List;

/** A registry on loopback that can go away and come back, and may want a password. */
public final class OutsideRegistry implements AutoCloseable {
    public volatile boolean down;

    /** Redpanda's registry answers 403 for a schema id that it does not know. */
    public volatile boolean hidesUnknownIds;

    private final RegistryServer real = new RegistryServer(new Subjects(List.of(), registration -> {}), 0);
    private final HttpServer front = HttpServer.create(Ports.address(0), 0);

    /** Takes {@code user:password}, or nothing. */
    public OutsideRegistry(String credentials) throws IOException {
        HttpClient client = HttpClient.newHttpClient();
        front.createContext("/", exchange -> {
            try (exchange) {
                boolean known = credentials.isEmpty()
                        || ("Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8)))
                                .equals(exchange.getRequestHeaders().getFirst("Authorization"));
                if (!down && known) {
                    HttpResponse<byte[]> answer = client.sendAsync(
                                    HttpRequest.newBuilder(URI.create(real.url() + exchange.getRequestURI()))
                                            .method(
                                                    exchange.getRequestMethod(),
                                                    HttpRequest.BodyPublishers.ofByteArray(exchange.getRequestBody()
                                                            .readAllBytes()))
                                            .build(),
                                    HttpResponse.BodyHandlers.ofByteArray())
                            .join();
                    boolean hidden = hidesUnknownIds && answer.statusCode() == 404;
                    exchange.sendResponseHeaders(hidden ? 403 : answer.statusCode(), 0);
                    exchange.getResponseBody().write(hidden ? "{\"error_code\":403}".getBytes(UTF_8) : answer.body());
                } else if (!down) {
                    exchange.sendResponseHeaders(401, -1);
                }
            }
        });
        front.start();
    }

    public String url() {
        return "http://127.0.0.1:" + front.getAddress().getPort();
    }

    @Override
    public void close() {
        front.stop(0);
        real.close();
    }
}
