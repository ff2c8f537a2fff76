package io.headgate.app.console;

import static io.headgate.solvers.Wording.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.input.Text;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.JsonRecords;
import io.headgate.schemas.Topic;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipException;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/** Reads a feed's body as it arrives: an object, an array of them, or one on each line, gzipped or not. */
final class BatchBody {
    static final int MOST_RECORDS = 10_000;
    static final int MOST_CHARACTERS = 4_000_000;

    /** Enough for the most readings, or for two of the largest forecasts. It is what bounds the memory. */
    private static final int MOST_TOKENS = 250_000;

    private static final int MOST_LEVELS = 8;
    private static final int LONGEST_TEXT = 1_000;

    private static final ObjectMapper MAPPER = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(MOST_LEVELS)
                    .maxTokenCount(MOST_TOKENS)
                    .maxDocumentLength(MOST_CHARACTERS)
                    .maxStringLength(LONGEST_TEXT)
                    .maxNameLength(LONGEST_TEXT)
                    .build())
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build());

    private final Topic<?> topic;
    private final String site;
    private final Instant now;
    private final List<SpecificRecord> records = new ArrayList<>();

    private BatchBody(Topic<?> topic, String site, Instant now) {
        this.topic = topic;
        this.site = site;
        this.now = now;
    }

    /** At least one record, in the order of the body. */
    static List<SpecificRecord> read(InputStream body, Topic<?> topic, String site, Instant now) throws IOException {
        BatchBody batch = new BatchBody(topic, site, now);
        try (JsonParser parser = MAPPER.createParser(Text.reader(body, UTF_8))) {
            batch.readAll(parser);
        } catch (StreamConstraintsException e) {
            throw new Refusal(
                    413,
                    batch.place() + "The body is too large or too deep. It may have " + MOST_CHARACTERS
                            + " characters, " + MOST_TOKENS + " names and values, " + MOST_LEVELS
                            + " levels, and texts of " + LONGEST_TEXT + " characters. Send smaller batches.");
        } catch (JsonProcessingException e) {
            throw new Refusal(400, batch.place() + JsonRecords.describe(e));
        } catch (SerializationException e) {
            throw new Refusal(400, batch.place() + e.getMessage());
        } catch (ZipException | EOFException e) {
            throw new Refusal(400, "The gzip data is damaged or cut short. With curl, use --data-binary and not -d.");
        }
        if (batch.records.isEmpty()) {
            throw new Refusal(400, "The body holds no record. Send a JSON object, or an array of them.");
        }
        return batch.records;
    }

    static String place(int index) {
        return "At index " + index + ": ";
    }

    private String place() {
        return place(records.size());
    }

    private void readAll(JsonParser parser) throws IOException {
        while (parser.nextToken() != null) {
            if (parser.currentToken() == JsonToken.START_ARRAY) {
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    readOne(parser);
                }
            } else {
                readOne(parser);
            }
        }
    }

    private void readOne(JsonParser parser) throws IOException {
        if (records.size() == MOST_RECORDS) {
            throw new Refusal(413, "The body has over " + MOST_RECORDS + " records. Send smaller batches.");
        }
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            throw new Refusal(400, place() + "This is not an object. Put each record's fields in curly brackets.");
        }
        Map<?, ?> given = MAPPER.readValue(parser, Map.class);
        Map<Object, @Nullable Object> fields = new LinkedHashMap<>(given);
        if (fields.keySet().stream().noneMatch(name -> name.toString().equalsIgnoreCase("site"))) {
            fields.put("site", site);
        }
        SpecificRecord record = JsonRecords.of(topic, fields, now);
        if (!Text.tidy(Cluster.siteOf(record)).equals(site)) {
            throw new Refusal(
                    422,
                    place() + "The field \"site\" is " + quote(Cluster.siteOf(record)) + ", but the address names "
                            + quote(site) + ". Leave the field out.");
        }
        records.add(record);
    }
}
