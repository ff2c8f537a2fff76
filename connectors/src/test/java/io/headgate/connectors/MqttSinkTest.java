package io.headgate.connectors;

import static io.headgate.connectors.Mosquitto.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import io.headgate.connectors.PlantLink.WriteRefusedException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class MqttSinkTest {
    private static final Instant UNTIL = Instant.parse("2026-03-01T12:00:00Z");

    private Mosquitto broker;
    private Mosquitto.Device device;
    private List<Mqtt5Publish> heard;
    private MqttLink link;

    @BeforeEach
    void start(@TempDir Path folder) throws Exception {
        broker = new Mosquitto(folder, "readwrite #");
        device = broker.device();
        heard = device.hear("out/#");
    }

    @AfterEach
    void stop() {
        if (link != null) {
            link.close();
        }
        if (broker != null) {
            broker.close();
        }
    }

    private void open(int port, String... lines) throws Exception {
        String[] all = Stream.concat(
                        Stream.of("tag.pump.address=out/pump", "heartbeat.address=out/beat"), Stream.of(lines))
                .toArray(String[]::new);
        link = new MqttLink(MqttSamples.settings(Protocol.MQTT, port, all), false);
    }

    private void assertRefused(double value, String words) {
        assertThatThrownBy(() -> link.write("out/pump", value, UNTIL))
                .isInstanceOf(WriteRefusedException.class)
                .hasMessageContaining("out/pump")
                .hasMessageContaining(words);
    }

    private void assertHeardOnceAsReleased() throws Exception {
        eventually(() -> !heard.isEmpty());
        assertThat(heard).hasSize(1);
        assertThat(new String(heard.get(0).getPayloadAsBytes(), UTF_8))
                .isEqualTo("{\"value\": 120.0, \"validUntil\": \"2026-03-01T12:00:00Z\"}");
        assertThat(heard.get(0).getQos()).isEqualTo(MqttQos.AT_MOST_ONCE);
        assertThat(heard.get(0).isRetain()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"read", "deny"})
    void aDeniedTopicIsRefusedAloneAndRecoversWhenItIsAllowed(String access) throws Exception {
        broker.allow(access + " out/pump", "readwrite out/beat");
        open(broker.port);

        assertRefused(120, "NOT_AUTHORIZED");
        assertRefused(120, "ACL");
        link.beat("out/beat", 1, UNTIL);
        broker.allow("readwrite #");
        link.write("out/pump", 120, UNTIL);

        eventually(
                () -> heard.stream().anyMatch(one -> one.getTopic().toString().equals("out/pump")));
        assertThat(link.warning()).isEmpty();
    }

    @Test
    void withVersion3AWriteThatIsNoLongerHeardIsRefused() throws Exception {
        open(broker.port, "mqtt.version=3.1.1");
        link.write("out/pump", 120, UNTIL);
        assertHeardOnceAsReleased();

        broker.allow("read #");

        assertRefused(120, "did not pass on");
        broker.allow("readwrite #");
        link.write("out/pump", 120, UNTIL);
        assertThat(link.warning()).isEmpty();
    }

    @Test
    void withVersion3ADenialFromTheStartIsWarnedOfOrOnRequestRefused() throws Exception {
        broker.allow("read #");
        open(broker.port, "mqtt.version=3.1.1");
        link.write("out/pump", 120, UNTIL);
        assertThat(link.warning().orElseThrow()).contains("out/pump cannot be confirmed");
        link.close();

        open(broker.port, "mqtt.version=3.1.1", "write.confirm=echo");

        assertRefused(120, "did not pass on");
    }

    @Test
    void aWriteThatIsHeardIsSentAsInTheFirstRelease() throws Exception {
        open(broker.port);
        link.write("out/pump", 120, UNTIL);

        assertHeardOnceAsReleased();
    }

    @Test
    void aWriteOnlyUserOfABrokerWithoutVersion5StillWrites() throws Exception {
        broker.allow("write out/#");
        try (OlderBroker older = new OlderBroker(broker.port)) {
            open(older.port());
            link.write("out/pump", 120, UNTIL);

            assertHeardOnceAsReleased();
            assertThat(link.warning().orElseThrow()).contains("cannot be confirmed");
        }
    }

    @Test
    void aWriteOnlyUserIsConfirmedByVersion5AndNothingWaitsForADeviceThatIsAway() throws Exception {
        broker.allow("write out/#");
        Mosquitto.Device sleeper = broker.device();
        sleeper.client().disconnect();
        sleeper.client()
                .connectWith()
                .cleanStart(false)
                .sessionExpiryInterval(60)
                .send();
        List<Mqtt5Publish> afterSleep = sleeper.hear("out/#");
        sleeper.client().disconnect();
        open(broker.port);
        link.write("out/pump", 120, UNTIL);
        link.write("out/pump", 121, UNTIL);
        assertThat(link.warning()).isEmpty();
        eventually(() -> heard.size() == 3);

        Thread.sleep(2_100);
        sleeper.client().connectWith().cleanStart(false).send();
        device.publish("out/last", "");

        eventually(() -> !afterSleep.isEmpty());
        assertThat(afterSleep.get(0).getTopic()).hasToString("out/last");
    }

    @Test
    void aReadBackConfirmsWhatTheDeviceTookAndRefusesWhatItDidNot() throws Exception {
        device.subscribe(
                "out/pump",
                message -> device.client()
                        .toAsync()
                        .publishWith()
                        .topic("hill/pump")
                        .payload((""
                                        + Math.min(
                                                150,
                                                Payloads.parse(message.getPayloadAsBytes())
                                                        .at("/value")
                                                        .asInt()))
                                .getBytes(UTF_8))
                        .send());
        device.retain("hill/status", "online");
        open(broker.port, "tag.pump.readback=hill/pump", "confirm.timeout.ms=2000", "status.topic=hill/status");

        link.write("out/pump", 120.7, UNTIL);
        assertRefused(180, "hill/pump shows 150.0");
        link.write("out/pump", 150, UNTIL);

        device.die();
        eventually(() -> link.writeObstacle("out/pump").isPresent());
        assertRefused(150, "offline");
    }
}
