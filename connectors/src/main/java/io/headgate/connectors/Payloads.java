package io.headgate.connectors;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.schemas.Quality;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Reads devices' JSON. What cannot be understood becomes a bad reading, so that the site says so. */
record Payloads(String timeField, String qualityField) {
    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    private static final int MAX_BYTES = 1 << 20;

    List<PlantLink.Sample> read(List<PlantSettings.Tag> tags, byte[] payload, boolean retained, Instant now) {
        JsonNode json = parse(payload);
        JsonNode stamp = json.at(timeField);
        Optional<Instant> time = timeOf(stamp);
        // A retained message may be of any age, so without its own time it says nothing of the present.
        if (retained && time.isEmpty()) {
            return List.of();
        }
        boolean dated = stamp.isMissingNode() || time.isPresent();
        boolean anyFound = tags.stream().anyMatch(tag -> !valueOf(json, tag).isMissingNode());
        return tags.stream()
                .filter(tag -> !anyFound || !valueOf(json, tag).isMissingNode())
                .map(tag -> {
                    JsonNode value = valueOf(json, tag);
                    double number = value.isBoolean() || value.isNumber() || value.isTextual()
                            ? value.asDouble(Double.NaN)
                            : Double.NaN;
                    return new PlantLink.Sample(
                            tag,
                            time.orElse(now),
                            number,
                            dated && Double.isFinite(number) ? qualityOf(json.at(qualityField)) : Quality.BAD);
                })
                .toList();
    }

    private static JsonNode parse(byte[] payload) {
        try {
            return payload.length > MAX_BYTES ? JSON.missingNode() : JSON.readTree(payload);
        } catch (IOException e) {
            return JSON.missingNode();
        }
    }

    private static JsonNode valueOf(JsonNode json, PlantSettings.Tag tag) {
        return json.isValueNode() ? json : json.at(tag.field());
    }

    /** Seconds or milliseconds since 1970, or ISO 8601 with an offset. */
    private static Optional<Instant> timeOf(JsonNode stamp) {
        try {
            return Optional.of(
                    stamp.isNumber()
                            ? Instant.ofEpochMilli(Math.round(stamp.asDouble() * (stamp.asDouble() < 1e11 ? 1_000 : 1)))
                            : OffsetDateTime.parse(stamp.asText().replace(' ', 'T'))
                                    .toInstant());
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    private static Quality qualityOf(JsonNode quality) {
        String word = quality.asText().toLowerCase(Locale.ROOT);
        int code = word.matches("\\d{1,3}") ? Integer.parseInt(word) : -1;
        if (quality.isMissingNode()
                || word.startsWith("good")
                || List.of("ok", "true").contains(word)
                || (code >= 192 && code < 256)) {
            return Quality.GOOD;
        }
        return word.startsWith("uncertain") || word.equals("questionable") || (code >= 64 && code < 128)
                ? Quality.UNCERTAIN
                : Quality.BAD;
    }
}
