package io.headgate.app.released;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.headgate.app.Kinds;
import io.headgate.app.cli.Cli;
import io.headgate.app.input.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.yaml.snakeyaml.Yaml;

/**
 * Lists the keys of site files by trying them on the real readers. A key is accepted if a valid sample has it, and
 * is read if the sample is refused once the key's value is spoilt. The JSON Schema only says which keys and choices to
 * expect.
 */
final class SiteKeys {
    static final String FILE = "site-keys.txt";
    static final String SAMPLES = "sites";

    private static final ObjectMapper JSON = new ObjectMapper();

    /** No key takes a value of this shape. */
    private static final JsonNode NONSENSE = JSON.valueToTree(List.of(List.of(Map.of("non", "sense"))));

    /** The JSON Schema has these, but only the site of a case file may. */
    private static final List<String> ONLY_IN_CASES = List.of(
            "channel.solver.gridMinutes",
            "channel.solver.maxIterations",
            "channel.solver.recentre",
            "channel.solver.tolerance");

    /** The choices of a process site's isope method, which the JSON Schema leaves open. */
    private static final Map<String, List<String>> UNLISTED_CHOICES = Map.of(
            "solver.augmentation", List.of("constraint", "variable", "both", "none"),
            "solver.loop", List.of("model-based", "system-based", "single"),
            "solver.feedback", List.of("input-output", "output"));

    private final Listing listing = new Listing();
    private final Set<String> tried = new HashSet<>();
    private final Set<String> expected = new TreeSet<>();
    private final JsonNode schema;

    /** Tries the samples of every release. */
    SiteKeys() throws IOException {
        schema = JSON.readTree(Cli.run("init", "--schema").out());
        for (Release release : Release.all()) {
            for (Path sample : release.files(SAMPLES)) {
                JsonNode site = JSON.valueToTree(new Yaml().load(Files.readString(sample)));
                String kind = site.get("kind").asText();
                if (isValid(site)) {
                    visit(site, new Place(kind, "", site, schema.at("/definitions/" + kind)));
                }
            }
        }
    }

    Listing listing() {
        return listing;
    }

    /** The keys that the JSON Schema has and no sample uses. */
    List<String> withoutASample() {
        return expected.stream()
                .filter(key -> !tried.contains(key) && !ONLY_IN_CASES.contains(key))
                .toList();
    }

    /** A value in a sample, with the part of the JSON Schema that describes it. */
    private record Place(String kind, String path, JsonNode value, JsonNode rules) {
        Place child(String step, JsonNode childValue, JsonNode childRules) {
            return new Place(kind, path + step, childValue, childRules);
        }
    }

    private void visit(JsonNode site, Place place) {
        JsonNode rules = resolve(place.rules());
        if (place.value().isArray()) {
            for (JsonNode item : place.value()) {
                visit(site, place.child("[]", item, rules.path("items")));
            }
        } else if (place.value() instanceof ObjectNode mapping) {
            rules.path("properties")
                    .fieldNames()
                    .forEachRemaining(key -> expected.add(place.kind() + place.path() + "." + key));
            for (Map.Entry<String, JsonNode> entry : new ArrayList<>(mapping.properties())) {
                JsonNode namedByUser = rules.path("additionalProperties");
                Place child = namedByUser.isObject()
                        ? place.child(".*", entry.getValue(), namedByUser)
                        : place.child(
                                "." + entry.getKey(), entry.getValue(), rules.at("/properties/" + entry.getKey()));
                if (tried.add(child.kind() + child.path())) {
                    tryKey(site, mapping, entry.getKey(), child);
                }
                visit(site, child);
            }
        }
    }

    private void tryKey(JsonNode site, ObjectNode mapping, String key, Place place) {
        String subject = "a " + place.kind() + " site";
        String path = place.path().substring(1);
        listing.add(subject, path + " is accepted");
        mapping.set(key, NONSENSE);
        if (!isValid(site)) {
            listing.add(subject, path + " is read");
        }
        JsonNode choices = UNLISTED_CHOICES.containsKey(path)
                ? JSON.valueToTree(UNLISTED_CHOICES.get(path))
                : place.rules().path("enum");
        for (JsonNode choice : choices) {
            mapping.set(key, choice);
            if (isValid(site)) {
                listing.add(subject, path + " takes " + choice);
            }
        }
        mapping.set(key, place.value());
    }

    /** Follows a reference, and takes the mapping where a key may hold either a mapping or a single value. */
    private JsonNode resolve(JsonNode rules) {
        if (rules.has("$ref")) {
            return schema.at(rules.get("$ref").asText().substring(1));
        }
        return rules.path("anyOf")
                .valueStream()
                .filter(form -> form.has("properties"))
                .findFirst()
                .orElse(rules);
    }

    private static boolean isValid(JsonNode site) {
        try {
            Kinds.ALL.read("site.json", site.toString());
            return true;
        } catch (BadInputException e) {
            return false;
        }
    }
}
