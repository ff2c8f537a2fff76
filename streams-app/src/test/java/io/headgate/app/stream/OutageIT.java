package io.headgate.app.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.LiveCluster;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.cli.Cli;
import io.headgate.app.embedded.OutsideRegistry;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.site.SiteKinds;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.InputUsed;
import io.headgate.schemas.LetterHeader;
import io.headgate.schemas.Mode;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SchemaRegistryClient;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Outages on a real broker. They last a minute with {@code -Dheadgate.long}, and otherwise just past the group's session. */
@Tag("slow")
@Timeout(240)
class OutageIT {
    private static final Duration OUTAGE = Duration.ofSeconds(Boolean.getBoolean("headgate.long") ? 60 : 12);
    private static final FaultySolver SOLVER = new FaultySolver();

    private static OutsideRegistry registry;
    private static LiveCluster live;

    @BeforeAll
    static void start(@TempDir Path data) throws IOException {
        registry = new OutsideRegistry("");
        live = new LiveCluster(
                data,
                new SiteKinds(SOLVER),
                Map.of(ClusterSettings.REGISTRY, registry.url(), "health.stall.seconds", "3"));
    }

    @AfterAll
    static void stop() {
        live.close();
        registry.close();
    }

    private static double rebalances() throws JMException {
        MBeanServer beans = ManagementFactory.getPlatformMBeanServer();
        double total = 0;
        for (ObjectName name :
                beans.queryNames(new ObjectName("kafka.consumer:type=consumer-coordinator-metrics,*"), null)) {
            total += (Double) beans.getAttribute(name, "rebalance-total");
        }
        return total;
    }

    @Test
    void aLongSolveCostsOtherSitesNothingAndCausesNoRebalance() throws Exception {
        Stream.of("hangs", "quick").forEach(site -> live.addTown(site, Samples.SITE, SiteClock.DATA, Rig.START));
        live.send(Samples.volume("quick", Rig.START, 400));
        live.await(SetPoint.class, "quick", 1);
        double before = rebalances();

        live.send(Samples.volume("hangs", Rig.START, 400));
        for (int hour = 1; hour <= 12; hour++) {
            live.send(Samples.volume("quick", Rig.START.plusSeconds(3_600L * hour), 400 + hour));
            assertThat(live.await(SetPoint.class, "quick", hour + 1))
                    .allMatch(setPoint -> setPoint.getOrigin() == Origin.SOLVER);
            Thread.sleep(OUTAGE.toMillis() / 12);
        }
        assertThat(live.await(SetPoint.class, "hangs", 0)).isEmpty();
        SOLVER.release.countDown();

        assertThat(live.await(SetPoint.class, "hangs", 1).get(0).getOrigin()).isEqualTo(Origin.SOLVER);
        assertThat(rebalances()).isPositive().isEqualTo(before);
    }

    /** The producer is newer than Headgate, and partitions by CRC-32 as librdkafka does. */
    @Test
    void whileTheRegistryIsDownHealthSaysSoAndNoGoodRecordIsSetAside() throws Exception {
        live.addTown("town", Samples.SITE, SiteClock.DATA, Rig.START);
        String topic = live.cluster.name(Topic.SENSOR_READINGS);
        Schema newer = new Schema.Parser()
                .parse(SensorReading.getClassSchema().toString().replace("\"GOOD\"]", "\"GOOD\",\"SIMULATED\"]"));
        int id = new SchemaRegistryClient(Map.of("schema.registry.url", registry.url())).idOf(topic + "-value", newer);
        CRC32 hash = new CRC32();
        hash.update("town".getBytes(UTF_8));

        registry.down = true;
        for (int i = 0; i < 6; i++) {
            GenericRecord reading = new GenericRecordBuilder(newer)
                    .set("site", "town")
                    .set("tag", "tank")
                    .set("time", Rig.START.toEpochMilli() + i)
                    .set("value", i < 5 ? 999.0 : 400.0)
                    .set("unit", "m3")
                    .set(
                            "quality",
                            new GenericData.EnumSymbol(
                                    newer.getField("quality").schema(), i < 5 ? "SIMULATED" : "GOOD"))
                    .build();

            live.publisher.send(new ProducerRecord<>(
                    topic, (int) (hash.getValue() % 2), "town".getBytes(UTF_8), framed(id, reading)));
        }
        await().pollDelay(OUTAGE)
                .atMost(OUTAGE.plusSeconds(30))
                .until(() -> live.pipeline.health().faults().toString().contains(topic));
        assertThat(Cli.run(live.addressed("site", "mode", "town", "advisory")).err())
                .contains("goes as JSON");
        assertThat(live.await(Alert.class, "town", 2).get(1).getMessage()).startsWith("Mode set to ADVISORY");
        assertThat(live.pipeline.health().faults().toString()).contains(topic);
        registry.down = false;

        assertThat(live.await(Schedule.class, "town", 1).get(0).getInputs())
                .filteredOn(input -> input.getName().equals("tank"))
                .extracting(InputUsed::getValue)
                .containsExactly(400.0);
        assertThat(live.await(DeadLetter.class, "", 0))
                .noneMatch(letter ->
                        letter.getKey() != null && letter.getKey().equals(ByteBuffer.wrap("town".getBytes(UTF_8))));
        await().atMost(Duration.ofSeconds(30))
                .until(() -> live.pipeline.health().faults().isEmpty());
    }

