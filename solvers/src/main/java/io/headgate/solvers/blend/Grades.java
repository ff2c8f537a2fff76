package io.headgate.solvers.blend;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;

/**
 * A restriction that makes a blend linear. Each mixer and tank takes in only water that meets the limits of all that it
 * feeds, and what leaves it counts as the worst that it may hold. A plan for the restriction is a plan for the blend.
 */
final class Grades {
    /** By node, and then by quality: the greatest value, and the negative of the least. */
    private final Map<String, double[][]> allowed = new HashMap<>();

    private final Map<String, double[][]> worst = new HashMap<>();

    Grades(BlendProblem problem) {
        problem.outlets().forEach(outlet -> allowed.put(outlet.id(), signed(outlet.minQuality(), outlet.maxQuality())));
        List<String> pools = problem.pools();
        for (int p = pools.size() - 1; p >= 0; p--) {
            String pool = pools.get(p);
            problem.links().stream()
                    .filter(link -> link.from().equals(pool) && allowed.containsKey(link.to()))
                    .forEach(link -> allowed.merge(
                            pool, requireNonNull(allowed.get(link.to())), (one, other) -> each(one, other, Math::min)));
        }
        problem.sources().forEach(source -> worst.put(source.id(), signed(source.quality(), source.quality())));
        for (String pool : pools) {
            problem.links().stream()
                    .filter(link -> link.to().equals(pool) && worst.containsKey(link.from()))
                    .forEach(link -> worst.merge(
                            pool, requireNonNull(worst.get(link.from())), (one, other) -> each(one, other, Math::max)));
            worst.computeIfPresent(pool, (id, fed) -> each(fed, allowed.getOrDefault(id, fed), Math::min));
            problem.tanks().stream()
                    .filter(tank -> tank.id().equals(pool))
                    .forEach(tank -> worst.merge(
                            pool, signed(tank.quality(), tank.quality()), (one, other) -> each(one, other, Math::max)));
        }
    }

    private static double[][] signed(double[] least, double[] most) {
        return new double[][] {most, Arrays.stream(least).map(value -> -value).toArray()};
    }

    private static double[][] each(double[][] one, double[][] other, DoubleBinaryOperator pick) {
        double[][] picked = new double[2][one[0].length];
        for (int side = 0; side < 2; side++) {
            for (int q = 0; q < picked[side].length; q++) {
                picked[side][q] = pick.applyAsDouble(one[side][q], other[side][q]);
            }
        }
        return picked;
    }

    /** The greatest value that water from a node may have if the sign is 1, and the least if it is -1. */
    double worst(String node, int quality, int sign) {
        double[][] edges = worst.get(node);
        return edges == null ? 0 : sign * edges[sign > 0 ? 0 : 1][quality];
    }
}
