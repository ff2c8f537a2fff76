package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.headgate.app.Kinds;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class InitCommandTest {
    static List<String> kinds() {
        return Kinds.withExamples();
    }

    /** Each key that the schema offers is tried in the example, wherever the example has such a mapping. */
    @ParameterizedTest
    @MethodSource("kinds")
    void theSchemaAndTheReaderKnowTheSameKeys(String kind) throws IOException {
        ObjectMapper json = new ObjectMapper();
        JsonNode definitions = json.readTree(Cli.run("init", "--schema").out()).get("definitions");
        JsonNode site = json.valueToTree(
                Documents.parse(kind, Cli.run("init", kind).out()).plain());

        compare(site, site, definitions.get(kind));
    }

    private static void compare(JsonNode site, JsonNode value, JsonNode schema) {
        if (value.isArray()) {
            compare(site, value.path(0), schema.path("items"));
        } else if (value instanceof ObjectNode mapping && schema.has("properties")) {
            List<String> offered = schema.get("properties")
                    .propertyStream()
                    .map(Map.Entry::getKey)
                    .toList();
            assertThat(offered)
                    .containsAll(mapping.propertyStream().map(Map.Entry::getKey).toList());
            for (String key : offered) {
                if (mapping.has(key)) {
                    compare(site, mapping.get(key), schema.get("properties").get(key));
                } else {
                    mapping.put(key, "1");
                    try {
                        Kinds.ALL.read("site", site.toString());
                    } catch (BadInputException e) {
                        assertThat(e).hasMessageNotContaining("unknown key");
                    }
                    mapping.remove(key);
                }
            }
        }
    }
}
