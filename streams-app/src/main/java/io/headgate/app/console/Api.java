package io.headgate.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.feed.DefinedSites;
import io.headgate.app.feed.Screen;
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
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;

/** The routes under {@code /api}. */
final class Api implements AutoCloseable {
    private static final int MAX_BODY_BYTES = 16_384;
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final Cluster cluster;
    private final Fleet fleet;
    private final Publisher publisher;
    private final DefinedSites sites;
    private final Feeds feeds;
    /** Finding a case reads a topic. */
    private final Semaphore searches = new Semaphore(2);

    record Reply(int status, String json) {
        static Reply of(int status, Object value) {
            return new Reply(status, Json.text(value));
        }
    }

    Api(Cluster cluster, Fleet fleet, BooleanSupplier starting) {
        this.cluster = cluster;
        this.fleet = fleet;
        publisher = new Publisher(cluster, PATIENCE);
        sites = new DefinedSites(cluster);
        feeds = new Feeds(cluster, sites, starting);
    }

    Reply serve(String method, String path, Tokens.Holder holder, InputStream body)
            throws IOException, InterruptedException {
        for (Route route : Route.values()) {
            Matcher parts = route.matcher(path);
            if (parts.matches()) {
                if (!method.equals(route.method())) {
                    throw new Refusal(405, "This route takes " + route.method() + ".");
                }
                return serve(route, parts, holder, body);
            }
        }
        throw noSuchRoute();
    }

    private Reply serve(Route route, Matcher parts, Tokens.Holder holder, InputStream body)
            throws IOException, InterruptedException {
        String site = parts.groupCount() == 0
                ? ""
                : URLDecoder.decode(parts.group("site").replace("+", "%2B"), UTF_8);
        return switch (route) {
            case DESCRIPTION -> new Reply(200, description());
            case HOLDER -> Reply.of(200, holder);
            case SITES -> Reply.of(200, Map.of("sites", fleet.overview()));
            case SITE -> Reply.of(200, fleet.details(site));
            case MAP -> mapOf(site);
            case CASE -> caseOf(site, Long.parseLong(parts.group("decision")));
            case COMMANDS -> command(new Actions(read(body), fleet.status(site)).command(), holder);
            case ORDERS -> order(new Actions(read(body), fleet.status(site)).order());
            case READINGS -> feeds.take(Topic.SENSOR_READINGS, site, body);
            case DEMAND -> feeds.take(Topic.DEMAND_FORECASTS, site, body);
            case PRICES -> feeds.take(Topic.PRICE_FORECASTS, site, body);
            case LIVE, HEALTH, READY -> throw noSuchRoute();
        };
    }

    private static Refusal noSuchRoute() {
        return new Refusal(404, "There is no such route. " + Route.DESCRIPTION.template + " lists them.");
    }

    static String description() throws IOException {
        try (InputStream in = Api.class.getResourceAsStream("/io/headgate/app/openapi.json")) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private static Node read(InputStream body) throws IOException {
        byte[] bytes = body.readNBytes(MAX_BODY_BYTES + 1);
        if (bytes.length > MAX_BODY_BYTES) {
            throw new Refusal(413, "The body is over " + MAX_BODY_BYTES + " bytes. Send one action in a request.");
        }
        return Documents.parse("body", new String(bytes, UTF_8));
    }

    private Reply command(OperatorCommand given, Tokens.Holder holder) throws InterruptedException {
        OperatorCommand command = OperatorCommand.newBuilder(given)
                .setOperator(requireNonNullElse(holder.name(), given.getOperator()))
                .build();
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

    private Reply mapOf(String site) {
        Screen defined = sites.now().get(site);
        if (defined == null) {
            throw Refusal.noSuchSite(site);
        }
        return Reply.of(
                200,
                Collections.singletonMap("map", defined.site().explainer().map().orElse(null)));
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
        feeds.close();
        sites.close();
        publisher.close();
    }
}
