package io.headgate.connectors;

import static io.headgate.connectors.Mosquitto.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import io.headgate.schemas.Quality;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a sound edge node does not do on demand, from messages that are put together here. */
@Tag("slow")
class SparkplugSessionTest {
    private static final String RUNNING = MqttKeys.TASK_CLASS + "=task";

    private Mosquitto broker;
    private Mosquitto.Device node;
    private List<Mqtt5Publish> commands;
    private SparkplugLink link;

    @BeforeEach
    void start(@TempDir Path folder) throws Exception {
        broker = new Mosquitto(folder, "readwrite #");
        node = broker.device();
        commands = node.hear("spBv1.0/Water/NCMD/Hill");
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
        String[] all = Stream.concat(Stream.of("tag.tank.address=Water/Hill//Level #1"), Stream.of(lines))
                .toArray(String[]::new);
        link = new SparkplugLink(MqttSamples.settings(Protocol.SPARKPLUG, broker.port, all), true);
        return new MqttSamples(link);
    }

    private void send(String kind, long sequence, Payload.Metric.Builder... metrics) {
        Payload.Builder payload = Payload.newBuilder().setSeq(sequence).setTimestamp(System.currentTimeMillis());
        Stream.of(metrics).forEach(payload::addMetrics);
        node.publish("spBv1.0/Water/" + kind + "/Hill", payload.build().toByteArray(), false);
    }

    private static Payload.Metric.Builder session(long number) {
        return Payload.Metric.newBuilder().setName("bdSeq").setLongValue(number);
    }

    private static Payload.Metric.Builder aliased(long alias, double value) {
        return Payload.Metric.newBuilder().setAlias(alias).setDoubleValue(value);
    }

    private static Payload.Metric.Builder level(long alias, double value) {
        return aliased(alias, value).setName("Level #1").setDatatype(DataType.Double_VALUE);
    }

    @Test
    void theDeathOfAnEarlierSessionIsPassedOver() throws Exception {
        MqttSamples site = open();
        send("NBIRTH", 0, session(8), level(1, 3.5));
        send("NDEATH", 0, session(7));
        send("NDATA", 1, aliased(1, 3.4));
        site.nextGood(3.5);
        assertThat(site.next(sample -> sample.value() != 3.5).value()).isEqualTo(3.4);

        send("NDEATH", 0, session(8));

        site.nextFault("Water/Hill is offline");
    }

    @Test
    void afterAGapNoAliasIsTrustedUntilTheRebirthThatIsAskedFor() throws Exception {
        MqttSamples site = open(RUNNING);
        send("NBIRTH", 0, level(1, 3.5));
        site.nextGood(3.5);

        send("NDATA", 2, aliased(1, 86));
        send("NDATA", 3, aliased(1, 87));

        assertThat(site.nextFault("number 2 came where 1 was due").quality()).isEqualTo(Quality.UNCERTAIN);
        commands.clear();
        site.next(sample -> !commands.isEmpty());
        Payload request = Payload.parseFrom(commands.get(0).getPayloadAsBytes());
        assertThat(request.getMetrics(0).getName()).isEqualTo("Node Control/Rebirth");
        assertThat(request.hasSeq()).isFalse();
        send("NBIRTH", 0, level(2, 3.3), aliased(1, 87).setName("Demand"));
        send("NDATA", 1, aliased(1, 88), aliased(2, 3.2));
        site.nextGood(3.2);
        assertThat(site.taken).noneMatch(sample -> sample.value() > 80);
    }

    @Test
    void sequenceNumbersStartAgainAfter255() throws Exception {
        MqttSamples site = open();
        send("NBIRTH", 254, level(1, 1));
        send("NDATA", 255, aliased(1, 2));
        send("NDATA", 0, aliased(1, 3));

        site.nextGood(3);
    }

    @Test
    void aHistoricalValueNeverStandsForThePresent() throws Exception {
        MqttSamples site = open();
        send("NBIRTH", 0, level(1, 3.5));
        site.nextGood(3.5);
        Instant past = MqttSession.now().minusSeconds(600);

        send("NDATA", 1, aliased(1, 9).setIsHistorical(true).setTimestamp(past.toEpochMilli()));

        site.next(sample -> !site.ignored.isEmpty());
        assertThat(site.ignored.get(0).time()).isEqualTo(past);
        assertThat(site.following()).isNotEmpty().allMatch(sample -> sample.value() == 3.5);
    }

    @Test
    void aNullAndAMessageThatIsNotSparkplugAreBad() throws Exception {
        MqttSamples site = open();
        send("NBIRTH", 0, level(1, 3.5));
        send("NDATA", 1, Payload.Metric.newBuilder().setAlias(1).setIsNull(true));
        site.nextFault("has no value");

        node.publish("spBv1.0/Water/NDATA/Hill", "{\"value\": 1}");

        site.nextFault("is not Sparkplug B");
    }

    @Test
    void aWrongClockIsWarnedOfAndHidesNoValue() throws Exception {
        MqttSamples site = open();
        send("NBIRTH", 0, level(1, 3.5));
        site.nextGood(3.5);
        Payload slow = Payload.newBuilder()
                .setSeq(1)
                .setTimestamp(System.currentTimeMillis() - 3_600_000)
                .addMetrics(aliased(1, 3.4))
                .build();

        node.publish("spBv1.0/Water/NDATA/Hill", slow.toByteArray(), false);

        site.nextGood(3.4);
        assertThat(site.ignored).isEmpty();
        assertThat(link.warning().orElseThrow()).contains("Water/Hill is 60 min behind");
    }

    @Test
    void aTrialPublishesNothingAndDoesNotBelieveARetainedBirth() throws Exception {
        node.publish(
                "spBv1.0/Water/NBIRTH/Hill",
                Payload.newBuilder().setSeq(0).addMetrics(level(1, 3.5)).build().toByteArray(),
                true);
        MqttSamples site = open();

        assertThat(site.following()).isEmpty();
        assertThat(link.warning().orElseThrow()).contains("No birth");
        assertThat(link.writeObstacle("Water/Hill//Level #1").orElseThrow()).contains("No birth");
        assertThat(link.browse(5)).containsExactly("Water/Hill//Level #1  Double");
        assertThat(broker.log()).doesNotContain("PUBLISH from headgate");
    }

    @Test
    void rebirthRequestsThatGoUnansweredAreSpacedOut() throws Exception {
        open(RUNNING).nextFault("No birth of the edge node Water/Hill");

        eventually(() -> !commands.isEmpty());
        assertThat(commands).hasSizeLessThanOrEqualTo(2);
    }

    @Test
    void aTopicInPlaceOfAnAddressIsRefused() {
        assertThatThrownBy(() -> open("tag.tank.address=spBv1.0/Water/DDATA/Hill/PLC"))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining("tag.tank.address")
                .hasMessageContaining("GROUP/NODE/DEVICE/METRIC");
    }
}
