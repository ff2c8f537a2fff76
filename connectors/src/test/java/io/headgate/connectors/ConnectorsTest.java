package io.headgate.connectors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.schemas.Mode;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectorsTest {
    private static final Instant NOON = Instant.parse("2026-03-01T12:00:00Z");
    private static final PlantSettings.Tag TAG = new PlantSettings.Tag("pump", "a", "m3/h", "/value", 0, 100, 1);

    private static SetPoint setPoint(
            long decision, String asset, double value, int fromMinute, int untilMinute, Mode mode) {
        return new SetPoint(
                "town",
                decision,
                asset,
                value,
                "m3/h",
                NOON.plusSeconds(60L * fromMinute),
                NOON.plusSeconds(60L * untilMinute),
                Origin.SOLVER,
                mode,
                "");
    }

    @Test
    void onlyTheLatestDecisionsAutomaticSetPointIsInForceAndOnlyInItsTime() {
        CurrentDecision current = new CurrentDecision();
        Stream.of(
                        setPoint(2, "pump", 10, 0, 30, Mode.AUTOMATIC),
                        setPoint(2, "pump", 20, 30, 60, Mode.AUTOMATIC),
                        setPoint(1, "pump", 99, 0, 90, Mode.AUTOMATIC))
                .forEach(current::take);

        assertThat(IntStream.of(-1, 0, 30, 60)
                        .mapToObj(minute -> current.inForce("pump", NOON.plusSeconds(60L * minute))
                                .map(SetPoint::getValue)
                                .orElse(null)))
                .containsExactly(null, 10.0, 20.0, null);
        current.take(setPoint(3, "valve", 5, 0, 60, Mode.ADVISORY));
        assertThat(Stream.of("pump", "valve").flatMap(asset -> current.inForce(asset, NOON).stream()))
                .isEmpty();
        assertThat(DoubleStream.of(-1, 100, 101, Double.NaN)
                        .filter(value -> CurrentDecision.suits(TAG, setPoint(1, "pump", value, 0, 1, Mode.AUTOMATIC))))
                .containsExactly(100.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"opcua-source", "opcua-sink", "mqtt-source", "mqtt-sink"})
    void theSamplesAreValidAndASinkInsistsOnCommittedRecords(String name) throws IOException {
        Properties file = new Properties();
        file.load(new StringReader(Files.readString(Path.of("config/" + name + ".properties"))));
        Map<String, String> given = PlantSettings.forTask(
                file.stringPropertyNames().stream().collect(Collectors.toMap(key -> key, file::getProperty)),
                name.startsWith("mqtt") ? Protocol.MQTT : Protocol.OPC_UA);

        assertThat(new PlantSettings(given, name.endsWith("sink")).tags).isNotEmpty();
        given.put("consumer.override.isolation.level", "read_uncommitted");
        assertThatThrownBy(() -> new PlantSettings(given, true)).isInstanceOf(ConfigException.class);
    }

    @Test
    void moreTagsThanTheLimitAreRefused() {
        Map<String, String> given = new HashMap<>(Map.of("site", "town", "url", "mqtt://127.0.0.1:1883"));
        IntStream.rangeClosed(0, 5_000).forEach(i -> given.put("tag.t" + i + ".address", "in/" + i));

        assertThatThrownBy(() -> new PlantSettings(PlantSettings.forTask(given, Protocol.MQTT), false))
                .hasMessageContaining("1 to 5000 tags");
    }
}
