package io.headgate.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.schemas.Quality;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads devices' JSON. What cannot be understood becomes a bad reading, so that the site says so. */
final class Payloads {
    static final int MAX_BYTES = 1 << 20;

    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    private static final int EXCERPT_LENGTH = 60;

    private final PlantSettings settings;
    private final MqttKeys keys;
    private final QualityCodes codes;
    private final PayloadTimes times;

    /**
     * @param dated whether the sample has the device's time, and not the time of receipt
     * @param byPosition whether the value was picked by its place in a list whose items have ids
     */
    record Reading(PlantLink.Sample sample, boolean dated, boolean byPosition) {}

    /** Where one value and what is said of it lie in a message. */
    private record Parts(JsonNode value, JsonNode time, JsonNode quality, boolean byPosition) {}

    Payloads(PlantSettings settings) {
        this.settings = settings;
        keys = new MqttKeys(settings);
        codes = QualityCodes.named(settings.getString("quality.codes"));
        String zone = settings.getString("time.zone");
        times = new PayloadTimes(zone.isEmpty() ? null : ZoneId.of(zone));
    }

    /** The readings of a topic's tags, oldest first. A message may leave tags out, but one that fits none is bad for all. */
    List<Reading> read(List<PlantSettings.Tag> tags, MqttSession.Message message) {
        JsonNode json = parse(message.payload());
        Map<String, List<JsonNode>> items = itemsById(json);
        List<Reading> readings = new ArrayList<>();
        boolean understood = false;
        for (PlantSettings.Tag tag : tags) {
            if (keys.id(tag).isEmpty()) {
                Parts parts = partsAt(json, tag.field());
                if (!parts.value.isMissingNode()) {
                    understood = true;
                    readings.add(reading(tag, parts, message));
                }
            } else {
                understood |= !items.isEmpty()
                        || (listIn(json).isArray() && listIn(json).isEmpty());
                for (JsonNode item : items.getOrDefault(keys.id(tag), List.of())) {
                    readings.add(reading(tag, partsOfItem(json, item, tag), message));
                }
            }
        }
        if (!understood) {
            tags.forEach(tag -> readings.add(unreadable(tag, json, message)));
        }
        readings.sort(Comparator.comparing(reading -> reading.sample.time()));
        return readings;
    }

    /** The items of a message's list, in their order. */
    Map<String, List<JsonNode>> itemsById(JsonNode json) {
        Map<String, List<JsonNode>> items = new HashMap<>();
        for (JsonNode item : listIn(json)) {
            JsonNode id = at(item, "item.id.field");
            if (id.isValueNode()) {
                items.computeIfAbsent(id.asText(), key -> new ArrayList<>()).add(item);
            }
        }
        return items;
    }

    private JsonNode listIn(JsonNode json) {
        return json.isArray() ? json : at(json, "items.field");
    }

    private JsonNode at(JsonNode json, String key) {
        return json.at(settings.getString(key));
    }

    private Parts partsAt(JsonNode json, String field) {
        JsonNode holder = field.matches(".*/\\d+/[^/]+")
                ? json.at(field.substring(0, field.lastIndexOf('/')))
                : JSON.missingNode();
        boolean byPosition = at(holder, "item.id.field").isValueNode();
        JsonNode own = at(holder, "item.quality.field");
        return new Parts(
                json.isValueNode() ? json : json.at(field),
                at(json, "time.field"),
                byPosition && own.isBoolean() && !own.asBoolean() ? own : at(json, "quality.field"),
                byPosition);
    }

    private Parts partsOfItem(JsonNode json, JsonNode item, PlantSettings.Tag tag) {
        JsonNode own = either(at(item, "item.quality.field"), at(item, "quality.field"));
        return new Parts(
                either(item.at(tag.field()), at(item, "item.value.field")),
                either(either(at(item, "item.time.field"), at(item, "time.field")), at(json, "time.field")),
                codes.read(own) == Quality.GOOD ? at(json, "quality.field") : own,
                false);
    }

    private static JsonNode either(JsonNode first, JsonNode second) {
        return first.isMissingNode() ? second : first;
    }

    private Reading reading(PlantSettings.Tag tag, Parts parts, MqttSession.Message message) {
        Optional<Instant> time = timeOf(parts.time, message);
        double number = parts.value.isBoolean() || parts.value.isNumber() || parts.value.isTextual()
                ? parts.value.asDouble(Double.NaN)
                : Double.NaN;
        Quality quality = codes.read(parts.quality);
        String problem = quality == Quality.GOOD
                ? ""
                : "the quality " + excerpt(parts.quality.toString()) + ". " + codes.remedy(parts.quality);
        if (!Double.isFinite(number) && quality != Quality.BAD) {
            quality = Quality.BAD;
            problem = parts.value.isMissingNode()
                    ? "no value in the item " + keys.id(tag) + ". Check item.value.field."
                    : "the value " + excerpt(parts.value.toString()) + ", which is no number. Check the instrument "
                            + "and tag." + tag.name() + ".field.";
        } else if (time.isEmpty() && !parts.time.isMissingNode() && !keys.usesReceiptTime()) {
            quality = Quality.BAD;
            problem = "the time " + excerpt(parts.time.toString()) + ", which cannot be read. Set time.zone if it "
                    + "has no offset, or time.clock=receipt.";
        }
        return new Reading(
                new PlantLink.Sample(
                        tag,
                        time.orElse(message.received()),
                        number,
                        quality,
                        problem.isEmpty() ? "" : "A message on " + message.topic() + " has " + problem),
                time.isPresent(),
                parts.byPosition);
    }

    private Reading unreadable(PlantSettings.Tag tag, JsonNode json, MqttSession.Message message) {
        String problem;
        if (message.payload().length > MAX_BYTES) {
            problem = "has more than 1 MB. Have the device send less in each.";
        } else if (json.isMissingNode()) {
            problem = "is not JSON: \"" + excerpt(message.payload()) + "\". Check the device and the topic.";
        } else if (keys.id(tag).isEmpty()) {
            problem = "has nothing at " + tag.field() + ". Check tag." + tag.name() + ".field.";
        } else {
            problem = "has no list of items with ids. Check items.field and item.id.field.";
        }
        Optional<Instant> time = timeOf(at(json, "time.field"), message);
        return new Reading(
                new PlantLink.Sample(
                        tag,
                        time.orElse(message.received()),
                        Double.NaN,
                        Quality.BAD,
                        "A message on " + message.topic() + " " + problem),
                time.isPresent(),
                false);
    }

    private Optional<Instant> timeOf(JsonNode stamp, MqttSession.Message message) {
        return keys.usesReceiptTime() ? Optional.empty() : times.read(stamp, message.received());
    }

    /** A missing node stands for anything that is not JSON. */
    static JsonNode parse(byte[] payload) {
        try {
            return payload.length > MAX_BYTES ? JSON.missingNode() : JSON.readTree(payload);
        } catch (IOException e) {
            return JSON.missingNode();
        }
    }

    static String excerpt(byte[] payload) {
        return excerpt(new String(payload, 0, Math.min(payload.length, 4 * EXCERPT_LENGTH), UTF_8));
    }

    /** The start of a device's text, fit for one line of a log or an alert. */
    static String excerpt(String text) {
        return printable(text.length() > EXCERPT_LENGTH ? text.substring(0, EXCERPT_LENGTH) + "..." : text);
    }

    static String printable(String text) {
        return text.replaceAll("\\p{Cc}", " ").strip();
    }
}
