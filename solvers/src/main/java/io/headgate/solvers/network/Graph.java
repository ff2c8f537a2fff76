package io.headgate.solvers.network;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** A network as index arrays. Vertices are the tanks, then the junctions, then one that stands for all sources. */
final class Graph {
    final int tanks;
    final int junctions;
    final int links;
    final int source;
    final int[] from;
    final int[] to;
    final int[] demandVertex;

    /** The links that touch each vertex. */
    final int[][] incident;

    Graph(Network network) {
        tanks = network.tanks().size();
        junctions = network.junctions().size();
        links = network.links().size();
        source = tanks + junctions;
        Map<String, Integer> vertices = new HashMap<>();
        network.tanks().forEach(tank -> vertices.put(tank.id(), vertices.size()));
        network.junctions().forEach(junction -> vertices.put(junction, vertices.size()));
        ToIntFunction<String> vertex = id -> vertices.getOrDefault(id, source);
        from = network.links().stream().map(Network.Link::from).mapToInt(vertex).toArray();
        to = network.links().stream().map(Network.Link::to).mapToInt(vertex).toArray();
        demandVertex = network.demands().stream()
                .map(Network.Demand::node)
                .mapToInt(vertex)
                .toArray();
        incident = new int[source + 1][];
        Arrays.setAll(
                incident,
                v -> IntStream.range(0, links)
                        .filter(link -> from[link] == v || to[link] == v)
                        .toArray());
    }

    /** Sets each vertex's inflow less its outflow. */
    void netInflow(double[] flows, double[] net) {
        Arrays.fill(net, 0);
        for (int link = 0; link < links; link++) {
            net[to[link]] += flows[link];
            net[from[link]] -= flows[link];
        }
    }

    /** The rows of the incidence matrix for {@code count} vertices: +1 where a link enters, -1 where it leaves. */
    double[][] incidence(int first, int count) {
        double[][] rows = new double[count][links];
        for (int row = 0; row < count; row++) {
            for (int link : incident[first + row]) {
                rows[row][link] = to[link] == first + row ? 1 : -1;
            }
        }
        return rows;
    }
}
