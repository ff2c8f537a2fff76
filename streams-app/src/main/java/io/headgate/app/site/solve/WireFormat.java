package io.headgate.app.site.solve;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.EnumNamingStrategies;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.solvers.Wording;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * How case and answer records appear as JSON: a key for each component that is not null, and constants in lower case
 * with hyphens. Cases are not read here, because a person may have written one and needs the line of each fault.
 */
public final class WireFormat {
    private static final ObjectMapper JSON = JsonMapper.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .enumNamingStrategy(EnumNamingStrategies.KEBAB_CASE)
            .defaultPropertyInclusion(
                    JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
            // During an upgrade, a site and its worker may be of different releases.
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(DeserializationFeature.READ_UNKNOWN_ENUM_VALUES_AS_NULL)
            .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .withConfigOverride(
                    Map.class, maps -> maps.setSetterInfo(JsonSetter.Value.construct(Nulls.AS_EMPTY, Nulls.FAIL)))
            .withConfigOverride(
                    List.class, lists -> lists.setSetterInfo(JsonSetter.Value.construct(Nulls.AS_EMPTY, Nulls.FAIL)))
            .addModule(new SimpleModule().addDeserializer(double[].class, new SeriesReader()))
            .build();

    private WireFormat() {}

    /** A record as one line of JSON. */
    public static String text(Object record) {
        try {
            return JSON.writeValueAsString(record);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The case as a worker would read it, without the way through text. Its faults have no line. */
    public static Node read(String name, CaseFile caseFile) {
        try (TokenBuffer tokens = new TokenBuffer(JSON, false)) {
            JSON.writeValue(tokens, caseFile);
            return Documents.parse(name, tokens.asParser());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void write(CaseFile caseFile, OutputStream out) throws IOException {
        JSON.writeValue(out, caseFile);
    }

    /**
     * Reads a result's details. A map or a list that they lack is empty.
     *
     * @throws BadInputException if they are not an answer of this type
     */
    public static <T extends Answer> T answer(String details, Class<T> type) {
        try {
            return Optional.ofNullable(JSON.readValue(details, type)).orElseThrow(() -> unreadable("they are null"));
        } catch (JsonProcessingException e) {
            throw unreadable(
                    e instanceof JsonMappingException mapping
                            ? mapping.getPath().stream()
                                    .map(JsonMappingException.Reference::getFieldName)
                                    .filter(Objects::nonNull)
                                    .findFirst()
                                    .map(key -> "the key " + Wording.quote(key) + " is wrong")
                                    .orElse("they are of another shape")
                            : "they are not JSON");
        }
    }

    /**
     * Reads a part of a case that only a program writes.
     *
     * @throws BadInputException if it is not a record of this type
     */
    public static <T extends Record> T part(Node node, Class<T> type) {
        try {
            return JSON.convertValue(node.plain(), type);
        } catch (IllegalArgumentException e) {
            throw node.fault(
                    "this part is not as a site writes it: " + Wording.quote(String.valueOf(e.getMessage())) + ".",
                    "Export the case again, or undo the edit.");
        }
    }

    private static BadInputException unreadable(String cause) {
        return new BadInputException(
                "result", "its details are not an answer: " + cause + ".", "Check what else writes to solve-results.");
    }

    /** Reads an entry that is no number as NaN, which fails every check. Jackson would read a null as zero. */
    private static final class SeriesReader extends JsonDeserializer<double[]> {
        @Override
        public double[] deserialize(JsonParser parser, DeserializationContext context) throws IOException {
            JsonNode series = context.readTree(parser);
            return IntStream.range(0, series.size())
                    .mapToDouble(step ->
                            series.path(step).isNumber() ? series.path(step).asDouble() : Double.NaN)
                    .toArray();
        }
    }
}
