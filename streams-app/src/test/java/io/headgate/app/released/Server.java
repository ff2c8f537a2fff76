package io.headgate.app.released;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Http;
import io.headgate.app.cli.Launched;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Publisher;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Lists what a running demo serves: its routes, its metrics, and the topics and groups on its broker. */
final class Server {
    static final String FILE = "server.txt";

    private static final Duration PATIENCE = Duration.ofMinutes(3);
    private static final Pattern METRIC_TYPE = Pattern.compile("(?m)^# TYPE (headgate_\\w+) (\\w+)$");
    private static final Pattern SERIES = Pattern.compile("(?m)^(headgate_\\w+)(\\S*)");
    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"");

    /** Between them, these report every KPI. */
    private static final List<String> SITES = List.of(
            "network-every-key.yaml",
            "channel-every-key.yaml",
            "process-every-key.yaml",
            "reservoirs-every-key.yaml",
            "reservoirs-fewest-keys.yaml",
            "blend-every-key.yaml");

    /** A request, the status that it should get, and how many levels of the answer's keys are listed. */
    private record Request(String name, String path, String body, int status, int levels) {
        static Request get(String path, int levels) {
            return new Request("GET " + path, path, "", 200, levels);
        }

        static Request post(String path, String action, String keys, int status) {
            return new Request(
                    "POST " + path + " " + action, path, "{\"action\": \"" + action + "\", " + keys + "}", status, 1);
        }

        static Request feed(String path, String body) {
            return new Request("POST " + path, path, body, 202, 1);
        }
    }

    private Server() {}

    /** Routes cannot be listed from the code, so a new one is added here. */
    private static List<Request> requests() {
        String commands = "/api/sites/full-network/commands";
        String orders = "/api/sites/full-channel/orders";
        String order = """
                "orderId": "first", "asset": "pool", "start": "LATER", "durationMinutes": 60, "flow": 50, "unit": "m3/h",
                "earliestStart": "LATER", "latestStart": "LATER"
                """;
        return List.of(
                Request.get("/", 0),
                Request.get("/health", 1),
                Request.get("/ready", 1),
                Request.get("/api/openapi.json", 1),
                Request.get("/api/holder", 1),
                Request.get("/api/sites", 2),
                Request.get("/api/sites/full-network", 2),
                Request.get("/api/sites/full-network/decisions/N/case", 1),
                Request.post(commands, "set_mode", "\"mode\": \"automatic\", \"operator\": \"night shift\"", 200),
                Request.post(commands, "override", """
                        "asset": "valve", "value": 8, "unit": "m3/h", "until": "LATER", "commandId": "UNIQUE"
                        """, 200),
                Request.post(commands, "release", "\"asset\": \"valve\"", 200),
                Request.post(
                        commands, "acknowledge", "\"alertCode\": \"bad-reading\", \"alertSubject\": \"none\"", 422),
                Request.post(orders, "place", order, 202),
                Request.post(orders, "change", order + ", \"revision\": 2", 202),
                Request.post(orders, "cancel", "\"orderId\": \"first\", \"revision\": 3", 202),
                Request.feed("/api/sites/full-network/readings", """
                        [{"tag": "LT-1", "time": "DECIDED", "value": 500, "unit": "m3", "quality": "good"}]
                        """),
                Request.feed("/api/sites/full-network/demand", """
                        {"demand": "homes", "start": "LATER", "stepMinutes": 60, "unit": "m3/h", "values": [10]}
                        """),
                Request.feed("/api/sites/full-network/prices", """
                        {"tariff": "night", "start": "LATER", "stepMinutes": 60, "unit": "/kWh", "values": [0.1]}
                        """));
    }

    /** Watches until the listing is complete, or for three minutes: some series appear only after a few cycles. */
    static Listing watch(Path folder, Predicate<Listing> isComplete) throws Exception {
        Release first = Release.all().get(0);
        Stream<Object> sites = SITES.stream().map(first.file(SiteKeys.SAMPLES)::resolve);
        Listing listing = new Listing();
        try (Launched demo = new Launched(
                folder,
                Stream.concat(Stream.of("demo", "--hours=100000", "--json"), sites)
                        .toArray())) {
            Cluster cluster = demo.cluster();
            try (Publisher publisher = new Publisher(cluster)) {
                publisher.send(new ProducerRecord<>(cluster.name(Topic.SENSOR_READINGS), "not Avro".getBytes(UTF_8)));
            }
            String console = demo.awaitErr("Console: (\\S+)/");
            String metrics = demo.awaitErr("metrics: (\\S+)/metrics") + "/metrics";
            List<Request> open = new ArrayList<>(requests());
            Instant end = Instant.now().plus(PATIENCE);
            while (!isComplete.test(listing) && Instant.now().isBefore(end)) {
                for (Request request : List.copyOf(open)) {
                    if (send(console, request, listing) && !request.body().isEmpty()) {
                        open.remove(request);
                    }
                }
                listMetrics(Http.get(metrics).body(), listing);
                listBroker(cluster, listing);
                Thread.sleep(1_000);
            }
        }
        return listing;
    }

    /** The requests that never got the status that they should. */
    static List<String> unanswered(Listing listing) {
        return requests().stream()
                .map(Request::name)
                .filter(name -> !listing.subjects().contains(name))
                .toList();
    }

    private static boolean send(String console, Request request, Listing listing) throws IOException {
        // The demo's clock starts today and runs fast, and an override may last 31 days.
        String body = request.body()
                .replace("LATER", Instant.now().plus(Duration.ofDays(28)).toString())
                .replace("UNIQUE", UUID.randomUUID().toString());
        if (body.contains("DECIDED")) {
            // A reading of any other time could move the demo's clock.
            JsonNode site = Http.get(console + "/api/sites/full-network").json();
            body = body.replace("DECIDED", site.at("/status/decidedAt").asText());
        }
        Http answer = Http.call(
                console + (request.path().contains("/N/") ? withLastPlan(console, request) : request.path()), body);
        if (answer.status() != request.status()) {
            return false;
        }
        listing.add(request.name(), "answers " + answer.status());
        if (request.levels() > 0) {
            keysOf(answer.json(), request.levels()).forEach(key -> listing.add(request.name(), "gives " + key));
        }
        return true;
    }

    /** Only a decision that was solved has a case. */
    private static String withLastPlan(String console, Request request) throws IOException {
        JsonNode site = Http.get(console + "/api/sites/full-network").json();
        return request.path()
                .replace("/N/", "/" + site.at("/schedule/decisionId").asLong() + "/");
    }

    private static Stream<String> keysOf(JsonNode value, int levels) {
        if (levels == 0) {
            return Stream.empty();
        }
        if (value.isArray()) {
            return value.valueStream().flatMap(item -> keysOf(item, levels));
        }
        return value.propertyStream()
                .flatMap(entry -> Stream.concat(
                        Stream.of(entry.getKey()),
                        keysOf(entry.getValue(), levels - 1).map(key -> entry.getKey() + "." + key)));
    }

    private static void listMetrics(String scrape, Listing listing) {
        METRIC_TYPE
                .matcher(scrape)
                .results()
                .forEach(type -> listing.add("metric " + type.group(1), "is a " + type.group(2)));
        for (Matcher series = SERIES.matcher(scrape); series.find(); ) {
            String name = "metric " + series.group(1);
            listing.add(name);
            LABEL.matcher(series.group(2))
                    .results()
                    .forEach(label -> listing.add(name, "has the label " + label.group(1)));
        }
    }

    private static void listBroker(Cluster cluster, Listing listing) throws Exception {
        try (Admin admin = cluster.admin()) {
            admin.listTopics().names().get().forEach(name -> listing.add("topic " + name));
            admin.listGroups().all().get().forEach(group -> listing.add("group " + group.groupId()));
        }
    }
}
