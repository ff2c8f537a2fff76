package io.headgate.app.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

/** Holds the description to the code. {@link ConsoleIT} sends its examples to a server. */
class OpenApiTest {
    private final JsonNode api;

    OpenApiTest() throws IOException {
        api = new ObjectMapper().readTree(Api.description());
    }

    @Test
    void itDescribesEveryRouteAndNoOther() {
        assertThat(api.get("paths")
                        .propertyStream()
                        .flatMap(path -> keys(path.getValue()).stream()
                                .filter(key -> !key.equals("parameters"))
                                .map(method -> method.toUpperCase(Locale.ROOT) + " " + path.getKey())))
                .containsExactlyInAnyOrderElementsOf(Stream.of(Route.values())
                        .map(route -> route.method() + " " + route.template)
                        .toList());
    }

    @Test
    void eachBodyHasTheFieldsThatAreRead() {
        Map.of(
                        "Command", Actions.COMMAND_KEYS,
                        "Order", Actions.ORDER_KEYS,
                        "Reading", fields(Topic.SENSOR_READINGS),
                        "Demand", fields(Topic.DEMAND_FORECASTS),
                        "Prices", fields(Topic.PRICE_FORECASTS))
                .forEach((name, read) -> assertThat(keys(api.at("/components/schemas/" + name + "/properties")))
                        .containsExactlyInAnyOrderElementsOf(read));
        assertThat(api.findValues("maxItems")).extracting(JsonNode::asInt).containsOnly(BatchBody.MOST_RECORDS);
    }

    @Test
    void everyReferenceLeadsSomewhere() {
        assertThat(api.findValuesAsText("$ref"))
                .isNotEmpty()
                .noneMatch(reference -> api.at(reference.substring(1)).isMissingNode());
    }

    private static List<String> keys(JsonNode object) {
        return object.propertyStream().map(Map.Entry::getKey).toList();
    }

    private static List<String> fields(Topic<?> topic) {
        return topic.schema().getFields().stream().map(Schema.Field::name).toList();
    }
}
