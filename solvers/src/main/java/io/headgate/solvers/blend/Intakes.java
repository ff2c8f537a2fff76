package io.headgate.solvers.blend;

import java.util.Arrays;
import java.util.List;

/** The most that each link can carry in a step, given what its outlet takes and how much of that water its limits allow. */
final class Intakes {
    /** A share is widened by this much against rounding. */
    private static final double PAD = 1e-9;

    private final BlendProblem problem;
    private final Tracers qualities;

    /** As {@code [link][step]}. */
    private final double[][] most;

    Intakes(BlendProblem problem) {
        this.problem = problem;
        qualities = new Tracers(problem, Tracers.Kind.QUALITIES);
        most = problem.links().stream().map(this::limitsOf).toArray(double[][]::new);
    }

    /** It is infinite unless the link ends at an outlet. */
    double most(int link, int step) {
        return most[link][step];
    }

    private double[] limitsOf(BlendProblem.Link link) {
        double[] limits = new double[problem.steps()];
        Arrays.fill(limits, Double.POSITIVE_INFINITY);
        for (BlendProblem.Outlet outlet : problem.outlets()) {
            if (outlet.id().equals(link.to())) {
                double share = greatestShare(link, outlet);
                Arrays.setAll(limits, step -> share * (outlet.maxFlow()[step] + deliverable(outlet, step)));
            }
        }
        return limits;
    }

    private double deliverable(BlendProblem.Outlet outlet, int step) {
        return problem.deliveries().stream()
                .filter(delivery -> delivery.outlet().equals(outlet.id())
                        && step >= delivery.earliest()
                        && step < delivery.latest() + delivery.steps())
                .mapToDouble(delivery -> Math.max(0, delivery.flow()))
                .sum();
    }

    /** A link's share of an outlet's water, if all the rest were the best that any link can bring. */
    private double greatestShare(BlendProblem.Link link, BlendProblem.Outlet outlet) {
        List<String> givers = problem.links().stream()
                .filter(other -> other.to().equals(outlet.id()))
                .map(BlendProblem.Link::from)
                .toList();
        double share = 1;
        for (int q = 0; q < problem.qualities().size(); q++) {
            for (int sign = -1; sign <= 1; sign += 2) {
                double limit = sign * (sign > 0 ? outlet.maxQuality() : outlet.minQuality())[q];
                double own = best(List.of(link.from()), q, sign);
                double rest = best(givers, q, sign);
                if (own > limit && rest <= limit) {
                    share = Math.min(share, (limit - rest) / (own - rest) + PAD);
                }
            }
        }
        return share;
    }

    /** The least that {@code sign} times a quality can be in water from any of these nodes. */
    private double best(List<String> nodes, int quality, int sign) {
        return nodes.stream()
                .map(node -> qualities.range(node, quality))
                .mapToDouble(range -> sign > 0 ? range.getMin() : -range.getMax())
                .min()
                .orElseThrow();
    }
}
