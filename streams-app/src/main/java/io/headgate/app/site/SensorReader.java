package io.headgate.app.site;

import io.headgate.app.input.Node;
import io.headgate.solvers.Wording;
import java.util.HashSet;
import java.util.Set;

/** Reads sensors from one site file. An asset's tag is its id unless it names another, and no tag serves two. */
public final class SensorReader {
    public static final String FLOW_UNITS = "a flow, such as m3/h or L/s";

    private final Set<String> tags = new HashSet<>();

    /** From an asset's {@code tag}, {@code validMin} and {@code validMax}, with this range as the default. */
    public Sensor read(
            Node asset, Sensor.Conversion conversion, String units, double min, double max, boolean required) {
        Node tag = asset.find("tag").orElseGet(() -> asset.get("id"));
        double least = asset.number("validMin", min);
        return new Sensor(
                claim(tag, tag.id()),
                conversion,
                units,
                least,
                asset.number("validMax", max, least, Double.MAX_VALUE),
                required);
    }

    /** Returns the tag, unless it is taken. */
    public String claim(Node place, String tag) {
        if (!tags.add(tag)) {
            throw place.fault(
                    "the tag " + Wording.quote(tag) + " belongs to another asset too.",
                    "Give one of them its own, with the key \"tag\".");
        }
        return tag;
    }
}
