package io.headgate.app.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.schemas.SchemaRegistryClient;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.avro.Schema;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegistryServerTest {
    private static final String FIRST =
            "{\"type\":\"record\",\"name\":\"R\",\"fields\":[{\"name\":\"a\",\"type\":\"int\"}%s]}";

    private final List<SchemaLog.Registration> log = new CopyOnWriteArrayList<>();
    private final RegistryServer server = new RegistryServer(new Subjects(List.of(), log::add), 0);
    private final SchemaRegistryClient client = new SchemaRegistryClient(Map.of("schema.registry.url", server.url()));

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void compatibleVersionsGetIdsThatOutliveARestart() throws Exception {
        Schema second = withField(",{\"name\":\"b\",\"type\":\"int\",\"default\":0}");

        assertThat(List.of(client.idOf("s", withField("")), client.idOf("s", second), client.idOf("other", second)))
                .containsExactly(1, 2, 2);
        assertThat(get("/subjects/s/versions").body()).isEqualTo("[1,2]");
        assertThat(get("/subjects/s/versions/latest").body()).contains("\"version\":2", "\"id\":2");
        assertThat(new Subjects(log, registration -> {}).schema(2)).isEqualTo(second);
    }

    @Test
    void anIncompatibleSchemaIsRefusedWithTheFieldAtFault() {
        client.idOf("s", withField(""));

        assertThatThrownBy(() -> client.idOf("s", withField(",{\"name\":\"extra\",\"type\":\"int\"}")))
                .hasMessageContainingAll("HTTP 409", "(extra)");
        assertThat(log).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({
        "/schemas/ids/9, 40403",
        "/schemas/ids/x, 40403",
        "/subjects/none/versions, 40401",
        "/associations/x, 404"
    })
    void whatIsAbsentHasConfluentsErrorCode(String path, int code) throws Exception {
        HttpResponse<String> response = get(path);

        assertThat(response.statusCode()).isEqualTo(404);
        assertThat(response.body()).contains("\"error_code\":" + code);
    }

    @Test
    void aWebPageIsTurnedAway() throws Exception {
        assertThat(get("/subjects", "Origin", "http://127.0.0.1:1").statusCode())
                .isEqualTo(403);
    }

    private HttpResponse<String> get(String path, String... header) throws Exception {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(server.url() + path));
        return HttpClient.newHttpClient()
                .send(
                        (header.length == 0 ? request : request.headers(header)).build(),
                        HttpResponse.BodyHandlers.ofString());
    }

    private static Schema withField(String field) {
        return new Schema.Parser().parse(FIRST.formatted(field));
    }
}
