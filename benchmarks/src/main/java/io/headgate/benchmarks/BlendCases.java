package io.headgate.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;

/** Blend cases that the benchmark makes. */
final class BlendCases {
    private static final List<String> QUALITIES = List.of("nitrate", "salinity", "hardness", "sulphate");

    private BlendCases() {}

    /** One of Luedtke, D'Ambrosio, Linderoth and Schweiger's pooling networks. */
    static void fromPooling(ObjectNode json) {
        JsonNode graph = json.get("graph");
        ObjectNode site =
                json.removeAll().putObject("site").put("id", "pooling").put("kind", "blend");
        json.putObject("inputs");
        site.putArray("qualities").add("k1");
        for (JsonNode node : graph.get("nodes")) {
            String list = Map.of("input", "sources", "pool", "mixers")
                    .getOrDefault(node.get("type").asText(), "outlets");
            ObjectNode asset = site.withArrayProperty(list)
                    .addObject()
                    .put("id", node.get("id").asText())
                    .put("maxFlow", node.get("C").asDouble());
            if (node.has("lambda")) {
                asset.put("unitCost", 0).put("minFlow", 0).set("quality", node.get("lambda"));
            } else if (node.has("overbeta")) {
                asset.put("unitValue", 0)
                        .put("minFlow", 0)
                        .<ObjectNode>set("maxQuality", node.get("overbeta"))
                        .putObject("minQuality");
            }
        }
        for (JsonNode link : graph.get("links")) {
            JsonNode from = graph.get("nodes").get(link.get("source").asInt());
            JsonNode to = graph.get("nodes").get(link.get("target").asInt());
            link(
                            site,
                            from.get("id").asText(),
                            to.get("id").asText(),
                            Math.min(from.get("C").asDouble(), to.get("C").asDouble()))
                    .put("unitCost", link.get("cost").asDouble());
        }
    }

    /**
     * An invented region over two days. Cheap wells break the limits alone. Each works has a mixer and two tanks that
     * cannot fill while they draw, and shares a zone with the next. Villages blend two wells with bought water.
     */
    static void region(ObjectNode json, int works, int villages, long seed) {
        Random random = new Random(seed);
        ObjectNode site = json.removeAll()
                .putObject("site")
                .put("id", "region")
                .put("kind", "blend")
                .put("horizonSteps", 48);
        ObjectNode inputs = json.putObject("inputs");
        QUALITIES.forEach(site.putArray("qualities")::add);
        qualities(
                site.withArrayProperty("sources")
                        .addObject()
                        .put("id", "bought")
                        .put("unitCost", 0.3)
                        .putObject("quality"),
                () -> random.nextDouble(5, 15));
        int wells = 5 * works;
        for (int w = 0; w < wells; w++) {
            qualities(
                    site.withArrayProperty("sources")
                            .addObject()
                            .put("id", "well" + w)
                            .put("unitCost", random.nextDouble(0.03, 0.1))
                            .put("maxFlow", 150)
                            .put("minRunFlow", 30)
                            .putObject("quality"),
                    () -> random.nextDouble(30, 90));
            link(site, "well" + w, "mixer" + w / 5, 150);
        }
        for (int w = 0; w < works; w++) {
            site.withArrayProperty("mixers").addObject().put("id", "mixer" + w);
            link(site, "bought", "mixer" + w, 300);
            outlet(site, inputs, "zone" + w, random.nextDouble(80, 140));
            for (String tank : List.of("north" + w, "south" + w)) {
                qualities(
                        site.withArrayProperty("tanks")
                                .addObject()
                                .put("id", tank)
                                .put("minVolume", 50)
                                .put("maxVolume", 1500)
                                .put("volume", 700)
                                .put("minFinalVolume", 600)
                                .put("exclusive", true)
                                .putObject("quality"),
                        () -> random.nextDouble(35, 48));
                link(site, "mixer" + w, tank, 400);
                link(site, tank, "zone" + w, 250);
            }
            link(site, "north" + w, "zone" + (w + 1) % works, 60);
            inputs.withArrayProperty("deliveries")
                    .addObject()
                    .put("id", "tanker" + w)
                    .put("outlet", "zone" + w)
                    .put("flow", 40)
                    .put("steps", 3)
                    .put("earliest", 4 + 3 * w)
                    .put("latest", 12 + 3 * w);
        }
        for (int v = 0; v < villages; v++) {
            outlet(site, inputs, "village" + v, random.nextDouble(5, 25));
            int well = random.nextInt(wells);
            for (String source : List.of("bought", "well" + well, "well" + (well + 1) % wells)) {
                link(site, source, "village" + v, 40);
            }
        }
    }

    private static void outlet(ObjectNode site, ObjectNode inputs, String id, double typical) {
        qualities(site.withArrayProperty("outlets").addObject().put("id", id).putObject("maxQuality"), () -> 50);
        ArrayNode demand = inputs.withObjectProperty("demands").putArray(id);
        IntStream.range(0, 48).forEach(hour -> demand.add(typical * (1 - 0.3 * Math.cos(Math.PI * hour / 12))));
    }

    private static void qualities(ObjectNode section, DoubleSupplier value) {
        QUALITIES.forEach(name -> section.put(name, value.getAsDouble()));
    }

    private static ObjectNode link(ObjectNode site, String from, String to, double most) {
        return site.withArrayProperty("links")
                .addObject()
                .put("id", from + "-" + to)
                .put("from", from)
                .put("to", to)
                .put("maxFlow", most);
    }
}
