package io.headgate.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;

class AvroSerdeTest {
    private static final Instant NOON = Instant.parse("2026-01-01T12:00:00Z");
    private static final String OTHER_READING = """
            {"type": "record", "name": "SensorReading", "namespace": "plant", "fields": [
              {"name": "battery", "type": "int"}, {"name": "tag", "type": "string"}, {"name": "site", "type": "string"},
              {"name": "time", "type": {"type": "long", "logicalType": "timestamp-millis"}},
              {"name": "value", "type": "float"}, {"name": "unit", "type": "string"},
              {"name": "quality", "type": {"type": "enum", "name": "Quality", "symbols": ["SUBSTITUTED", "GOOD"]}}]}
            """;
    private static final String OTHER_VALUE = """
            {"battery": 80, "tag": "t", "site": "s", "time": 1000, "value": 1.5, "unit": "m", "quality": "SUBSTITUTED"}
            """;

    @Test
    void theBytesAreMagicIdAndAvro() throws IOException {
        try (MockRegistry registry = new MockRegistry().reply(200, "{\"id\":258}")) {
            AvroSerde<SensorReading> serde = new AvroSerde<>(SensorReading.class, registry.client());
            SensorReading reading = new SensorReading("s", "t", Instant.ofEpochMilli(1), 1.0, "m", Quality.GOOD);

            byte[] bytes = serde.serializer().serialize("in", reading);

            assertThat(HexFormat.of().formatHex(bytes))
                    .isEqualTo("00" + "00000102" + "0273" + "0274" + "02" + "000000000000f03f" + "026d" + "04");
            assertThat(serde.deserializer().deserialize("in", bytes)).isEqualTo(reading);
            assertThat(serde.deserializer().deserialize("in", null)).isNull();
        }
    }

    @Test
    void anotherWritersSchemaResolvesAndItsUnknownQualityIsBad() throws IOException {
        assertThat(readAsReading(OTHER_READING, OTHER_VALUE))
                .isEqualTo(new SensorReading("s", "t", Instant.ofEpochSecond(1), 1.5, "m", Quality.BAD));
    }

    @Test
    void nullableFieldsAndWordsAreReadAndANullIsNamed() throws IOException {
        String schema = """
                {"type": "record", "name": "ConnectDefault", "fields": [
                  {"name": "site", "type": "string"}, {"name": "tag", "type": "string"}, {"name": "unit", "type": "string"},
                  {"name": "time", "type": {"type": "long", "logicalType": "timestamp-millis"}},
                  {"name": "value", "type": ["null", "double"]}, {"name": "quality", "type": "string"}]}
                """;
        String value = """
                {"site": "s", "tag": "t", "unit": "m", "time": %d, "value": %s, "quality": "uncertain"}
                """;

        assertThat(readAsReading(schema, value.formatted(NOON.toEpochMilli(), "{\"double\": 1.5}")))
                .isEqualTo(new SensorReading("s", "t", NOON, 1.5, "m", Quality.UNCERTAIN));
        assertThatThrownBy(() -> readAsReading(schema, value.formatted(NOON.toEpochMilli(), "null")))
                .hasMessageContaining("\"value\" is null");
    }

    @Test
    void aSchemaMayBeNamedByGuidInAHeader() throws IOException {
        SensorReading reading = new SensorReading("s", "t", NOON, 1.0, "m", Quality.GOOD);
        Headers headers = new RecordHeaders()
                .add(AvroSerde.SCHEMA_HEADER, HexFormat.of().parseHex("01" + "00112233445566778899aabbccddeeff"));
        try (MockRegistry registry = new MockRegistry()
                .reply(200, "{\"id\":1}")
                .replyWithSchema(reading.getSchema().toString())) {
            AvroSerde<SensorReading> serde = new AvroSerde<>(SensorReading.class, registry.client());
            byte[] framed = serde.serializer().serialize("in", reading);

            assertThat(serde.deserializer().deserialize("in", headers, Arrays.copyOfRange(framed, 5, framed.length)))
                    .isEqualTo(reading);
            assertThat(registry.requests)
                    .endsWith("GET /schemas/guids/00112233-4455-6677-8899-aabbccddeeff?subject=in-value");
        }
    }

