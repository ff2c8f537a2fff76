package io.headgate.connectors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlantSettingsTest {
    private static PlantSettings settings(boolean sink, String... lines) {
        Map<String, String> given = new HashMap<>(Map.of(
                "site", "town",
                "url", "opc.tcp://127.0.0.1:4840",
                "security", "none",
                "tag.pump.address", "ns=1;s=Pump",
                "tag.pump.unit", "m3/h",
                "tag.pump.min", "0",
                "tag.pump.max", "1",
                "heartbeat.address", "ns=1;s=Beat",
                "kafka.bootstrap.servers", "127.0.0.1:9092",
                "consumer.override.isolation.level", "read_committed"));
        Stream.of(lines).map(line -> line.split("=", 2)).forEach(pair -> given.put(pair[0], pair[1]));
        return new PlantSettings(PlantSettings.forTask(given, Protocol.OPC_UA), sink);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            intervall.ms=100          | true  | Did you mean interval.ms?
            task.max=1                | true  | Did you mean tasks.max?
            colour=blue               | true  | colour is not known. Remove it.
            tag.pump.facter=2         | true  | Did you mean tag.pump.factor?
            tag.pump=2                | true  | Write tag.NAME.KEY
            tag.pump.offset=NaN       | false | tag.pump.offset must be a finite number
            tag.pump.readback=Pump    | true  | tag.pump.readback must be a node's id
            tag.pump.tolerance=-1     | true  | tag.pump.tolerance must be
            tag.pump.tolerance=1      | false | only for a sink
            tag.pump.address=nsu=urn  | false | tag.pump.address must be a node's id
            security=sign             | false | keystore.location are both needed
            """)
    void aWrongKeyIsRefusedWithItsRemedy(String line, boolean sink, String message) {
        assertThatThrownBy(() -> settings(sink, line))
                .isInstanceOf(ConfigException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            false | name=in                                    | headgate.link-reports
            false | topic=works.sensor-readings                | works.link-reports
            false | topic=levels                               | ''
            true  | topics=other, works.set-points             | works.link-reports
            true  | topics.regex=.*                            | ''
            true  | reports.topic=links                        | links
            """)
    void reportsGoToTheTopicWithTheConnectorsOwnPrefix(boolean sink, String line, String topic) {
        assertThat(LinkReporter.topicOf(settings(sink, line))).isEqualTo(topic);
    }

    @Test
    void aReportHoldsNoSecret() {
        PlantSettings settings = settings(false, "password=plc-secret", "keystore.password=store-secret");
        LinkState state = new LinkState(settings);
        state.disconnected("It refused plc-secret.");
        state.tagProblem(settings.tags.get(0), "It refused store-secret.");

        assertThat(state.report(Instant.now()).toString())
                .contains("It refused")
                .doesNotContain("-secret");
    }

    @Test
    void aSlowServerIsWarnedOfAndAValueWithoutATimeStaysOnItsClock() {
        Instant noon = Instant.parse("2026-03-01T12:00:00Z");
        DateTime slow = new DateTime(noon.minusSeconds(3_600));
        OpcUaClock clock = new OpcUaClock("server", Duration.ofSeconds(5));
        clock.timeOf("level", new DataValue(new Variant(1f), StatusCode.GOOD, slow, slow), noon);

        assertThat(clock.timeOf(
                        "level", new DataValue(Variant.NULL_VALUE, StatusCode.BAD, null, null), noon.plusSeconds(5)))
                .isEqualTo(noon.minusSeconds(3_595));
        assertThat(clock.warning().orElseThrow()).startsWith("The server's time for level is about 60 min behind");
    }
}
