package io.headgate.app.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class NamedSerdeTest {
    private static volatile RuntimeException failure;

    private final Cluster cluster = new Cluster(ClusterSettings.of(
            Map.of("serde.class", Failing.class.getName(), ClusterSettings.REGISTRY, "http://127.0.0.1:1"), Map.of()));

    public static final class Failing implements Serde<SpecificRecord> {
        @Override
        public Serializer<SpecificRecord> serializer() {
            return (topic, record) -> {
                throw failure;
            };
        }

        @Override
        public Deserializer<SpecificRecord> deserializer() {
            return (topic, bytes) -> {
                throw failure;
            };
        }
    }

    /** Versions of Confluent's serde wrap one answer of the registry in different ways. */
    static Stream<Arguments> failures() {
        return Stream.of(
                Arguments.of(new AuthenticationException("Error retrieving the schema"), true),
                Arguments.of(new InvalidConfigurationException("Unauthorized; error code: 401"), true),
                Arguments.of(
                        new SerializationException("Error", new IOException("Unauthorized; error code: 40101")), true),
                Arguments.of(
                        new SerializationException("Error", new IOException("Store error; error code: 50001")), true),
                Arguments.of(
                        new SerializationException("Error", new IOException("Not found; error code: 40403")), false),
                Arguments.of(new AuthorizationException("Denied; error code: 40301"), false),
                Arguments.of(new SerializationException("Unknown magic byte!"), false));
    }

    @ParameterizedTest
    @MethodSource("failures")
    void onlyWhatLiesWithTheRecordCondemnsIt(RuntimeException thrown, boolean passing) {
        failure = thrown;

        assertThatThrownBy(() -> cluster.decode(Topic.SENSOR_READINGS, new byte[5]))
                .matches(seen ->
                        Cluster.isPassing(seen) == passing && seen instanceof SerializationException != passing);
    }

    @Test
    void plainJsonIsReadWhenTheSerdeRefusesIt() {
        failure = new SerializationException("Unknown magic byte!");
        SensorReading reading = Samples.volume("town", Rig.START, 400);

        assertThat(cluster.decode(
                        Topic.SENSOR_READINGS, cluster.toJsonRecord(reading).value()))
                .isEqualTo(reading);
    }
}
