package io.headgate.app.network;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.SensorReader;
import io.headgate.solvers.network.Network;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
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
                .mapToObj(i -> {
                    Sensor whole = sensors.storage(
                            nodes.get(i),
                            network.tanks().get(i).minVolume(),
                            network.tanks().get(i).maxVolume(),
                            1);
                    List<Sensor> parts = nodes.get(i).section("parts").items().stream()
                            .map(part -> sensors.storage(
                                    part.allow("id", "maxVolume", "tag", "area", "levelCurve", "validMin", "validMax"),
                                    0,
                                    part.get("maxVolume").number(0, 1e12),
                                    1))
                            .map(part -> new Sensor(
                                    part.tag(), part.conversion(), part.units(), part.min(), part.max(), false))
                            .toList();
                    return new Sensor(
                            whole.tag(), whole.conversion(), whole.units(), whole.min(), whole.max(), true, parts);
                })
                .toList();
    }

    /** By link. Each may have a meter of its power. */
    Map<String, NetworkFile.OnOff> ofPumps(List<Node> nodes) {
        Map<String, NetworkFile.OnOff> pumps = new TreeMap<>();
        for (int i = 0; i < nodes.size(); i++) {
            Network.Link link = network.links().get(i);
            double safe = nodes.get(i).number("safeFlow", 0);
            nodes.get(i)
                    .find("onOff")
                    .map(given -> given.allow("minRunMinutes", "maxStartsPerDay", "powerTag"))
                    .ifPresent(given -> {
                        if (link.minFlow() != 0 || link.maxFlow() <= 0 || (safe != 0 && safe != link.maxFlow())) {
                            throw given.fault(
                                    "a link that is on or off runs at 0 or at its maxFlow.",
                                    "Give it a maxFlow above 0, no minFlow, and one of the two as its safeFlow.");
                        }
                        Sensor power = new Sensor(
                                sensors.claim(given, given.id("powerTag", link.id() + ".power")),
                                Dimension.POWER::convert,
                                "a power, such as kW",
                                0,
                                1e4,
                                false);
                        pumps.put(
                                link.id(),
                                new NetworkFile.OnOff(
                                        given.integer("minRunMinutes", 30, 1, 24 * 60),
                                        given.integer("maxStartsPerDay", 8, 1, 96),
                                        power));
                    });
        }
        return pumps;
    }

    List<Sensor> ofLinks(List<Node> nodes) {
        return IntStream.range(0, nodes.size())
                .mapToObj(i -> {
                    Network.Link link = network.links().get(i);
                    // A pump's maxFlow may be a rough figure that its meter is to correct.
                    double slack = capacity(link) * (nodes.get(i).find("onOff").isPresent() ? 3 : 0.5);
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
}