    /** The schema has the shape that ksqlDB gives to its streams. */
    @Test
    void aSchemaIdThatIsForbiddenHoldsUpNothingAndNullableFieldsAreRead() throws Exception {
        live.addTown("nullable", Samples.SITE, SiteClock.DATA, Rig.START);
        String topic = live.cluster.name(Topic.SENSOR_READINGS);
        Schema written = SchemaBuilder.record("KsqlDataSourceSchema")
                .fields()
                .optionalString("SITE")
                .optionalString("TAG")
                .optionalLong("TIME")
                .optionalDouble("VALUE")
                .optionalString("UNIT")
                .optionalString("QUALITY")
                .endRecord();
        int id = new SchemaRegistryClient(Map.of("schema.registry.url", registry.url())).idOf("ksql-value", written);
        GenericRecord reading = new GenericData.Record(written);
        List<Object> values = List.of("nullable", "tank", Rig.START.toEpochMilli(), 400.0, "m3", "good");
        IntStream.range(0, values.size()).forEach(field -> reading.put(field, values.get(field)));
        List<Header> headers = List.of(new RecordHeader("gateway", new byte[] {7}));

        registry.hidesUnknownIds = true;
        live.publisher.send(new ProducerRecord<>(topic, 0, new byte[0], framed(9_999, reading), headers));
        live.publisher.send(new ProducerRecord<>(topic, 0, new byte[0], framed(id, reading)));

        assertThat(live.await(SetPoint.class, "nullable", 1).get(0).getOrigin()).isEqualTo(Origin.SOLVER);
        assertThat(live.await(DeadLetter.class, "", 1))
                .filteredOn(letter -> letter.getCause().contains("HTTP 403 for schema 9999"))
                .flatExtracting(DeadLetter::getHeaders)
                .containsExactly(new LetterHeader("gateway", ByteBuffer.wrap(new byte[] {7})));
    }

    private static byte[] framed(int id, GenericRecord record) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.write(ByteBuffer.allocate(5).put((byte) 0).putInt(id).array());
        new GenericDatumWriter<GenericRecord>(record.getSchema())
                .write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
        return bytes.toByteArray();
    }

    @Test
    void aDeadLetterIsListedAndSentAgainAndEveryTopicIsBounded() throws Exception {
        live.addTown("again", Samples.SITE, SiteClock.DATA, Rig.START);
        String topic = live.cluster.name(Topic.OPERATOR_COMMANDS);
        byte[] command = live.cluster.encode(Samples.command("again", CommandAction.SET_MODE)
                .setMode(Mode.AUTOMATIC)
                .build());
        live.send(DeadLetters.of(new ConsumerRecord<>(topic, 0, 7, null, command), "There is no site."));

        assertThat(Cli.run(live.addressed("dead-letters", "--resend")).json())
                .filteredOn(line -> line.has("record"))
                .singleElement()
                .matches(line -> line.at("/record/mode").asText().equals("AUTOMATIC")
                        && !line.get("resent").asBoolean());
        Cli.run(live.addressed("dead-letters", "--resend", topic + "-0@7")).json();
        assertThat(live.await(Alert.class, "again", 2).get(1).getCode()).isEqualTo("command-applied");

        try (Admin admin = live.cluster.admin()) {
            admin.describeConfigs(admin.listTopics().names().get().stream()
                            .map(name -> new ConfigResource(ConfigResource.Type.TOPIC, name))
                            .toList())
                    .all()
                    .get()
                    .forEach((name, config) -> {
                        long days = Duration.ofMillis(Long.parseLong(
                                        config.get("retention.ms").value()))
                                .toDays();
                        boolean history =
                                name.name().matches(".*(readings|forecasts|order-requests|commands|set-points)");
                        assertThat(name.name().startsWith("_")
                                        || config.get("cleanup.policy").value().equals("compact")
                                        || (days >= (history ? 366 : 1) && days <= 400))
                                .as(name.name())
                                .isTrue();
                    });
        }
    }
}
