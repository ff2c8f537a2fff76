package io.headgate.app.site.layout;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.signal.Sort;
import io.headgate.solvers.Wording;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;

/** Reads sensors from one site file. An asset's tag is its id unless it names another, and no tag serves two. */
public final class SensorReader {
    public static final String FLOW_UNITS = "a flow, such as m3/h or L/s";

    private final Set<String> tags = new HashSet<>();

    /** From an asset's {@code tag}, {@code signal}, {@code rollOver}, {@code validMin} and {@code validMax}, with this range as the default. */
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
                required,
                List.of(),
                new Sensor.Metering(
                        asset.find("id").map(Node::id).orElse(tag.id()),
                        asset.find("signal").map(sort -> sort.choice(Sort.byKeyword())),
                        asset.number("rollOver", Double.NaN, 1, 1e20),
                        Double.NaN));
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

    /**
     * For a tank or a reservoir. The reading's unit says whether it is a volume, a level, or a percentage of maxVolume.
     *
     * @param unitM3 the size of the unit in which the limits are given and the readings are wanted
     */
    public Sensor storage(Node node, double minVolume, double maxVolume, double unitM3) {
        Optional<DoubleUnaryOperator> geometry = geometry(node);
        Sensor.Conversion conversion = (value, unit) -> {
            double level = Dimension.LENGTH.convert(value, unit);
            if (!Double.isNaN(level)) {
                return geometry.map(volumeAt -> volumeAt.applyAsDouble(level)).orElse(Double.NaN);
            }
            return unit.strip().equals("%") ? value / 100 * maxVolume : Dimension.VOLUME.convert(value, unit) / unitM3;
        };
        String units = "a volume such as m3, or %, "
                + (geometry.isPresent() ? "or a level such as m" : "or give it an area or a levelCurve to send levels");
        double range = maxVolume - Math.min(0, minVolume);
        return read(node, conversion, units, maxVolume - 1.02 * range, maxVolume + 0.25 * range, true);
    }

    private static Optional<DoubleUnaryOperator> geometry(Node store) {
        if (store.find("area").isPresent() && store.find("levelCurve").isPresent()) {
            throw store.get("area").fault("it has both an area and a levelCurve.", "Keep one.");
        }
        Optional<DoubleUnaryOperator> cylinder =
                store.find("area").map(area -> area.number(1e-6, 1e12)).map(area -> level -> area * level);
        return cylinder.or(() -> store.find("levelCurve").map(SensorReader::curve));
    }

    /** Straight lines between the points, continued past the ends. */
    private static DoubleUnaryOperator curve(Node node) {
        List<Node> items = node.items();
        double[][] points = items.stream()
                .map(point -> point.numbers(2, "of level in m and volume"))
                .toArray(double[][]::new);
        if (points.length < 2) {
            throw node.fault("levelCurve has fewer than two points.", "Give pairs like [[0, 0], [4.5, 900]].");
        }
        for (int i = 1; i < points.length; i++) {
            if (points[i][0] <= points[i - 1][0] || points[i][1] <= points[i - 1][1]) {
                throw items.get(i)
                        .fault(
                                "point " + (i + 1) + " of levelCurve is not above the one before.",
                                "List [level, volume] pairs from the bottom up.");
            }
        }
        return level -> {
            int upper = 1;
            while (upper < points.length - 1 && points[upper][0] < level) {
                upper++;
            }
            double[] from = points[upper - 1];
            double[] to = points[upper];
            return from[1] + (level - from[0]) * (to[1] - from[1]) / (to[0] - from[0]);
        };
    }
}
