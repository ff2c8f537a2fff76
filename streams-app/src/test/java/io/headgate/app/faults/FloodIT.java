package io.headgate.app.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.cli.Cli;
import io.headgate.app.cli.Launched;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Tail;
import io.headgate.app.site.Site;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The limits that only a running instance meets, in a small heap. */
@Tag("long")
@Timeout(400)
class FloodIT {
    private static final int ORDERS = 2_500;

    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"channel", "blend"})
    void ordersPastTheLimitAreRefusedAndEveryOrderIsAnswered(String kind) throws Exception {
        String text = Cli.run("init", kind).out();
        Site site = Kinds.ALL.read(kind, text);
        String id = site.settings().id();
        try (Launched run = run(Files.writeString(folder.resolve("site.yaml"), text), "--clock=data");
                Publisher publisher = new Publisher(run.cluster());
                Tail tail = new Tail(run.cluster(), List.of(Topic.SCHEDULES), true)) {
            run.awaitErr("(Running)");
            site.simulate(1).advanceTo(Rig.START).stream()
                    .filter(record -> !(record instanceof OrderRequest))
                    .forEach(publisher::send);
            await().atMost(Duration.ofSeconds(90))
                    .until(() -> !tail.poll(Duration.ofMillis(100)).isEmpty());
            List<String> assets = site.explainer().orderAssets();
            for (int i = 0; i < ORDERS; i++) {
                publisher.send(OrderRequest.newBuilder()
                        .setSite(id)
                        .setOrderId("flood-" + i)
                        .setRevision(1)
                        .setAction(OrderAction.PLACE)
                        .setIssuedAt(Rig.START)
                        .setAsset(assets.get(i % assets.size()))
                        .setStart(Rig.hour(3))
                        .setDurationMinutes(60)
                        .setFlow(0.1)
                        .setUnit("m3/h")
                        .build());
            }
            Map<String, String> reasons = new HashMap<>();

            while (reasons.size() < ORDERS) {
                assertThat(run.isAlive()).as(run.err()).isTrue();

                tail.poll(Duration.ofMillis(100)).stream()
                        .flatMap(schedule -> ((Schedule) schedule).getOrders().stream())
                        .forEach(answer -> reasons.put(answer.getOrderId(), answer.getReason()));
            }
            assertThat(reasons.values()).anyMatch(reason -> reason.contains("open orders"));
            assertThat(run.err()).doesNotContain("OutOfMemory", "ERROR");
        }
    }

    @Test
    void tagsPastTheLimitAreRefused() throws Exception {
        try (ServerSocket plant = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Launched run = run("--connector", connector(plant.getLocalPort()))) {
            assertThat(run.waitFor()).as(run.err()).isEqualTo(2);
            assertThat(run.err()).contains("1 to 5000 tags").doesNotContain("\tat ");
        }
    }

    private Path connector(int port) throws IOException {
        return Files.writeString(
                folder.resolve("plant.properties"),
                "name=in\nconnector.class=io.headgate.connectors.MqttSource\nsite=town\nurl=mqtt://127.0.0.1:" + port
                        + "\n"
                        + IntStream.range(0, 10_000)
                                .mapToObj(i -> "tag.t%d.address=in/%d\ntag.t%d.unit=m\n".formatted(i, i, i))
                                .collect(Collectors.joining()));
    }

    private Launched run(Object... arguments) throws IOException {
        return Launched.run(List.of(), folder, Map.of("JAVA_OPTS", "-Xmx256m"), arguments);
    }
}
