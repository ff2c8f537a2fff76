package io.headgate.solvers.network;

import io.headgate.solvers.scenario.ForwardSelection;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded problems. Every junction and tank has a link from a source or an earlier node, with room for its demand. */
final class RandomProblems {
    private RandomProblems() {}

    static NetworkProblem make(
            long seed, int tankCount, int junctionCount, int stages, Network.Weights weights, int... branching) {
        SplittableRandom random = new SplittableRandom(seed);
        List<String> junctions =
                IntStream.range(0, junctionCount).mapToObj(i -> "j" + i).toList();
        List<Network.Tank> tanks = IntStream.range(0, tankCount)
                .mapToObj(i -> new Network.Tank("t" + i, 10, random.nextDouble(100, 200), random.nextDouble(5, 50)))
                .toList();
        List<String> nodes = new ArrayList<>(List.of("well", "river"));
        List<Network.Link> links = new ArrayList<>();
        List<Network.Demand> demands = new ArrayList<>();
        for (String node : Stream.concat(junctions.stream(), tanks.stream().map(Network.Tank::id))
                .toList()) {
            links.add(link(links.size(), nodes.get(random.nextInt(2)), node, random.nextDouble(35, 60), random));
            links.add(link(
                    links.size(), nodes.get(random.nextInt(nodes.size())), node, random.nextDouble(5, 40), random));
            demands.add(new Network.Demand("d-" + node, node));
            nodes.add(node);
        }
        Network network = new Network(
                random.nextBoolean() ? 60 : 30, nodes.subList(0, 2), junctions, tanks, links, demands, weights);
        double[][][] errors = Stream.generate(() -> table(random, stages, demands.size(), -5, 5))
                .limit(60)
                .toArray(double[][][]::new);
        return new NetworkProblem(
                network,
                random.doubles(tankCount, 55, 95).toArray(),
                random.doubles(links.size(), 0, 30).toArray(),
                table(random, stages, links.size(), -0.05, 0.3),
                table(random, stages, demands.size(), 10, 28),
                ForwardSelection.tree(errors, branching),
                List.of());
    }

    static NetworkProblem with(NetworkProblem problem, double[] volumes, NetworkProblem.FixedFlow... fixed) {
        return new NetworkProblem(
                problem.network(),
                volumes,
                problem.previousFlows(),
                problem.pricePerKwh(),
                problem.forecast(),
                problem.tree(),
                List.of(fixed));
    }

    private static Network.Link link(int index, String from, String to, double maxFlow, SplittableRandom random) {
        return new Network.Link(
                "l" + index, from, to, 0, maxFlow, random.nextDouble(0.05), random.nextDouble(), "grid");
    }

    private static double[][] table(SplittableRandom random, int rows, int columns, double low, double high) {
        return Stream.generate(() -> random.doubles(columns, low, high).toArray())
                .limit(rows)
                .toArray(double[][]::new);
    }
}
