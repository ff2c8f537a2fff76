package io.headgate.app.blend;

import io.headgate.solvers.blend.BlendProblem;
import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What given flows do to a blend, one step at a time. It shares no code with the solver. */
final class Mixing {
    /** By source, mixer, tank and outlet, after the last step. Zeros where nothing flowed. */
    final Map<String, double[]> quality = new HashMap<>();

    final Map<String, Double> volume = new HashMap<>();

    private final BlendProblem blend;
    private final List<String> mixed;
    private double[] flows = {};

    Mixing(BlendProblem blend) {
        this.blend = blend;
        mixed = Stream.concat(blend.pools().stream(), blend.outlets().stream().map(BlendProblem.Outlet::id))
                .toList();
        blend.sources()
                .forEach(source -> quality.put(source.id(), source.quality().clone()));
        for (BlendProblem.Tank tank : blend.tanks()) {
            quality.put(tank.id(), tank.quality().clone());
            volume.put(tank.id(), tank.volume());
        }
    }

    /** Takes a flow for each link. */
    void step(double[] byLink) {
        flows = byLink;
        for (String node : mixed) {
            double held = Math.max(0, volume.getOrDefault(node, 0.0)) / blend.stepHours();
            double total = held + into(node);
            double[] mean =
                    Arrays.stream(qualityOf(node)).map(value -> value * held).toArray();
            for (int j = 0; j < flows.length; j++) {
                if (blend.links().get(j).to().equals(node)) {
                    Dense.addScaled(
                            mean, flows[j], qualityOf(blend.links().get(j).from()));
                }
            }
            quality.put(
                    node,
                    Arrays.stream(mean)
                            .map(load -> total > 0 ? load / total : 0)
                            .toArray());
            volume.computeIfPresent(node, (id, before) -> before + blend.stepHours() * (into(id) - outOf(id)));
        }
    }

    double[] qualityOf(String node) {
        return quality.getOrDefault(node, new double[blend.qualities().size()]);
    }

    double into(String node) {
        return sum(link -> link.to().equals(node));
    }

    double outOf(String node) {
        return sum(link -> link.from().equals(node));
    }

    /** The cost of the last step, less the value of what was delivered. */
    double cost() {
        return blend.stepHours()
                * (IntStream.range(0, flows.length)
                                .mapToDouble(
                                        j -> flows[j] * blend.links().get(j).unitCost())
                                .sum()
                        + blend.sources().stream()
                                .mapToDouble(source -> source.unitCost() * outOf(source.id()))
                                .sum()
                        - blend.outlets().stream()
                                .mapToDouble(outlet -> outlet.unitValue() * into(outlet.id()))
                                .sum());
    }

    private double sum(Predicate<BlendProblem.Link> chosen) {
        return IntStream.range(0, flows.length)
                .filter(j -> chosen.test(blend.links().get(j)))
                .mapToDouble(j -> flows[j])
                .sum();
    }
}
