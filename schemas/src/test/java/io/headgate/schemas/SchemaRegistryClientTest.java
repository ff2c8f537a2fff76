package io.headgate.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.avro.Schema;
import org.apache.kafka.common.errors.SerializationException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemaRegistryClientTest {
    private static final Schema READING = Topic.SENSOR_READINGS.schema();
    private MockRegistry registry;

    @BeforeEach
    void start() throws IOException {
        registry = new MockRegistry();
    }

    @AfterEach
    void stop() {
        registry.close();
    }

    @Test
    void aSchemaIsRegisteredOnceAndIsTheAvscFileItself() throws IOException {
        SchemaRegistryClient client = registry.reply(200, "{\"id\":7}").client();

        assertThat(List.of(client.idOf("a-value", READING), client.idOf("a-value", READING)))
                .containsOnly(7);
        assertThat(client.schemaOf(7)).isEqualTo(READING);
        assertThat(registry.requests).containsExactly("POST /subjects/a-value/versions");
        Schema sent = new Schema.Parser()
                .parse(new ObjectMapper()
                        .readTree(registry.bodies.get(0))
                        .get("schema")
                        .asText());
        assertThat(sent).isEqualTo(new Schema.Parser().parse(new File("src/main/avro/SensorReading.avsc")));
    }

    @Test
    void withoutAutoRegisterItOnlyLooksUpAndSaysWhatToRegister() {
        SchemaRegistryClient client = registry.reply(404, "{\"error_code\":40401,\"message\":\"no subject\"}")
                .client("auto.register.schemas", "false");

        assertThatThrownBy(() -> client.idOf("a-value", READING)).hasMessageContaining("Register SensorReading.avsc");
        assertThat(registry.requests).containsExactly("POST /subjects/a-value");
    }

    @Test
    void passingFaultsAreRetried() {
        assertThat(registry.reply(503, "")
                        .reply(429, "")
                        .reply(200, "{\"id\":3}")
                        .client()
                        .idOf("a", READING))
                .isEqualTo(3);
    }

    @Test
    void aSecondAddressTakesOver() throws IOException {
        try (MockRegistry broken = new MockRegistry().reply(500, "")) {
            SchemaRegistryClient client = registry.reply(200, "{\"id\":3}")
                    .client("schema.registry.url", broken.url() + "," + registry.url());

            assertThat(List.of(client.idOf("a", READING), client.idOf("b", READING)))
                    .containsOnly(3);
            assertThat(broken.requests).hasSize(1);
        }
    }

    @ParameterizedTest
    @CsvSource({"500,{}", "401,{}", "404,<html>", "404,{}", "200,{}"})
    void aRegistryThatCannotAnswerDoesNotCondemnTheRecord(int status, String body) {
        SchemaRegistryClient client = registry.reply(status, body).client("basic.auth.user.info", "ops:hunter2");

        assertThatThrownBy(() -> client.schemaOf(1))
                .isInstanceOf(RegistryUnavailableException.class)
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void anUnknownIdCondemnsTheRecord() {
        SchemaRegistryClient client =
                registry.reply(404, "{\"error_code\":40403}").client();

        assertThatThrownBy(() -> client.schemaOf(99))
                .isInstanceOf(SerializationException.class)
                .hasMessageContaining("no schema 99");
    }

    @ParameterizedTest
    @CsvSource({
        "403,200,true",
        "404,200,true",
        "422,200,true",
        "403,403,false",
        "403,503,false",
        "401,200,false",
        "429,200,false"
    })
    void aRefusalCondemnsTheRecordOnlyWhileOtherRequestsAreServed(int status, int othersStatus, boolean condemned) {
        SchemaRegistryClient client = registry.reply(200, "{\"id\":1}")
                .reply(status, "{}")
                .reply(othersStatus, "{\"id\":1}")
                .client("max.retries", "0");
        client.idOf("a", READING);

        assertThatThrownBy(() -> client.schemaOf(2))
                .isInstanceOf(condemned ? SerializationException.class : RegistryUnavailableException.class);
    }

    @Test
    void aSchemaThatAloneKeepsFailingIsGivenUpAndNotAskedForAgainAtOnce() {
        SchemaRegistryClient client = registry.reply(200, "{\"id\":1}").client("max.retries", "0");
        client.idOf("a", READING);
        for (int round = 1; round <= 6; round++) {
            registry.reply(500, "{}").reply(200, "{\"id\":1}");
            assertThatThrownBy(() -> client.schemaOf(2))
                    .isInstanceOf(round < 5 ? RegistryUnavailableException.class : SerializationException.class);
        }
        assertThat(registry.requests).hasSize(1 + 2 * 5);
    }

    @Test
    void referencesAreFollowedInTheContextOfTheAddress() {
        registry.reply(200, """
                        {"schema": "{\\"type\\": \\"array\\", \\"items\\": \\"plant.Quality\\"}",
                         "references": [{"name": "plant.Quality", "subject": "plant/quality", "version": 2}]}""")
                .replyWithSchema("{\"type\": \"enum\", \"name\": \"plant.Quality\", \"symbols\": [\"GOOD\"]}");

        Schema schema = registry.client("schema.registry.url", registry.url() + "/contexts/.north")
                .schemaOf(4);

        assertThat(schema.getElementType().getEnumSymbols()).containsExactly("GOOD");
        assertThat(registry.requests)
                .containsExactly(
                        "GET /contexts/.north/schemas/ids/4",
                        "GET /contexts/.north/subjects/plant%2Fquality/versions/2");
    }

    @Test
    void earlierAnswersServeOnlyWhileTheRegistryIsAway(@TempDir Path folder) {
        registry.reply(200, "{\"id\":7}").reply(200, "{\"id\":8}").reply(503, "");
        Supplier<SchemaRegistryClient> restarted =
                () -> registry.client("cache.folder", folder.toString(), "max.retries", "0");

        assertThat(Stream.generate(restarted).limit(3).map(client -> client.idOf("a", READING)))
                .containsExactly(7, 8, 8);
        assertThatThrownBy(() -> restarted.get().idOf("b", READING)).isInstanceOf(RegistryUnavailableException.class);
    }

    @Test
    void credentialsAreSent() {
        registry.reply(200, "{\"id\":1}");

        registry.client("basic.auth.user.info", "ops:secret").idOf("a", READING);
        registry.client("bearer.auth.token", "abc").idOf("a", READING);

        assertThat(registry.authorizations).containsExactly("Basic b3BzOnNlY3JldA==", "Bearer abc");
    }

    @Test
    void aPasswordInTheUrlIsRefusedAndNotRepeated() {
        assertThatThrownBy(() -> registry.client("schema.registry.url", "http://ops:hunter2@127.0.0.1:1"))
                .hasMessageContaining("basic.auth.user.info")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void tlsTrustsOnlyTheGivenStore(@TempDir Path folder) throws Exception {
        Path keys = folder.resolve("keys.p12");
        Path pem = folder.resolve("server.pem");
        keytool(keys, "-genkeypair", "-keyalg", "EC", "-dname", "CN=registry", "-ext", "san=ip:127.0.0.1");
        keytool(keys, "-exportcert", "-rfc", "-file", pem.toString());
        KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
        managers.init(KeyStore.getInstance(keys.toFile(), "changeit".toCharArray()), "changeit".toCharArray());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(managers.getKeyManagers(), null, null);
        HttpsServer server = HttpsServer.create();
        server.setHttpsConfigurator(new HttpsConfigurator(context));
        String trust = "schema.registry.ssl.truststore.";

        try (MockRegistry secure = new MockRegistry(server).reply(200, "{\"id\":5}")) {
            assertThat(secure.client(trust + "location", pem.toString(), trust + "type", "PEM")
                            .idOf("a", READING))
                    .isEqualTo(5);
            assertThat(secure.client(trust + "location", keys.toString(), trust + "password", "changeit")
                            .idOf("a", READING))
                    .isEqualTo(5);
            assertThatThrownBy(() -> secure.client("max.retries", "0").idOf("a", READING))
                    .hasMessageContaining("SSLHandshakeException");
        }
    }

    private static void keytool(Path store, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString()));
        command.addAll(List.of(arguments));
        command.addAll(List.of("-keystore", store.toString(), "-storepass", "changeit"));
        assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    }
}
