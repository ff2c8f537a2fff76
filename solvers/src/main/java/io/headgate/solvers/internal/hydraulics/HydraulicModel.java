package io.headgate.solvers.internal.hydraulics;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A pressurised network and how it is operated. Nodes, links and patterns refer to each other by their place in these
 * lists.
 *
 * @param patterns each repeats its factors; the first is {@link #CONSTANT}
 */
public record HydraulicModel(
        List<HydraulicNode> nodes,
        List<HydraulicLink> links,
        List<Control> controls,
        List<Rule> rules,
        List<double[]> patterns,
        Timing timing,
        Options options) {
    /** The pattern whose only factor is 1. */
    public static final int CONSTANT = 0;

    public static final int HOUR = 3_600;
    public static final int DAY = 24 * HOUR;

    /**
     * All in seconds. A step ends at each multiple of the {@code reportStep}, whatever else happens.
     *
     * @param patternStart how far into its patterns the simulation starts
     * @param clockStart the time of day at which it starts
     */
    public record Timing(
            int hydraulicStep, int patternStep, int patternStart, int reportStep, int ruleStep, int clockStart) {
        public static final Timing HOURLY = new Timing(HOUR, HOUR, 0, HOUR, HOUR / 10, 0);

        public Timing withSteps(int hydraulic, int report) {
            return new Timing(hydraulic, patternStep, patternStart, report, Math.min(ruleStep, hydraulic), clockStart);
        }
    }

    public enum HeadLoss {
        HAZEN_WILLIAMS,
        DARCY_WEISBACH,
        CHEZY_MANNING
    }

    /** A junction gets nothing at the least pressure, and all of its demand from the required one. */
    public record PressureDriven(double leastPressure, double requiredPressure, double exponent) {}

    /**
     * The water, and how a step is solved.
     *
     * @param viscosity kinematic, in m²/s
     * @param accuracy a step has converged when its flows change by less than this share of their sum
     * @param checkEvery pumps, check valves and the links of tanks are reviewed after this many trials, up to the trial
     *     {@code checkUntil}, and after that only at convergence
     */
    public record Options(
            HeadLoss headLoss,
            double viscosity,
            double specificGravity,
            double emitterExponent,
            boolean emitterBackflow,
            Optional<PressureDriven> pressureDriven,
            double accuracy,
            int checkEvery,
            int checkUntil) {
        /** Of water at 20 °C. */
        public static final double VISCOSITY = 1.1e-5 * Feet.FOOT * Feet.FOOT;

        public static Options of(HeadLoss headLoss, double accuracy) {
            return new Options(headLoss, VISCOSITY, 1, 0.5, true, Optional.empty(), accuracy, 2, 10);
        }
    }

    /** The places of the nodes of one sort. */
    public int[] nodesOf(Class<? extends HydraulicNode> sort) {
        return IntStream.range(0, nodes.size())
                .filter(node -> sort.isInstance(nodes.get(node)))
                .toArray();
    }

    /** The places of the links of one sort. */
    public int[] linksOf(Class<? extends HydraulicLink> sort) {
        return IntStream.range(0, links.size())
                .filter(link -> sort.isInstance(links.get(link)))
                .toArray();
    }

    public List<HydraulicNode.Tank> tanks() {
        return nodes.stream()
                .filter(HydraulicNode.Tank.class::isInstance)
                .map(HydraulicNode.Tank.class::cast)
                .toList();
    }

    /** The junctions that draw water. */
    public int[] customers() {
        return IntStream.range(0, nodes.size())
                .filter(node -> nodes.get(node) instanceof HydraulicNode.Junction junction && junction.draws())
                .toArray();
    }

    /** Everything that the controls and the rules can do. */
    public Stream<Action> actions() {
        return Stream.concat(
                controls.stream().map(Control::action), rules.stream().flatMap(Rule::actions));
    }

    /** By node: the first node of the part that it is in, if the network is cut at these links and at those that never open. */
    public int[] zones(IntPredicate cut) {
        Set<Integer> switched = actions().map(Action::link).collect(Collectors.toSet());
        int[] zone = IntStream.range(0, nodes.size()).toArray();
        IntUnaryOperator root = start -> {
            int node = start;
            while (zone[node] != node) {
                zone[node] = zone[zone[node]];
                node = zone[node];
            }
            return node;
        };
        for (int link = 0; link < links.size(); link++) {
            if (!cut.test(link) && (links.get(link).start().open() || switched.contains(link))) {
                int one = root.applyAsInt(links.get(link).from());
                int other = root.applyAsInt(links.get(link).to());
                zone[Math.max(one, other)] = Math.min(one, other);
            }
        }
        return IntStream.range(0, zone.length).map(root).toArray();
    }

    public HydraulicModel withTiming(Timing other) {
        return new HydraulicModel(nodes, links, controls, rules, patterns, other, options);
    }

    public HydraulicModel withLinks(List<HydraulicLink> others) {
        return new HydraulicModel(nodes, others, controls, rules, patterns, timing, options);
    }

    /** The model with nothing of its own that switches these links. A rule that acts on one of them goes as a whole. */
    public HydraulicModel withoutControlOf(Set<Integer> taken) {
        return new HydraulicModel(
                nodes,
                IntStream.range(0, links.size())
                        .mapToObj(link -> taken.contains(link) && links.get(link) instanceof HydraulicLink.Pump pump
                                ? pump.withoutSpeedPattern()
                                : links.get(link))
                        .toList(),
                controls.stream()
                        .filter(control -> !taken.contains(control.action().link()))
                        .toList(),
                rules.stream()
                        .filter(rule -> rule.actions().noneMatch(action -> taken.contains(action.link())))
                        .toList(),
                patterns,
                timing,
                options);
    }
}
