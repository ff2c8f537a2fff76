package io.headgate.solvers.blend;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.numerics.FlowOrder;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Sources to be blended over some steps. Flows are volumes an hour, and costs and values are for a unit of volume.
 * Qualities mix linearly, and a tank mixes all that enters in a step before any leaves. Arrays are not copied.
 */
public record BlendProblem(
        int steps,
        double stepHours,
        List<String> qualities,
        List<Source> sources,
        List<Mixer> mixers,
        List<Tank> tanks,
        List<Outlet> outlets,
        List<Link> links,
        List<Delivery> deliveries) {
    /** Steps times links times qualities. */
    private static final long MAX_SIZE = 500_000;

    /** It gives {@code minFlow} at least, and either nothing or {@code minRunFlow} at least. {@code maxFlow} is by step. */
    public record Source(
            String id, double unitCost, double minFlow, double minRunFlow, double[] maxFlow, double[] quality) {}

    public record Mixer(String id, double maxFlow) {}

    /** If {@code exclusive}, it cannot fill and draw in one step. */
    public record Tank(
            String id,
            double minVolume,
            double maxVolume,
            double minFinalVolume,
            boolean exclusive,
            double volume,
            double[] quality) {}

    /** Its flows are by step, and deliveries come on top. A quality's limit may be infinite. */
    public record Outlet(
            String id,
            double unitValue,
            double[] minFlow,
            double[] maxFlow,
            double[] minQuality,
            double[] maxQuality) {}

    /** Its first steps must take the {@code fixed} flows. */
    public record Link(String id, String from, String to, double maxFlow, double unitCost, double[] fixed) {}

    /** A flow for some steps on end, which starts in a step from {@code earliest} to {@code latest}. */
    public record Delivery(String id, String outlet, double flow, int steps, int earliest, int latest) {}

    /**
     * Copies the lists.
     *
     * @throws InvalidModelException if an array is too short, an id is repeated or unknown, the links form a loop, a
     *     delivery does not fit the steps, or the blend is too large
     */
    public BlendProblem {
        qualities = List.copyOf(qualities);
        sources = List.copyOf(sources);
        mixers = List.copyOf(mixers);
        tanks = List.copyOf(tanks);
        outlets = List.copyOf(outlets);
        links = List.copyOf(links);
        deliveries = List.copyOf(deliveries);
        if (!(stepHours > 0)) {
            throw new InvalidModelException(
                    "stepMinutes", "a step lasts " + stepHours + " hours.", "Use a positive step.");
        }
        for (Source source : sources) {
            requireLength(source.id(), steps, "step", source.maxFlow());
            requireLength(source.id(), qualities.size(), "quality", source.quality());
        }
        for (Tank tank : tanks) {
            requireLength(tank.id(), qualities.size(), "quality", tank.quality());
        }
        for (Outlet outlet : outlets) {
            requireLength(outlet.id(), steps, "step", outlet.minFlow(), outlet.maxFlow());
            requireLength(outlet.id(), qualities.size(), "quality", outlet.minQuality(), outlet.maxQuality());
        }
        if (steps < 1 || links.isEmpty() || (long) steps * links.size() * Math.max(1, qualities.size()) > MAX_SIZE) {
            throw new InvalidModelException(
                    "links",
                    "the blend has " + steps + " steps, " + links.size() + " links and " + qualities.size()
                            + " qualities.",
                    "Give it a link and a step, and keep their product under " + MAX_SIZE + ".");
        }
        List<String> pools = Stream.concat(
                        mixers.stream().map(Mixer::id), tanks.stream().map(Tank::id))
                .toList();
        List<String> givers =
                Stream.concat(sources.stream().map(Source::id), pools.stream()).toList();
        List<String> ends = outlets.stream().map(Outlet::id).toList();
        List<String> takers = Stream.concat(pools.stream(), ends.stream()).toList();
        Set<String> taken = new HashSet<>();
        Stream.of(givers, ends, links.stream().map(Link::id).toList())
                .flatMap(List::stream)
                .filter(id -> !taken.add(id))
                .findFirst()
                .ifPresent(id -> {
                    throw new InvalidModelException(
                            "links", "the id " + Wording.quote(id) + " is used twice.", "Rename one of the two.");
                });
        for (int j = 0; j < links.size(); j++) {
            require(givers, links.get(j).from(), "links/" + j + "/from", "a source, mixer or tank");
            require(takers, links.get(j).to(), "links/" + j + "/to", "a mixer, tank or outlet");
        }
        for (Delivery delivery : deliveries) {
            require(ends, delivery.outlet(), "outlets", "an outlet");
            if (delivery.earliest() < 0
                    || delivery.latest() < delivery.earliest()
                    || delivery.steps() < 1
                    || delivery.latest() + delivery.steps() > steps) {
                throw new InvalidModelException(
                        "outlets",
                        "delivery " + Wording.quote(delivery.id()) + " does not fit in the " + steps + " steps.",
                        "Narrow its window, or plan more steps.");
            }
        }
        upstreamFirst(pools, links);
    }

    private static void requireLength(String id, int length, String each, double[]... arrays) {
        for (double[] values : arrays) {
            if (values.length < length) {
                throw new InvalidModelException(
                        "",
                        Wording.quote(id) + " has " + values.length + " values where " + length + " are needed.",
                        "Give one for each " + each + ".");
            }
        }
    }

    private static void require(List<String> ids, String id, String place, String kind) {
        if (!ids.contains(id)) {
            throw new InvalidModelException(
                    place, Wording.quote(id) + " is not " + kind + ".", Wording.suggest(id, ids));
        }
    }

    /** The mixers and tanks, each after all that feed it. */
    public List<String> pools() {
        return upstreamFirst(
                Stream.concat(mixers.stream().map(Mixer::id), tanks.stream().map(Tank::id))
                        .toList(),
                links);
    }

    private static List<String> upstreamFirst(List<String> pools, List<Link> links) {
        return FlowOrder.upstreamFirst(
                pools,
                links.stream().map(link -> Map.entry(link.from(), link.to())).toList(),
                "links");
    }

    /** The cost of a unit of flow in a link for one step, with its source's cost and less its outlet's value. */
    double costOf(Link link) {
        double cost = sources.stream()
                .filter(source -> source.id().equals(link.from()))
                .mapToDouble(Source::unitCost)
                .sum();
        double value = outlets.stream()
                .filter(outlet -> outlet.id().equals(link.to()))
                .mapToDouble(Outlet::unitValue)
                .sum();
        return stepHours * (cost + link.unitCost() - value);
    }

    boolean isSource(String node) {
        return sources.stream().anyMatch(source -> source.id().equals(node));
    }

    /** Whether only sources feed a node. */
    boolean isFedDirectly(String node) {
        return links.stream().filter(link -> link.to().equals(node)).allMatch(link -> isSource(link.from()));
    }

    /** The same problem, in an order that does not depend on how its assets were listed. */
    BlendProblem sortedById() {
        return new BlendProblem(
                steps,
                stepHours,
                qualities,
                sorted(sources, Source::id),
                sorted(mixers, Mixer::id),
                sorted(tanks, Tank::id),
                sorted(outlets, Outlet::id),
                sorted(links, Link::id),
                sorted(deliveries, Delivery::id));
    }

    private static <T> List<T> sorted(List<T> assets, Function<T, String> id) {
        return assets.stream().sorted(Comparator.comparing(id)).toList();
    }

    /**
     * This problem with other deliveries in place of its own.
     *
     * @throws InvalidModelException if one names no outlet, or does not fit the steps
     */
    public BlendProblem withDeliveries(List<Delivery> others) {
        return new BlendProblem(steps, stepHours, qualities, sources, mixers, tanks, outlets, links, others);
    }
}
