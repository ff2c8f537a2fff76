package io.headgate.app.network;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.SensorReader;
import io.headgate.solvers.network.Network;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Reads the sensor of each tank, link and demand from a site file. An asset's tag is its id unless it names another. */
final class NetworkSensors {
    private final Network network;
    private final SensorReader sensors = new SensorReader();

    NetworkSensors(Network network) {
        this.network = network;
    }

    List<Sensor> ofTanks(List<Node> nodes) {
        return IntStream.range(0, nodes.size())
                .mapToObj(i -> ofTank(nodes.get(i), network.tanks().get(i)))
                .toList();
    }

    List<Sensor> ofLinks(List<Node> nodes) {
        return IntStream.range(0, nodes.size())
                .mapToObj(i -> {
                    Network.Link link = network.links().get(i);
                    double slack = capacity(link) / 2;
                    return sensors.read(
                            nodes.get(i),
                            Dimension.FLOW::convert,
                            SensorReader.FLOW_UNITS,
                            Math.min(0, link.minFlow()) - slack / 10,
                            Math.max(0, link.maxFlow()) + slack,
                            false);
                })
                .toList();
    }

    /** No demand can draw much more than its node's links carry and its tank holds. */
    List<Sensor> ofDemands(List<Node> nodes) {
        return IntStream.range(0, nodes.size())
                .mapToObj(i -> {
                    String node = network.demands().get(i).node();
                    double carried = network.links().stream()
                            .filter(link ->
                                    link.from().equals(node) || link.to().equals(node))
                            .mapToDouble(NetworkSensors::capacity)
                            .sum();
                    double held = network.tanks().stream()
                            .filter(tank -> tank.id().equals(node))
                            .mapToDouble(Network.Tank::maxVolume)
                            .sum();
                    return sensors.read(
                            nodes.get(i),
                            Dimension.FLOW::convert,
                            SensorReader.FLOW_UNITS,
                            -carried / 20,
                            2 * carried + held,
                            false);
                })
                .toList();
    }

    private static double capacity(Network.Link link) {
        return Math.max(Math.abs(link.minFlow()), Math.abs(link.maxFlow()));
    }

    /** The reading's unit says whether it is a volume, a level, or a percentage of maxVolume. */
    private Sensor ofTank(Node node, Network.Tank tank) {
        Optional<DoubleUnaryOperator> geometry = geometry(node);
        Sensor.Conversion conversion = (value, unit) -> {
            double level = Dimension.LENGTH.convert(value, unit);
            if (!Double.isNaN(level)) {
                return geometry.map(volumeAt -> volumeAt.applyAsDouble(level)).orElse(Double.NaN);
            }
            return unit.strip().equals("%") ? value / 100 * tank.maxVolume() : Dimension.VOLUME.convert(value, unit);
        };
        String units = "a volume such as m3, or %, "
                + (geometry.isPresent() ? "or a level such as m" : "or give the tank an area to send levels");
        double range = tank.maxVolume() - Math.min(0, tank.minVolume());
        return sensors.read(
                node, conversion, units, tank.maxVolume() - 1.02 * range, tank.maxVolume() + 0.25 * range, true);
    }

    private static Optional<DoubleUnaryOperator> geometry(Node tank) {
        if (tank.find("area").isPresent() && tank.find("levelCurve").isPresent()) {
            throw tank.get("area").fault("the tank has both an area and a levelCurve.", "Keep one.");
        }
        Optional<DoubleUnaryOperator> cylinder =
                tank.find("area").map(area -> area.number(1e-6, 1e12)).map(area -> level -> area * level);
        return cylinder.or(() -> tank.find("levelCurve").map(NetworkSensors::curve));
    }

    /** Straight lines between the points, continued past the ends. */
    private static DoubleUnaryOperator curve(Node node) {
        List<Node> items = node.items();
        double[][] points = items.stream()
                .map(point -> point.numbers(2, "of level in m and volume in m3"))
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
