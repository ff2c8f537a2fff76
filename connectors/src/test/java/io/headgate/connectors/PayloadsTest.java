package io.headgate.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Properties;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PayloadsTest {
    private static final Instant NOON = Instant.parse("2026-03-01T12:00:00Z");

    private static PlantSettings settings(String more) {
        return MqttSamples.settings(Protocol.MQTT, 1, ("tag.tank.address=a " + more).split(" "));
    }

    private static String read(String payload, boolean retained, String more) {
        MqttReader reader = new MqttReader(settings(more), true);
        reader.hear(new MqttSession.Message("a", payload.getBytes(UTF_8), retained, NOON));
        return reader.take(false).stream()
                .map(sample -> Duration.between(NOON, sample.time()).toSeconds() + " " + sample.value() + " "
                        + sample.quality() + (sample.problem().isEmpty() ? "" : " " + sample.problem()))
                .collect(Collectors.joining(", "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"value": 2, "time": "2026-03-01T12:59:00+01:00"}     | true  | -60 2.0 GOOD
            {"value": "2", "time": 1772366340, "quality": "Bad"}  | false | -60 2.0 BAD .*"Bad". Check the instrument.
            {"value": 2, "quality": "excellent"}                  | false | 0 2.0 BAD .*excellent.*
            {"value": 2, "time": "yesterday"}                     | false | 0 2.0 BAD .*yesterday.*time.clock.*
            {"value": 2, "time": "2026-03-01 11:59:00"}           | false | 0 2.0 BAD .*time.zone.*
            {"value": 2, "time": "20260301"}                      | false | 0 2.0 BAD .*
            {"value": null}                                       | false | 0 NaN BAD .*null, which is no number.*
            {"level": 2}                                          | false | 0 NaN BAD .*nothing at /value.*
            not JSON                                              | false | 0 NaN BAD .*is not JSON.*
            0 FAULT                                               | false | 0 NaN BAD .*
            {"value": 2, "quality": 216}                          | false | 0 2.0 GOOD
            {"value": 2, "quality": 0}                            | false | 0 2.0 BAD .*quality.codes.*
            2.5                                                   | false | 0 2.5 GOOD
            {"value": 2}                                          | true  | ''
            """)
    void aMessageIsGoodOnlyIfAllOfItIsUnderstood(String payload, boolean retained, String expected) {
        assertThat(read(payload, retained, "")).matches(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\"2026-03-01T11:59:00.000+0000\"",
                "\"2026-03-01 06:29:00 -0530\"",
                "\"2026-03-01 11:59:00Z\"",
                "\"2026-03-01T12:59:00+01\"",
                "\"2026-03-01 12:59:00\"",
                "\"1772366340\"",
                "\"1772366340000\"",
                "1772366340.0",
                "1772366340000000",
                "1772366340000000000"
            })
    void eachUsualFormOfATimeIsRead(String time) {
        assertThat(read("{\"value\": 2, \"time\": " + time + "}", false, "time.zone=Europe/Paris"))
                .isEqualTo("-60 2.0 GOOD");
    }

    @ParameterizedTest
    @CsvSource({
        "opc-da, 64, UNCERTAIN",
        "opc-da, 256, BAD",
        "opc-da, -1, BAD",
        "opc-ua, 0, GOOD",
        "opc-ua, 1073741824, UNCERTAIN",
        "opc-ua, 2147483648, BAD",
        "opc-ua, -2147483648, BAD",
        "zero-is-good, 0, GOOD",
        "zero-is-good, 192, BAD",
        "one-is-good, 1, GOOD",
        "one-is-good, 0, BAD"
    })
    void aSettingSaysWhatAQualityCodeMeans(String codes, String code, String expected) {
        assertThat(read("{\"value\": 2, \"quality\": " + code + "}", false, "quality.codes=" + codes))
                .startsWith("0 2.0 " + expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"values": [{"id": "L", "v": 2, "t": 1772366370}, {"id": "L", "v": 1, "t": 1772366340}]} | -60 1.0 GOOD, -30 2.0 GOOD
            [{"id": "L", "value": 2, "quality": "bad"}]                  | 0 2.0 BAD .*
            {"time": 1772366340, "values": [{"id": "L", "v": 2}]}        | -60 2.0 GOOD
            {"quality": 0, "values": [{"id": "L", "v": 2, "q": true}]}   | 0 2.0 BAD .*
            {"values": [{"id": "L", "reading": 2}]}                      | 0 NaN BAD .*item.value.field.*
            {"values": [{"id": "other", "v": 2}]}                        | ''
            {"values": []}                                               | ''
            {"tags": [{"id": "L", "v": 2}]}                              | 0 NaN BAD .*items.field.*
            7                                                            | 0 NaN BAD .*
            """)
    void anItemIsChosenByItsId(String payload, String expected) {
        assertThat(read(payload, false, "tag.tank.id=L")).matches(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "tag.tank.status=a/#",
                "tag.tank.alive=a/#/b",
                "tag.tank.readback=a",
                "time.zone=Mars",
                "item.id.field=id",
                "quality.codes=zero"
            })
    void aSettingThatCannotWorkIsRefusedByName(String line) {
        assertThatThrownBy(() -> settings(line))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(line.split("=")[0]);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sparkplug-source", "sparkplug-sink"})
    void theSparkplugSamplesAreValid(String name) throws IOException {
        Properties file = new Properties();
        try (Reader in = Files.newBufferedReader(Path.of("config/" + name + ".properties"))) {
            file.load(in);
        }
        PlantSettings settings = new PlantSettings(
                PlantSettings.forTask(
                        file.stringPropertyNames().stream().collect(Collectors.toMap(key -> key, file::getProperty)),
                        Protocol.SPARKPLUG),
                name.endsWith("sink"));

        assertThat(settings.tags).isNotEmpty();
    }
}
