package io.headgate.connectors;

import static io.headgate.connectors.Mosquitto.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.connectors.PlantLink.Sample;
import io.headgate.schemas.Quality;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class MqttSourceTest {
    private Mosquitto broker;
    private Mosquitto.Device device;
    private MqttLink link;

    @BeforeEach
    void start(@TempDir Path folder) throws Exception {
        broker = new Mosquitto(folder, "readwrite #");
        device = broker.device();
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

    private MqttSamples open(String... lines) throws Exception {
        String[] all = Stream.concat(Stream.of("tag.tank.address=hill/level"), Stream.of(lines))
                .toArray(String[]::new);
        link = new MqttLink(MqttSamples.settings(Protocol.MQTT, broker.port, all), true);
        return new MqttSamples(link);
    }

    private static String dated(double value, long secondsAgo) {
        return "{\"value\": " + value + ", \"time\": \"" + Instant.now().minusSeconds(secondsAgo) + "\"}";
    }

    @ParameterizedTest
    @ValueSource(strings = {"5", "3.1.1"})
    void aSteadyValueStaysFreshUntilTheLastWillAndThenGoesBad(String version) throws Exception {
        device.retain("hill/status", "Online");
        MqttSamples site = open("status.topic=hill/status", "mqtt.version=" + version);
        device.publish("hill/level", "3.5");
        site.nextGood(3.5);
        Instant later = MqttSession.now();
        site.next(sample -> sample.value() == 3.5 && sample.time().isAfter(later));

        device.die();

        site.nextFault("hill/status says \"offline\"");
        assertThat(site.following()).noneMatch(sample -> sample.quality() == Quality.GOOD);
        assertThat(site.ignored).isEmpty();
    }

    @Test
    void nothingIsRepeatedUnlessTheDeviceIsKnownToBeAlive() throws Exception {
        MqttSamples site = open("tag.other.address=hill/level", "tag.other.status=misspelt");
        device.publish("hill/level", "3.5");
        site.nextGood(3.5);
        site.nextGood(3.5);

        assertThat(site.following()).isEmpty();
        eventually(() -> link.warning().orElse("").contains("No status has come on misspelt"));
    }

    @Test
    void aRetainedValueCountsOnlyWhileItsDeviceIsAlive() throws Exception {
        device.retain("hill/level", "3.5");
        device.retain("hill/status", "{\"state\": \"lost\"}");
        MqttSamples site = open("status.topic=hill/status", "status.field=/state", "status.online=ready");
        site.nextFault("offline");
        assertThat(site.following()).noneMatch(sample -> sample.quality() == Quality.GOOD);

        device.retain("hill/status", "{\"state\": \"ready\"}");

        site.nextGood(3.5);
        site.nextGood(3.5);
    }

    @Test
    void aValueFromBeforeADeathDoesNotReturnWithTheDevice() throws Exception {
        device.retain("hill/status", "online");
        MqttSamples site = open("status.topic=hill/status");
        device.publish("hill/level", "3.5");
        site.nextGood(3.5);
        device.die();
        site.nextFault("offline");

        broker.device().retain("hill/status", "online");

        site.nextFault("is back, but has sent no value");
        assertThat(site.following()).noneMatch(sample -> sample.quality() == Quality.GOOD);
    }

    @Test
    void otherMessagesOfTheDeviceKeepAValueFreshButRetainedOnesAndSetPointsDoNot() throws Exception {
        device.retain("hill/level", "3.5");
        device.retain("hill/beat", "1");
        MqttSamples site = open("alive.topic=hill/#", "alive.timeout.ms=1500");
        device.publish("hill/pump", "{\"value\": 1.0, \"validUntil\": \"2026-03-01T12:00:00Z\"}");
        assertThat(site.following()).noneMatch(sample -> sample.quality() == Quality.GOOD);

        device.publish("hill/beat", "2");

        site.nextGood(3.5);
        site.nextFault("is silent");
        assertThat(site.following()).noneMatch(sample -> sample.quality() == Quality.GOOD);
    }

    @ParameterizedTest
    @ValueSource(longs = {3_600, -3_600})
    void aRepeatDoesNotHideTheNextValueOfADeviceWhoseClockIsWrong(long secondsSlow) throws Exception {
        device.retain("hill/status", "online");
        MqttSamples site = open("status.topic=hill/status");
        device.publish("hill/level", dated(3.5, secondsSlow));
        site.nextGood(3.5);
        site.nextGood(3.5);

        device.publish("hill/level", dated(3.4, secondsSlow));
        device.publish("hill/level", dated(3.3, secondsSlow));

        site.nextGood(3.4);
        assertThat(site.nextGood(3.3).time()).isBefore(Instant.now().plusSeconds(1));
        assertThat(site.ignored).isEmpty();
        assertThat(link.warning().orElseThrow()).contains(secondsSlow > 0 ? "60 min behind" : "60 min ahead");
    }

    @Test
    void aBadOrBackdatedValueEndsTheRepeats() throws Exception {
        device.retain("hill/status", "online");
        MqttSamples site = open("status.topic=hill/status");
        device.publish("hill/level", dated(3.5, 10));
        site.nextGood(3.5);
        device.publish("hill/level", dated(1, 20));
        site.nextFault("dated before");
        device.publish("hill/level", dated(3.4, 10));
        site.nextGood(3.4);

        device.publish("hill/level", "{\"value\": 3.4, \"quality\": \"bad\"}");

        site.nextFault("quality");
        assertThat(site.following()).noneMatch(sample -> sample.quality() == Quality.GOOD);
    }

    @Test
    void nothingIsRepeatedOnceTheBrokerIsGone() throws Exception {
        device.retain("hill/status", "online");
        MqttSamples site = open("status.topic=hill/status");
        device.publish("hill/level", "3.5");
        site.nextGood(3.5);

        broker.close();

        assertThatThrownBy(() -> site.next(sample -> false)).isInstanceOf(IOException.class);
    }

    @Test
    void aBadDemandDoesNotBecomeAGoodLevel() throws Exception {
        MqttSamples site = open("tag.tank.id=Hill.Level", "tag.demand.address=hill/level", "tag.demand.id=Hill.Demand");
        device.publish("hill/level", """
                {"values": [{"id": "Hill.Demand", "v": 86, "q": false, "t": 1772366340000}]}""");
        Sample demand = site.next(sample -> true);
        assertThat(link.warning().orElseThrow()).contains("the id Hill.Level");
        device.publish("hill/level", """
                {"values": [{"id": "Hill.Level", "v": 41, "q": true, "t": 1772366350000}]}""");
        Sample level = site.next(sample -> true);

        assertThat(Stream.of(demand, level).map(one -> one.tag().name() + " " + one.quality() + " " + one.time()))
                .containsExactly("demand BAD 2026-03-01T11:59:00Z", "tank GOOD 2026-03-01T11:59:10Z");
    }

    @Test
    void choosingByPositionHeedsABadItemAndIsWarnedOf() throws Exception {
        MqttSamples site = open("tag.tank.field=/values/0/v");
        device.publish("hill/level", "{\"values\": [{\"id\": \"Hill.Demand\", \"v\": 86, \"q\": false}]}");

        assertThat(site.next(sample -> true).quality()).isEqualTo(Quality.BAD);
        assertThat(link.warning().orElseThrow()).contains("tag.tank.id");
    }

    @Test
    void receiptTimeAndTheClientIdCanBeChosen() throws Exception {
        MqttSamples site = open("time.clock=receipt", "client.id=works-7", "quality.codes=opc-ua");
        Instant before = MqttSession.now();
        device.publish("hill/level", "{\"value\": 3.5, \"quality\": 0, \"time\": \"2020-03-01T11:59:00+0000\"}");

        assertThat(site.nextGood(3.5).time()).isAfterOrEqualTo(before);
        assertThat(link.warning()).isEmpty();
        assertThat(broker.log()).contains(" as works-7 ");
    }

    @Test
    void aTrialSaysWhyARetainedValueDoesNotCount() throws Exception {
        device.retain("hill/level", "3.5");
        MqttSamples site = open();

        eventually(() -> link.warning().orElse("").contains("has no time"));
        assertThat(site.following()).isEmpty();
    }

    @Test
    void aSharedSubscriptionIsRead() throws Exception {
        MqttSamples site = open("tag.tank.address=$share/headgate/hill/level");
        device.publish("hill/level", "3.5");

        site.nextGood(3.5);
    }

    @Test
    void aTrialOfASinkBrowsesAndFindsObstaclesWithoutPublishing() throws Exception {
        device.retain("hill/all", "{\"values\": [{\"id\": \"Hill.Level\", \"v\": 41}]}");
        device.retain("hill/status", "offline");
        MqttSamples site = open("heartbeat.address=out/beat", "status.topic=hill/status");
        site.nextFault("offline");

        assertThat(link.browse(10))
                .containsExactly("hill/all  id=Hill.Level  {\"id\":\"Hill.Level\",\"v\":41}", "hill/status  offline");
        assertThat(link.writeObstacle("hill/level").orElseThrow()).contains("offline");
        assertThat(link.writeObstacle("out/beat")).isEmpty();
        assertThat(broker.log()).doesNotContain("PUBLISH from headgate");
    }
}
