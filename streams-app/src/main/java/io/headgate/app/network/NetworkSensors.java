package io.headgate.app.network;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.SensorReader;
import io.headgate.solvers.network.Network;
import java.util.List;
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
                .mapToObj(i -> sensors.storage(
                        nodes.get(i),
                        network.tanks().get(i).minVolume(),
                        network.tanks().get(i).maxVolume(),
                        1))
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
}
