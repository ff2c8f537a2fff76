package io.headgate.solvers.blend;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What the model follows through mixers and tanks. Following each origin's share is the pq formulation, whose relaxation
 * is much the tighter. Following the qualities themselves is smaller when origins are many.
 */
final class Tracers {
    /** Shares are followed as long as that takes no more products than this, or than the qualities would. */
    private static final int AFFORDABLE = 3000;

    /**
     * Where tanks carry water from step to step, a quality is followed in place of more shares than this. The limits
     * narrow a tank's quality, but leave each of its shares wide, and its shares can part again in every step.
     */
    private static final int SHARES_FOR_A_QUALITY = 2;

    final boolean shares;

    private final int qualities;
    private final List<String> origins = new ArrayList<>();
    private final List<double[]> originQualities = new ArrayList<>();
    private final Map<String, Set<Integer>> reaching = new HashMap<>();

    /** What to follow. */
    enum Kind {
        SHARES,
        QUALITIES,
        /** Shares where they are affordable, and otherwise qualities. */
        EITHER
    }

    Tracers(BlendProblem problem, Kind kind) {
        qualities = problem.qualities().size();
        problem.sources().forEach(source -> addOrigin(source.id(), source.quality()));
        problem.tanks().forEach(tank -> addOrigin(tank.id(), tank.quality()));
        List<String> pools = problem.pools();
        for (String pool : pools) {
            Set<Integer> found = reaching.computeIfAbsent(pool, id -> new TreeSet<>());
            problem.links().stream()
                    .filter(link -> link.to().equals(pool))
                    .forEach(link -> found.addAll(reaching(link.from())));
        }
        List<String> outflows = problem.links().stream()
                .map(BlendProblem.Link::from)
                .filter(pools::contains)
                .toList();
        long products =
                outflows.stream().mapToLong(pool -> reaching(pool).size()).sum();
        long ofQualities = (long) outflows.size() * qualities;
        boolean carried = problem.steps() > 1 && !problem.tanks().isEmpty();
        boolean affordable = products <= ofQualities
                || (products * problem.steps() <= AFFORDABLE
                        && !(carried && products > SHARES_FOR_A_QUALITY * ofQualities));
        shares = kind == Kind.SHARES || (kind == Kind.EITHER && affordable);
    }

    private void addOrigin(String id, double[] quality) {
        reaching.put(id, new TreeSet<>(Set.of(origins.size())));
        origins.add(id);
        originQualities.add(quality);
    }

    private Set<Integer> reaching(String node) {
        return reaching.getOrDefault(node, Set.of());
    }

    /** The tracers that can be found at a source, a mixer or a tank. */
    List<Integer> at(String node) {
        return shares
                ? List.copyOf(reaching(node))
                : IntStream.range(0, qualities).boxed().toList();
    }

    /** The tracer for an origin's share. */
    int indexOf(String origin) {
        return origins.indexOf(origin);
    }

    /** A tracer's concentration in a source, or in what a tank holds at the start. */
    double in(String origin, int tracer) {
        return in(origins.indexOf(origin), tracer);
    }

    private double in(int origin, int tracer) {
        return shares ? origin == tracer ? 1 : 0 : originQualities.get(origin)[tracer];
    }

    /** Its range over all that can reach a node. */
    DoubleSummaryStatistics range(String node, int tracer) {
        return reaching(node).isEmpty()
                ? DoubleStream.of(0).summaryStatistics()
                : reaching(node).stream()
                        .mapToDouble(origin -> in(origin, tracer))
                        .summaryStatistics();
    }

    /** How much a unit of a tracer adds to a quality. */
    double weight(int tracer, int quality) {
        return shares ? originQualities.get(tracer)[quality] : tracer == quality ? 1 : 0;
    }
}