    @Test
    void microsecondsAreNotTakenForMilliseconds() {
        assertThatThrownBy(() -> readAsReading(OTHER_READING.replace("millis", "micros"), OTHER_VALUE))
                .hasMessageContaining("time is not timestamp-millis");
    }

    @Test
    void aSchemaThatLacksAFieldIsNamed() {
        assertThatThrownBy(() -> readAsReading(
                        OTHER_READING.replace("\"unit\"", "\"u\""), OTHER_VALUE.replace("\"unit\"", "\"u\"")))
                .isInstanceOf(SerializationException.class)
                .hasMessageContaining("(unit)");
    }

    @Test
    void damagedBytesGiveOnlySerializationErrors() throws IOException {
        try (MockRegistry registry = new MockRegistry().reply(200, "{\"id\":1}")) {
            AvroSerde<DemandForecast> serde = new AvroSerde<>(DemandForecast.class, registry.client());
            byte[] good = serde.serializer()
                    .serialize(
                            "in",
                            new DemandForecast(
                                    "s", "d", NOON, NOON, 60, "L/s", List.of(1.0, 2.0), List.of(List.of(3.0, 4.0))));
            byte[] hugeLength = {(byte) 0x80, (byte) 0x80, (byte) 0x80, (byte) 0x80, 0x0e};
            Random random = new Random(1);
            int refused = 0;
            for (int trial = 0; trial < 5_000; trial++) {
                byte[] bytes = trial % 3 == 0 ? Arrays.copyOf(good, 10 + random.nextInt(good.length)) : good.clone();
                int at = 5 + random.nextInt(bytes.length - 9);
                System.arraycopy(
                        trial % 2 == 0 ? hugeLength : new byte[] {(byte) random.nextInt()},
                        0,
                        bytes,
                        at,
                        trial % 2 == 0 ? 5 : 1);
                try {
                    serde.deserializer().deserialize("in", bytes);
                } catch (SerializationException e) {
                    refused++;
                }
            }
            assertThat(refused).isGreaterThan(1_000);
        }
    }

    @Test
    void everyFieldHasADocEveryNumberAUnitAndEveryEnumADefault() {
        Topic.ALL.forEach(topic -> assertDescribed(topic.schema()));
    }

    private static void assertDescribed(Schema schema) {
        switch (schema.getType()) {
            case RECORD ->
                schema.getFields().forEach(field -> {
                    assertThat(field.doc()).as(field.name()).isNotBlank();
                    String type = field.schema().toString();
                    if (type.matches(".*\"(int|long|double)\".*") && !type.contains("\"record\"")) {
                        assertThat(field.getProp("unit")).as(field.name()).isNotBlank();
                    }
                    assertDescribed(field.schema());
                });
            case ENUM ->
                assertThat(schema.getEnumDefault()).as(schema.getName()).isNotNull();
            case ARRAY -> assertDescribed(schema.getElementType());
            case UNION -> schema.getTypes().forEach(AvroSerdeTest::assertDescribed);
            default -> {}
        }
    }

    private static SensorReading readAsReading(String schemaText, String json) throws IOException {
        Schema schema = new Schema.Parser().parse(schemaText);
        Object value =
                new GenericDatumReader<>(schema).read(null, DecoderFactory.get().jsonDecoder(schema, json));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.write(new byte[] {0, 0, 0, 0, 9});
        new GenericDatumWriter<>(schema).write(value, EncoderFactory.get().directBinaryEncoder(bytes, null));
        try (MockRegistry registry = new MockRegistry().replyWithSchema(schemaText)) {
            return new AvroSerde<>(SensorReading.class, registry.client())
                    .deserializer()
                    .deserialize("in", bytes.toByteArray());
        }
    }
}
