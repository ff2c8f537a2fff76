package io.headgate.app.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Http;
import io.headgate.app.LiveCluster;
import io.headgate.app.Samples;
import io.headgate.app.cli.Cli;
import io.headgate.schemas.SiteClock;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The API and its guards, on a real broker. */
@Timeout(120)
class ConsoleIT {
    private static final String TOKEN = "a-token-of-sixteen-characters";
    private static final String BEARER = "Authorization: Bearer " + TOKEN;
    private static final String AUTOMATIC = "{\"action\": \"set_mode\", \"mode\": \"automatic\"}";

    @TempDir
    private static Path data;

    private static LiveCluster live;
    private static Console console;
    private static String commands;

    @BeforeAll
    static void start() {
        live = new LiveCluster(data);
        console = new Console(new Console.Options("127.0.0.1", 0, Optional.of(TOKEN), List.of("headgate.example")));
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

    @Test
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
    void anAddressBeyondLoopbackNeedsAToken() {
        assertThatThrownBy(() -> new Console(new Console.Options("0.0.0.0", 0, Optional.empty(), List.of())))
                .hasMessageContaining("HEADGATE_TOKEN");
    }
}
