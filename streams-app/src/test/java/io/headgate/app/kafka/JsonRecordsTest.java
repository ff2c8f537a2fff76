package io.headgate.app.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.Samples;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonRecordsTest {
    private static final Instant NOON = Instant.parse("2026-03-02T12:00:00Z");
    private static final String READING = """
            {"site": "town", "tag": "tank", "time": "2026-03-02T12:00:00Z", "value": 1.5, "unit": "m"}""";

    /** Nothing listens at its registry's address, and JSON must not need it. */
    private final Cluster cluster = new Cluster(ClusterSettings.of(
            Map.of(ClusterSettings.REGISTRY, "http://127.0.0.1:1", "topics.json", "true"), Map.of()));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            12:00:00Z              | 13:00+01:00
            T12:00:00Z             | ' 07:00:00.000000-0500'
            "2026-03-02T12:00:00Z" | 1772452800000
            1.5                    | "1.5"
            "site"                 | "SITE"
            }                      | , "quality": "Good", "gateway": {"id": 4}}
            }                      | , "quality": null}
            {                      | '\uFEFF\t{'
            """)
    void aReadingAsProducersWriteItIsTheSameReading(String plain, String written) {
        assertThat(read(Topic.SENSOR_READINGS, READING.replace(plain, written)))
                .isEqualTo(new SensorReading("town", "tank", NOON, 1.5, "m", Quality.GOOD));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            :00Z                   | :00                 | "time" is "2026-03-02T12:00:00". Give a time with its offset
            "2026-03-02T12:00:00Z" | 1772452800          | "time" is 1772452800
            "2026-03-02T12:00:00Z" | 1772452800000000    | "time" is 1772452800000000
            1.5                    | "1,5"               | "value" is "1,5"
            1.5                    | null                | "value" is null
            1.5                    | [1.5]               | "value" is a list
            1.5                    | 1.5.2               | not valid JSON at "value"
            "unit"                 | "engineering"       | "unit" is missing
            }                      | , "qualty": "bad"}  | Did you mean "quality"?
            }                      | , "quality": 192}   | Give one of BAD, UNCERTAIN, GOOD
            }                      | , "value": 2}       | Duplicate field
            }                      | , "Value": 2}       | "Value" is there twice
            }                      | } {}                | not valid JSON
            """)
    void aFaultNamesItsField(String plain, String written, String message) {
        assertThatThrownBy(() -> read(Topic.SENSOR_READINGS, READING.replace(plain, written)))
                .isInstanceOf(SerializationException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aBadReadingNeedsNoValueAndAStatusMayBeTrue() {
        assertThat(read(Topic.SENSOR_READINGS, READING.replace("1.5", "null, \"quality\": \"bad\"")))
                .matches(reading -> reading.getQuality() == Quality.BAD && Double.isNaN(reading.getValue()));
        assertThat(read(Topic.SENSOR_READINGS, READING.replace("1.5", "true")).getValue())
                .isEqualTo(1);
    }

    @Test
    void aCommandNeedsOnlyWhatItAsksAndMayComeInConnectsEnvelope() {
        OperatorCommand command = read(Topic.OPERATOR_COMMANDS, """
                {"schema": {"type": "struct"}, "payload": {"site": "town", "action": "set-mode", "mode": "advisory"}}""");

        assertThat(command)
                .isEqualTo(Samples.command("town", CommandAction.SET_MODE)
                        .setCommandId("")
                        .setIssuedAt(NOON)
                        .setMode(Mode.ADVISORY)
                        .build());
    }

    @Test
    void whatTailPrintsOfEachInputReadsBack() {
        List<SpecificRecord> inputs = List.of(
                Samples.site("town", Samples.SITE, SiteClock.DATA),
                Samples.volume("town", NOON, 400),
                new DemandForecast(
                        "town", "homes", NOON, NOON, 15, "L/s", List.of(1.0), List.of(List.of(2.0), List.of(3.0))),
                Samples.prices("town", NOON, 24),
                Samples.command("town", CommandAction.OVERRIDE)
                        .setValue(2.5)
                        .setUntil(NOON)
                        .build(),
                new OrderRequest("town", "a", 2, OrderAction.CHANGE, NOON, "gate", NOON, 60.0, 5.0, "L/s", null, NOON));

        assertThat(inputs)
                .allSatisfy(input ->
                        assertThat(read(Topic.of(input), Json.text(input))).isEqualTo(input));
    }

    @Test
    void deepOrLongJsonIsRefused() {
        for (String hostile :
                List.of("[".repeat(900_000), "{\"a\":".repeat(100_000), "[" + "{},".repeat(300_000) + "0]")) {
            assertThatThrownBy(() -> read(Topic.DEMAND_FORECASTS, hostile)).hasMessageContaining("too large");
        }
    }

    @Test
    void damagedJsonGivesOnlySerializationErrors() {
        byte[] good = Json.text(Samples.demand("town", NOON, 3)).getBytes(UTF_8);
        Random random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 5_000; trial++) {
            byte[] bytes = good.clone();
            bytes[1 + random.nextInt(bytes.length - 1)] = (byte) "{}[]\",:-9e.n \0\\".charAt(random.nextInt(15));
            try {
                read(Topic.DEMAND_FORECASTS, new String(bytes, UTF_8));
            } catch (SerializationException e) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(2_500);
    }

    @Test
    void aCopyThatWouldNotFitARecordKeepsItsPlainFieldsAndSaysSo() {
        Map<String, Double> values =
                IntStream.range(0, 50_000).boxed().collect(Collectors.toMap(i -> "indicator-" + i, i -> Math.PI));
        KpiReport report = new KpiReport();
        report.put("site", "town");
        report.getSchema().getFields().stream()
                .filter(field -> field.schema().getType() == Schema.Type.ARRAY
                        || field.schema().getType() == Schema.Type.MAP)
                .forEach(field -> report.put(
                        field.pos(), field.schema().getType() == Schema.Type.MAP ? values : List.of(values)));

        assertThat(new String(cluster.jsonCopies().of(report).orElseThrow().value(), UTF_8))
                .hasSizeLessThan(1_000)
                .contains("\"site\":\"town\"", "\"truncated\":true");
    }

    private <T extends SpecificRecord> T read(Topic<T> topic, String json) {
        return cluster.decode(
                topic,
                new ConsumerRecord<>(
                        "any",
                        0,
                        0,
                        NOON.toEpochMilli(),
                        TimestampType.LOG_APPEND_TIME,
                        0,
                        0,
                        null,
                        json.getBytes(UTF_8),
                        new RecordHeaders(),
                        Optional.empty()));
    }
}
