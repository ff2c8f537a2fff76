package io.headgate.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Json;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.stream.PastRequests;
import io.headgate.schemas.Alert;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.OrderRequest;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The routes under {@code /api}. */
final class Api implements AutoCloseable {
    private static final int MAX_BODY_BYTES = 16_384;
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final Pattern ROUTE =
            Pattern.compile("/api/sites(?:/([^/]+)(?:/(commands|orders|decisions/(\\d{1,18})/case))?)?");

    private final Cluster cluster;
    private final Fleet fleet;
    private final Publisher publisher;
    /** Finding a case reads a topic. */
    private final Semaphore searches = new Semaphore(2);

    record Reply(int status, String json) {
        static Reply of(int status, Object value) {
            return new Reply(status, Json.text(value));
        }
    }

    Api(Cluster cluster, Fleet fleet) {
        this.cluster = cluster;
        this.fleet = fleet;
        publisher = new Publisher(cluster, PATIENCE);
    }

    Reply serve(String method, String path, InputStream body) throws IOException, InterruptedException {
        Matcher route = ROUTE.matcher(path);
        if (!route.matches()) {
            throw new Refusal(404, "There is no such route. Start from /api/sites.");
        }
        String part = requireNonNullElse(route.group(2), "");
        String wanted = part.equals("commands") || part.equals("orders") ? "POST" : "GET";
        if (!method.equals(wanted)) {
            throw new Refusal(405, "This route takes " + wanted + ".");
        }
        if (route.group(1) == null) {
            return Reply.of(200, Map.of("sites", fleet.overview()));
        }
        String site = URLDecoder.decode(route.group(1).replace("+", "%2B"), UTF_8);
        return switch (part) {
            case "" -> Reply.of(200, fleet.details(site));
            case "commands" -> command(new Actions(read(body), fleet.status(site)).command());
            case "orders" -> order(new Actions(read(body), fleet.status(site)).order());
            default -> caseOf(site, Long.parseLong(route.group(3)));
        };
    }

    private static Node read(InputStream body) throws IOException {
        byte[] bytes = body.readNBytes(MAX_BODY_BYTES + 1);
        if (bytes.length > MAX_BODY_BYTES) {
            throw new Refusal(413, "The body is over " + MAX_BODY_BYTES + " bytes. Send one action in a request.");
        }
        return Documents.parse("body", new String(bytes, UTF_8));
    }

    private Reply command(OperatorCommand command) throws InterruptedException {
        publisher.sendAndWait(command);
        Optional<Alert> answer = fleet.awaitAnswer(command.getSite(), command.getCommandId(), PATIENCE);
        return Reply.of(
                answer.map(alert -> alert.getCode().equals("command-applied") ? 200 : 422)
                        .orElse(202),
                Map.of(
                        "commandId",
                        command.getCommandId(),
                        "message",
                        answer.map(Alert::getMessage)
                                .orElse("The command is on its topic, but the site has not answered yet.")));
    }

    private Reply order(OrderRequest order) {
        publisher.sendAndWait(order);
        return Reply.of(
                202,
                Map.of("orderId", order.getOrderId(), "message", "Sent. The answer will be among the site's orders."));
    }

    private Reply caseOf(String site, long decision) {
        if (!searches.tryAcquire()) {
            throw new Refusal(429, "Two cases are being looked for already. Wait, and ask again.");
        }
        try {
            return new Reply(
                    200, PastRequests.caseOf(cluster, fleet.status(site).getSite(), decision));
        } catch (BadInputException e) {
            throw new Refusal(404, e.oneLine());
        } finally {
            searches.release();
        }
    }

    @Override
    public void close() {
        publisher.close();
    }
}
