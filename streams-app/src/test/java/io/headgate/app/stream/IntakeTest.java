package io.headgate.app.stream;

import static io.headgate.app.Rig.START;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.LiveCluster;
import io.headgate.app.Samples;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.stored.BatchedReading;
import io.headgate.app.stored.InputHeader;
import io.headgate.app.stored.ReadingBatch;
import io.headgate.app.stored.SiteEvent;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The test driver commits after each record, so a batch there has one reading. Larger ones are made directly. */
class IntakeTest {
    private static final int PARTITIONS = 3;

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
    private final List<Sent> sent = new ArrayList<>();
    private final PendingReadings pending =
            new PendingReadings("readings", 0, PARTITIONS, (key, batch) -> sent.add(new Sent(key, batch)));

    private record Sent(byte[] key, ReadingBatch batch) {}

    private TopologyTestDriver driver() {
        Properties properties = new Properties();
        properties.put("default.key.serde", Serdes.ByteArraySerde.class);
        properties.put("default.value.serde", Serdes.ByteArraySerde.class);
        return new TopologyTestDriver(
                Intake.topology(cluster, Intake.INPUTS, PARTITIONS, LiveCluster.DEAF), properties);
    }

    @AfterEach
    void stop() {
        driver.close();
    }

    @Test
    void aReadingLeavesWithTheCommitOfItsOffset() {
        SensorReading reading = new SensorReading(" town", "tank", START, 3.5, "m", Quality.BAD);
        pipe(reading);

        assertThat(read(cluster.siteEvents())).singleElement().satisfies(value -> {
            assertThat(StoredFormat.decode(value)).isInstanceOf(ReadingBatch.class);
            assertThat(SiteEvents.inputsFor("town", value)).containsExactly(reading);
            assertThat(SiteEvents.inputsFor("village", value)).isEmpty();
        });
    }

    @Test
    void aBatchCarriesEveryFieldOfAReading() {
        assertThat(SensorReading.getClassSchema().getFields())
                .as("give a new field to BatchedReading and SiteEvents too")
                .extracting(Schema.Field::name)
                .containsExactly("site", "tag", "time", "value", "unit", "quality");
    }

    @Test
    void aBadReadingIsSetAsideAloneWithItsPlace() {
        pipe(Samples.volume("town", START, 400));
        pipe(Samples.volume("two\nlines", START, 400));
        pipe(new SensorReading("town", "x".repeat(Cluster.MAX_VALUE_BYTES), START, 1.0, "m", Quality.GOOD));
        pipe(Samples.volume("town", START, 401));

        assertThat(read(cluster.siteEvents())).hasSize(2);
        assertThat(read(cluster.name(Topic.DEAD_LETTERS)))
                .map(bytes -> cluster.decode(Topic.DEAD_LETTERS, bytes))
                .map(letter -> letter.getTopic() + "-" + letter.getPartition() + "@" + letter.getOffset())
                .containsExactly("plant-sensor-readings-0@1", "plant-sensor-readings-0@2");
    }

    @Test
    void otherInputsAndLargeReadingsTravelAlone() {
        pipe(Samples.site("town", Samples.SITE, SiteClock.WALL));
        pipe(new SensorReading("town", "x".repeat(50_000), START, 1.0, "m", Quality.GOOD));

        assertThat(read(cluster.siteEvents()))
                .map(StoredFormat::decode)
                .hasSize(2)
                .hasOnlyElementsOfType(SiteEvent.class);
    }

    @Test
    void batchesKeepOrderAndPartitionsAndFitARecord() {
        Random random = new Random(1);
        Map<Integer, List<BatchedReading>> expected = new HashMap<>();
        for (long offset = 0; offset < 5_000; offset++) {
            String site = "sité " + random.nextInt(40);
            String tag = "水".repeat(random.nextInt(20) == 0 ? 8_000 : 2);
            List<InputHeader> headers = List.of(new InputHeader("trace", ByteBuffer.allocate(random.nextInt(500))));
            BatchedReading reading = new BatchedReading(offset, 0L, site, tag, 0L, 1.0, "m", "GOOD", headers);
            expected.computeIfAbsent(partitionOf(site.getBytes(UTF_8)), any -> new ArrayList<>())
                    .add(reading);
            pending.add(site, reading);
        }
        pending.send();

        Map<Integer, List<BatchedReading>> arrived = new HashMap<>();
        for (Sent one : sent) {
            assertThat(StoredFormat.encode(one.batch())).hasSizeLessThan(Cluster.MAX_VALUE_BYTES);
            arrived.computeIfAbsent(partitionOf(one.key()), any -> new ArrayList<>())
                    .addAll(one.batch().getReadings());
        }
        assertThat(arrived).isEqualTo(expected);
        assertThat(sent).hasSizeLessThan(200);
    }

    @Test
    void aBatchHoldsOneMinuteOfASite() {
        for (long second = 0; second < 180; second += 20) {
            pending.add(
                    "town",
                    new BatchedReading(second, 0L, "town", "tank", 1_000 * second, 1.0, "m", "GOOD", List.of()));
        }
        pending.send();

        assertThat(sent).map(one -> one.batch().getReadings().size()).containsExactly(3, 3, 3);
    }

    /** As the producer chooses it. */
    private static int partitionOf(byte[] key) {
        return BuiltInPartitioner.partitionForKey(key, PARTITIONS);
    }

    private void pipe(SpecificRecord record) {
        driver.createInputTopic(cluster.name(Topic.of(record)), new ByteArraySerializer(), new ByteArraySerializer())
                .pipeInput(Cluster.keyOf(record), cluster.encode(record));
    }

    private List<byte[]> read(String topic) {
        return driver.createOutputTopic(topic, new ByteArrayDeserializer(), new ByteArrayDeserializer())
                .readValuesToList();
    }
}
