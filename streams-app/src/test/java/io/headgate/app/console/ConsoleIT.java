package io.headgate.app.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Http;
import io.headgate.app.LiveCluster;
import io.headgate.app.Outside;
import io.headgate.app.Samples;
import io.headgate.app.cli.Cli;
import io.headgate.app.kafka.Scan;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The API and its guards, on a real broker. */
@Timeout(120)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ConsoleIT {
    private static final String TOKEN = "a-token-of-sixteen-characters";
    private static final String BEARER = "Authorization: Bearer " + TOKEN;
    private static final String READER = BEARER + "-2";
    private static final String AUTOMATIC = "{\"action\": \"set_mode\", \"mode\": \"automatic\"}";

    @TempDir
    private static Path data;

    private static LiveCluster live;
    private static Console console;
    private static String commands;

    @BeforeAll
    static void start() {
        live = new LiveCluster(data);
        Tokens tokens = Tokens.parse("tokens", TOKEN + " operate Ana Ruiz\n" + TOKEN + "-2 read-only Wall display");
        console = new Console(new Console.Options("127.0.0.1", 0, Optional.of(tokens), List.of("headgate.example")));
        console.serve(live.cluster, live.pipeline::health);
        live.addTown("a/b +c", Samples.SITE, SiteClock.WALL, Instant.now());
        commands = console.url() + "api/sites/a%2Fb%20+c/commands";
        await().atMost(Duration.ofSeconds(60))
                .until(() -> Http.get(console.url() + "api/sites", BEARER)
                                        .json()
                                        .get("sites")
                                        .size()
                                == 1
                        && Http.get(console.url() + "ready").status() == 200);
    }

    @AfterAll
    static void stop() {
        console.close();
        live.close();
    }

    /** It comes first, since it holds that no command was written. */
    @Test
    @Order(1)
    void onlyAWriteThatPassesEveryGuardReachesTheTopic() throws Exception {
        assertThat(Http.call(commands, AUTOMATIC).status()).isEqualTo(401);
        assertThat(Http.call(commands, AUTOMATIC, BEARER + "x").status()).isEqualTo(401);
        assertThat(Http.call(commands, AUTOMATIC, BEARER, "Host: other.example").status())
                .isEqualTo(403);
        assertThat(Http.call(commands, AUTOMATIC, BEARER, "Origin: http://other.example")
                        .status())
                .isEqualTo(403);
        assertThat(Http.call(commands, AUTOMATIC, BEARER, "Sec-Fetch-Site: same-site")
                        .status())
                .isEqualTo(403);
        assertThat(Http.call(commands, AUTOMATIC, BEARER, "Content-Type: text/plain")
                        .status())
                .isEqualTo(415);
        assertThat(Http.call(commands, AUTOMATIC + " ".repeat(17_000), BEARER).status())
                .isEqualTo(413);
        assertThat(Http.call(commands, AUTOMATIC.replace("mode\":", "mood\":"), BEARER)
                        .body())
                .contains("Did you mean");
        for (String route : List.of("commands", "orders", "readings", "demand", "prices")) {
            assertThat(said(Http.call(commands.replace("commands", route), AUTOMATIC, READER)))
                    .startsWith("403 This token may only read");
        }
        assertThat(Http.get(console.url() + "Console.class").status()).isEqualTo(404);
        assertThat(Cli.run(live.addressed("tail", "operator-commands", "--no-follow"))
                        .out())
                .isEmpty();

        assertThat(Http.call(commands, AUTOMATIC, BEARER, "Host: headgate.example", "Origin: https://headgate.example")
                        .status())
                .isEqualTo(200);
        Http refused = Http.call(commands, "{\"action\": \"release\", \"asset\": \"pumb\"}", BEARER);
        assertThat(refused.status()).isEqualTo(422);
        assertThat(refused.body()).contains("pump");

        await().pollInterval(Duration.ofMillis(1))
                .pollDelay(Duration.ZERO)
                .until(() -> Http.call(commands, "{}", BEARER).status() == 429);
    }

    @Test
    void aCommandBearsTheNameOfItsTokenWhateverItsBodySays() throws Exception {
        String body =
                "{\"action\": \"set_mode\", \"mode\": \"advisory\", \"commandId\": \"named\", \"operator\": \"Ben\"}";
        await().until(() -> Http.call(commands, body, BEARER).status() != 429);
        Map<String, String> senders = new HashMap<>();
        Scan.records(
                live.cluster,
                Topic.OPERATOR_COMMANDS,
                "a/b +c",
                (arrival, command) -> senders.put(command.getCommandId(), command.getOperator()));

        assertThat(senders).containsEntry("named", "Ana Ruiz");
        assertThat(Http.get(console.url() + "api/holder", READER).json())
                .hasToString("{\"name\":\"Wall display\",\"readOnly\":true}");
    }

    @Test
    void everyDescribedOperationIsServedWithADescribedAnswer() throws Exception {
        live.send(Samples.site(
                "hillside", Files.readString(Outside.ROOT.resolve("examples/network.yaml")), SiteClock.DATA));
        await().until(() ->
                Http.get(console.url() + "api/sites/hillside", BEARER).status() == 200);
        JsonNode api = Http.get(console.url() + "api/openapi.json", BEARER).json();
        for (Map.Entry<String, JsonNode> path : api.get("paths").properties()) {
            JsonNode operation = path.getValue().has("get")
                    ? path.getValue().get("get")
                    : path.getValue().get("post");
            String url = console.url()
                    + path.getKey().substring(1).replace("{site}", "hillside").replace("{decision}", "999");
            String example = operation
                    .at("/requestBody/content/application~1json/example")
                    .toString();
            Http answer = await().until(() -> Http.call(url, example, BEARER), http -> http.status() != 429);
            // This site takes no orders, and has made no such decision.
            assertThat(answer.status())
                    .as(url + answer)
                    .isIn(
                            url.endsWith("orders")
                                    ? List.of(422)
                                    : url.endsWith("case") ? List.of(404) : List.of(200, 202));
            JsonNode schema = resolved(
                    api,
                    resolved(api, operation.at("/responses/" + answer.status()))
                            .at("/content/application~1json/schema"));
            assertThat(schema.isMissingNode()).as(url + answer).isFalse();
            if (schema.has("properties")) {
                assertThat(answer.json().fieldNames())
                        .toIterable()
                        .as(url)
                        .containsExactlyInAnyOrderElementsOf(schema.get("properties")
                                .propertyStream()
                                .map(Map.Entry::getKey)
                                .toList());
            }
        }
    }

    private static JsonNode resolved(JsonNode api, JsonNode part) {
        return part.has("$ref") ? api.at(part.get("$ref").asText().substring(1)) : part;
    }

    @Test
    void aBatchIsRefusedWholeOrStoredInOrderOfTime() throws Exception {
        live.send(Samples.site("fed", Samples.SITE, SiteClock.WALL));
        String site = console.url() + "api/sites/fed/";
        Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
        String good = "{\"tag\": \"tank\", \"time\": \"" + now + "\", \"value\": 4, \"unit\": \"m\"}";
        Map<String, String> faults = Map.of(
                good.replace("4,", "\"high\","),
                "400 .*\"value\".*",
                good.replace("Z", ""),
                "400 .*\"time\".*",
                good.replace("}", ", \"qualty\": \"bad\"}"),
                "400 .*\"quality\".*",
                good.replace("4,", "4,,"),
                "400 .*not valid JSON.*",
                "7",
                "400 .*not an object.*",
                good.replace("\"m\"", "\"kW\""),
                "422 .*\"unit\".*",
                good.replace(now.toString(), now.plusSeconds(3_600).toString()),
                "422 .*\"time\".*future.*",
                good.replace("}", ", \"site\": \"other\"}"),
                "422 .*\"site\".*");
        for (Map.Entry<String, String> fault : faults.entrySet()) {
            assertThat(said(Http.call(site + "readings", "[" + good + "," + fault.getKey() + "]", BEARER)))
                    .contains("At index 1: ")
                    .matches(fault.getValue());
        }
        assertThat(said(Http.call(site + "readings", good.replace("tank", "tnak"), BEARER)))
                .matches("422 .*Did you mean \"tank\".*");
        String prices = "{\"start\": \"" + now + "\", \"stepMinutes\": 0, \"unit\": \"EUR/MWh\", \"values\": [1]}";
        assertThat(said(Http.call(site + "prices", prices, BEARER))).matches("422 At index 0: .*stepMinutes.*");
        assertThat(Http.call(site + "readings", good).status()).isEqualTo(401);
        assertThat(Http.call(site + "readings", good, BEARER, "Origin: null").status())
                .isEqualTo(403);
        assertThat(Http.call(site + "readings", good, BEARER, "Content-Type: text/plain", "User-Agent: Mozilla/5.0")
                        .status())
                .isEqualTo(415);

        String earlier = good.replace(now.toString(), now.minusSeconds(60).toString());
        Http stored = Http.call(
                site + "readings",
                good + "\n" + earlier + "\n" + good.replace("tank", "spare"),
                BEARER,
                "Content-Type: text/plain");
        assertThat(stored.status()).isEqualTo(202);
        assertThat(stored.json().get("warnings")).singleElement().asString().contains("At index 2", "spare");
        List<Instant> times = new ArrayList<>();
        Scan.records(live.cluster, Topic.SENSOR_READINGS, "fed", (arrival, reading) -> times.add(reading.getTime()));
        assertThat(times).containsExactly(now.minusSeconds(60), now, now);
    }

    private static String said(Http answer) throws IOException {
        return answer.status() + " " + answer.json().get("message").asText();
    }

    @Test
    void anAddressBeyondLoopbackNeedsAToken() {
        assertThatThrownBy(() -> new Console(new Console.Options("0.0.0.0", 0, Optional.empty(), List.of())))
                .hasMessageContaining("HEADGATE_TOKEN");
    }
}
