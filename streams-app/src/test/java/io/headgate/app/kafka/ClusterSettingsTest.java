package io.headgate.app.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterSettingsTest {
    @Test
    void anyKafkaPropertyPassesThroughWithItsSecretsFilledIn(@TempDir Path folder) throws IOException {
        Path secret = Files.writeString(folder.resolve("token"), "from-file$1\n");
        ClusterSettings settings = ClusterSettings.of(
                Map.of(
                        "kafka.sasl.jaas.config", "Plain required password=\"${env:PASSWORD}\";",
                        "kafka.producer.acks", "all",
                        "registry.bearer.auth.token", "${file:" + secret + "}",
                        "registry.ssl.truststore.type", "PEM"),
                Map.of("PASSWORD", "from-env"));

        assertThat(settings.forClient("producer")).containsOnlyKeys("sasl.jaas.config", "acks");
        assertThat(settings.forClient("admin"))
                .isEqualTo(Map.of("sasl.jaas.config", "Plain required password=\"from-env\";"));
        assertThat(settings.forStreams()).containsKey("producer.acks");
        assertThat(settings.forRegistry())
                .isEqualTo(Map.of("bearer.auth.token", "from-file$1", "schema.registry.ssl.truststore.type", "PEM"));
    }

    @ParameterizedTest
    @CsvSource({
        "bootstrap.servers, x, Did you mean \"kafka.bootstrap.servers\"",
        "kafka.consumer.isolation.level, read_uncommitted, cannot be changed",
        "kafka.ssl.key.password, ${env:UNSET}, needs the environment variable \"UNSET\"",
        "topics.prefix, a b, Use letters"
    })
    void aWrongSettingIsNamed(String key, String value, String message) {
        assertThatThrownBy(() -> ClusterSettings.of(Map.of(key, value), Map.of()))
                .hasMessageContaining(message);
    }
}
