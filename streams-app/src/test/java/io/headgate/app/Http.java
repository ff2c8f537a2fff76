package io.headgate.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/** One answer from a server on loopback. The request is written by hand, so that any header can be sent. */
public record Http(int status, String body) {
    /** With a body it is a POST of JSON. A header given here replaces the usual one. */
    public static Http call(String url, String body, String... headers) throws IOException {
        URI uri = URI.create(url);
        Map<String, String> all = new LinkedHashMap<>(Map.of(
                "Host",
                uri.getAuthority(),
                "Content-Type",
                "application/json",
                "Content-Length",
                "" + body.getBytes(UTF_8).length));
        Stream.of(headers).map(header -> header.split(": ", 2)).forEach(header -> all.put(header[0], header[1]));
        try (Socket socket = new Socket(uri.getHost(), uri.getPort())) {
            StringBuilder request = new StringBuilder(
                    (body.isEmpty() ? "GET " : "POST ") + url.substring(url.indexOf('/', 8)) + " HTTP/1.0\r\n");
            all.forEach((name, value) -> request.append(name + ": " + value + "\r\n"));
            socket.getOutputStream().write((request + "\r\n" + body).getBytes(UTF_8));
            String answer = new String(socket.getInputStream().readAllBytes(), UTF_8);
            return new Http(
                    Integer.parseInt(answer.substring(9, 12)), answer.substring(answer.indexOf("\r\n\r\n") + 4));
        }
    }

    public static Http get(String url, String... headers) throws IOException {
        return call(url, "", headers);
    }

    public JsonNode json() throws IOException {
        return new ObjectMapper().readTree(body);
    }
}
