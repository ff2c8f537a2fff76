package io.headgate.app.stream;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.LiveCluster;
import io.headgate.app.Samples;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.stored.SiteEvent;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Mode;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.TestOutputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What depends on the wall clock. Recovery is left to the tests on a real broker. */
class SiteProcessorTest {
    private final Cluster cluster = new Cluster(ClusterSettings.of(
            Map.of(
                    "serde.class",
                    NamedSerdeIT.OwnSerde.class.getName(),
                    "topics.prefix",
                    "plant-",
                    "registry.url",
                    "http://127.0.0.1:1"),
            Map.of()));
    private final TopologyTestDriver driver = driver();

    private TopologyTestDriver driver() {
        Properties properties = new Properties();
        properties.put("default.key.serde", Serdes.ByteArraySerde.class);
        properties.put("default.value.serde", Serdes.ByteArraySerde.class);
        return new TopologyTestDriver(SiteProcessor.topology(cluster, Kinds.ALL, LiveCluster.DEAF), properties, START);
    }

    @AfterEach
    void stop() {
        driver.close();
    }

    @Test
    void anOldSwitchToAutomaticIsSetAside() {
        deliver(Samples.site("town", Samples.SITE, SiteClock.WALL));
        driver.advanceWallClockTime(Duration.ofMinutes(16));
        deliver(Samples.command("town", CommandAction.SET_MODE)
                .setMode(Mode.AUTOMATIC)
                .build());
        assertThat(read(Topic.DEAD_LETTERS))
                .singleElement()
                .satisfies(letter -> assertThat(letter.getCause()).contains("switch to automatic"));
    }

    @Test
    void aRecordForASiteThatNeverComesIsADeadLetterThatCanBeSentAgain() {
        SensorReading reading = Samples.volume("nowhere", START, 400);
        deliver(reading);

        driver.advanceWallClockTime(Duration.ofSeconds(20));
        assertThat(read(Topic.DEAD_LETTERS)).isEmpty();
        driver.advanceWallClockTime(Duration.ofSeconds(20));

        assertThat(read(Topic.DEAD_LETTERS)).singleElement().satisfies(letter -> {
            assertThat(letter.getCause()).startsWith("There is no site \"nowhere\"");
            assertThat(letter.getOffset()).isEqualTo(41);
            assertThat(letter.getValue()).isEqualTo(ByteBuffer.wrap(cluster.encode(reading)));
        });
        assertThat(driver.getKeyValueStore(SiteStore.NAME).all()).isExhausted();
    }

    @Test
    void aSiteThatHearsNothingRaisesItsAlarmWhileAnotherIsBusy() {
        deliver(Samples.site("silent", Samples.SITE, SiteClock.WALL));
        deliver(Samples.site("replay", Samples.SITE, SiteClock.DATA));
        deliver(Samples.volume("replay", START.plus(Duration.ofDays(900)), 400));

        driver.advanceWallClockTime(Duration.ofSeconds(59));
        assertThat(read(Topic.SET_POINTS)).isEmpty();
        driver.advanceWallClockTime(Duration.ofSeconds(2));

        assertThat(read(Topic.SET_POINTS))
                .filteredOn(setPoint -> setPoint.getSite().equals("silent"))
                .singleElement()
                .satisfies(setPoint -> {
                    assertThat(setPoint.getOrigin()).isEqualTo(Origin.FALLBACK);
                    assertThat(setPoint.getValidFrom()).isEqualTo(START);
                });
    }

    private void deliver(SpecificRecord record) {
        SiteEvent event = new SiteEvent(
                Cluster.siteOf(record),
                cluster.name(Topic.of(record)),
                0,
                41L,
                START,
                ByteBuffer.wrap(StoredFormat.encode(record)));
        driver.createInputTopic(cluster.siteEvents(), new ByteArraySerializer(), new ByteArraySerializer())
                .pipeInput(new byte[1], StoredFormat.encode(event));
    }

    private <T extends SpecificRecord> List<T> read(Topic<T> topic) {
        TestOutputTopic<byte[], byte[]> output =
                driver.createOutputTopic(cluster.name(topic), new ByteArrayDeserializer(), new ByteArrayDeserializer());
        return output.readValuesToList().stream()
                .map(bytes -> cluster.decode(topic, bytes))
                .toList();
    }
}
