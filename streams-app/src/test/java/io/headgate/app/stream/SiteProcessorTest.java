package io.headgate.app.stream;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.LiveCluster;
import io.headgate.app.Samples;
import io.headgate.app.cistern.DrawFileKind;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.site.actuate.Operators;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.BatchedReading;
import io.headgate.app.stored.InputHeader;
import io.headgate.app.stored.ReadingBatch;
import io.headgate.app.stored.SiteEvent;
import io.headgate.app.stored.TagState;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.LetterHeader;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.Topic;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.TestOutputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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
    private final List<SiteEvent> handBacks = new ArrayList<>();
    private final List<SiteEvent> sent = new ArrayList<>();
    private final TopologyTestDriver driver = driver();
    private Instant now = START;

    private TopologyTestDriver driver() {
        Properties properties = new Properties();
        properties.put("default.key.serde", Serdes.ByteArraySerde.class);
        properties.put("default.value.serde", Serdes.ByteArraySerde.class);
        return new TopologyTestDriver(
                SiteProcessor.topology(
                        cluster,
                        Kinds.ALL.with(new DrawFileKind()),
                        LiveCluster.DEAF,
                        new SeenInputs.Start(START, Map.of()),
                        handBacks,
                        false),
                properties,
                START);
    }

    @AfterEach
    void stop() {
        driver.close();
    }

    @Test
    void withoutTheTopicOfAttachmentsOnlyASiteThatNamesAFileIsRefused() {
        deliver(DrawFileKind.definition("4", SiteClock.WALL));
        deliver(Samples.site("town", Samples.SITE, SiteClock.WALL));

        assertThat(read(Topic.ATTACHMENTS)).isEmpty();
        assertThat(new SiteStore(driver.getKeyValueStore(SiteStore.NAME)).definedSites())
                .containsExactly("town");
        assertThat(read(Topic.ALERTS))
                .filteredOn(alert -> alert.getSite().equals("garden"))
                .singleElement()
                .satisfies(alert -> assertThat(alert.getMessage()).contains("there is no topic plant-attachments"));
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
            assertThat(letter.getHeaders())
                    .containsExactly(new LetterHeader("gateway", ByteBuffer.wrap(new byte[] {7})));
            assertThat(letter.getValue()).isEqualTo(ByteBuffer.wrap(cluster.encode(reading)));
        });
        assertThat(new SiteStore(driver.getKeyValueStore(SiteStore.NAME)).stateOf(""))
                .isEmpty();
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

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
    void replayingAnyInputsFromAnyOffsetChangesNothing(int seed) {
        Random random = new Random(seed);
        for (int choice = 0; choice < 12; choice++) {
            pass(Duration.ofSeconds(1));
            deliver(randomChoice(random, choice == 0 ? 0 : random.nextInt(5)));
        }
        pass(Duration.ofSeconds(1));
        Map<String, SpecificRecord> before = state();

        for (int replay = 0; replay < 5; replay++) {
            String topic = sent.get(random.nextInt(sent.size())).getTopic();
            sent.stream()
                    .skip(random.nextInt(sent.size()))
                    .filter(event -> event.getTopic().equals(topic))
                    .forEach(this::pipe);
            assertThat(state()).isEqualTo(before);
        }
    }

    private SpecificRecord randomChoice(Random random, int sort) {
        Mode mode = Mode.values()[random.nextInt(2)];
        return switch (sort) {
            case 0, 1 -> file(mode);
            case 2 -> switchTo(mode);
            case 3 ->
                Samples.command("town", CommandAction.OVERRIDE)
                        .setCommandId("")
                        .setAsset("pump")
                        .setValue((double) random.nextInt(200))
                        .setUntil(START.plusSeconds(3_600))
                        .build();
            default ->
                Samples.command("town", CommandAction.RELEASE)
                        .setCommandId("")
                        .setAsset("pump")
                        .build();
        };
    }

    @Test
    void aTopicThatIsMadeAnewIsReadThoughItsOffsetsStartAgain() {
        deliver(file(Mode.AUTOMATIC));
        deliver(switchTo(Mode.AUTOMATIC));
        pass(Duration.ofSeconds(1));
        sent.clear();

        deliver(switchTo(Mode.ADVISORY));

        assertThat(isAutomatic()).isFalse();
    }

    @Test
    void aHandBackOvertakesWhatIsStuckAndIsNotUndoneWhenThatArrives() {
        deliver(file(Mode.ADVISORY));
        deliver(switchTo(Mode.AUTOMATIC));
        pass(Duration.ofSeconds(1));
        List<SiteEvent> stuck = List.of(eventOf(file(Mode.AUTOMATIC)), eventOf(switchTo(Mode.AUTOMATIC)));
        pass(Duration.ofSeconds(1));
        handBacks.add(eventOf(switchTo(Mode.ADVISORY)));
        assertThat(isAutomatic()).isTrue();

        pass(Duration.ofSeconds(3));
        assertThat(isAutomatic()).isFalse();
        stuck.forEach(this::pipe);
        assertThat(isAutomatic()).isFalse();

        handBacks.forEach(this::pipe);
        deliver(switchTo(Mode.AUTOMATIC));
        pass(Duration.ofSeconds(3));
        assertThat(isAutomatic()).isTrue();
    }

    @Test
    void stateWithoutMarksCountsWhatTheIntakeHadReadAsSeenUnlessItWasStillOnItsWay() {
        SiteStore store = new SiteStore(driver.getKeyValueStore(SiteStore.NAME));
        store.prepare("town", Map.of("definition", Optional.of(file(Mode.ADVISORY))))
                .run();
        SiteEvent read = eventOf(file(Mode.AUTOMATIC));
        SiteEvent unread = eventOf(file(Mode.ADVISORY));
        Instant upgrade = START.plusSeconds(60);

        SeenInputs seen =
                new SeenInputs(store, new SeenInputs.Start(upgrade, Map.of("plant-sites-0", unread.getOffset())));

        assertThat(seen.includes(read, upgrade.plusSeconds(1))).isTrue();
        assertThat(seen.includes(read, upgrade.minusSeconds(1))).isFalse();
        assertThat(seen.includes(unread, upgrade.plusSeconds(1))).isFalse();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 60})
    void readingsInBatchesOfAnySizeDoWhatTheyDoAlone(int size) {
        List<SiteEvent> files = Stream.of("town", "village")
                .map(id -> eventOf(Samples.site(id, Samples.SITE, SiteClock.DATA)))
                .toList();
        String topic = cluster.name(Topic.SENSOR_READINGS);
        List<BatchedReading> readings = new ArrayList<>();
        List<SiteEvent> alone = new ArrayList<>(files);
        for (int i = 0; i < 60; i++) {
            // Some are out of range, and a third are for a site that does not exist.
            SensorReading reading = Samples.volume(
                    List.of("town", "village", "nowhere").get(i % 3),
                    START.plusSeconds(300L * i),
                    i % 11 == 5 ? -900 : 400 + i);
            ConsumerRecord<byte[], byte[]> input = new ConsumerRecord<>(
                    topic,
                    2,
                    i,
                    now.toEpochMilli(),
                    TimestampType.CREATE_TIME,
                    0,
                    0,
                    null,
                    null,
                    new RecordHeaders(),
                    Optional.empty());
            readings.add(SiteEvents.batched(reading, input, List.of()));
            alone.add(new SiteEvent(
                    reading.getSite(),
                    topic,
                    2,
                    (long) i,
                    now,
                    ByteBuffer.wrap(StoredFormat.encode(reading)),
                    List.of()));
        }
        List<SpecificRecord> batched = new ArrayList<>(files);
        for (int from = 0; from < readings.size(); from += size) {
            // Each also repeats the end of the one before, as after an intake whose offsets were set back.
            batched.add(new ReadingBatch(
                    topic, 2, readings.subList(Math.max(0, from - 2), Math.min(readings.size(), from + size))));
        }

        assertThat(outcomeOf(batched)).isEqualTo(outcomeOf(alone));
    }

    /** What is stored once these have been processed, and all that is published within the next minute. */
    private List<Object> outcomeOf(List<? extends SpecificRecord> records) {
        try (TopologyTestDriver own = driver()) {
            records.forEach(record -> own.createInputTopic(
                            cluster.siteEvents(), new ByteArraySerializer(), new ByteArraySerializer())
                    .pipeInput(new byte[1], StoredFormat.encode(record), now));
            SiteStore stored = new SiteStore(own.getKeyValueStore(SiteStore.NAME));
            assertThat(stored.stateOf("town").values()).hasAtLeastOneElementOfType(TagState.class);
            own.advanceWallClockTime(Duration.ofMinutes(1));
            List<Long> setAside = read(own, Topic.DEAD_LETTERS).stream()
                    .map(DeadLetter::getOffset)
                    .toList();
            assertThat(setAside).hasSize(20);
            List<SetPoint> setPoints = read(own, Topic.SET_POINTS);
            assertThat(setPoints).isNotEmpty();
            return List.of(
                    stored.stateOf("town"),
                    stored.stateOf("village"),
                    setAside,
                    setPoints,
                    read(own, Topic.SOLVE_REQUESTS),
                    read(own, Topic.ALERTS));
        }
    }

    private static SiteDefinition file(Mode mode) {
        return Samples.site("town", Samples.SITE + "mode: " + mode.name().toLowerCase(Locale.ROOT), SiteClock.WALL);
    }

    /** Without an id, by which the site would know a repeat. */
    private static OperatorCommand switchTo(Mode mode) {
        return Samples.command("town", CommandAction.SET_MODE)
                .setCommandId("")
                .setMode(mode)
                .build();
    }

    private Map<String, SpecificRecord> state() {
        return new SiteStore(driver.getKeyValueStore(SiteStore.NAME)).stateOf("town");
    }

    private boolean isAutomatic() {
        return Operators.state(new StateTransaction(state())).getAutomatic();
    }

    private void pass(Duration time) {
        now = now.plus(time);
        driver.advanceWallClockTime(time);
    }

    private SiteEvent eventOf(SpecificRecord record) {
        SiteEvent event = new SiteEvent(
                Cluster.siteOf(record),
                cluster.name(Topic.of(record)),
                0,
                41L + sent.size(),
                now,
                ByteBuffer.wrap(StoredFormat.encode(record)),
                List.of(new InputHeader("gateway", ByteBuffer.wrap(new byte[] {7}))));
        sent.add(event);
        return event;
    }

    private void deliver(SpecificRecord record) {
        pipe(eventOf(record));
    }

    private void pipe(SiteEvent event) {
        driver.createInputTopic(cluster.siteEvents(), new ByteArraySerializer(), new ByteArraySerializer())
                .pipeInput(new byte[1], StoredFormat.encode(event), now);
    }

    private <T extends SpecificRecord> List<T> read(Topic<T> topic) {
        return read(driver, topic);
    }

    private <T extends SpecificRecord> List<T> read(TopologyTestDriver from, Topic<T> topic) {
        TestOutputTopic<byte[], byte[]> output =
                from.createOutputTopic(cluster.name(topic), new ByteArrayDeserializer(), new ByteArrayDeserializer());
        return output.readValuesToList().stream()
                .map(bytes -> cluster.decode(topic, bytes))
                .toList();
    }
}
