package io.headgate.app.flows;

import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the program charges for a m³ that is amiss. Each of these outweighs all that come before it: the energy and
 * the peaks, a turnover, the top of a reserve, an allowance or a limit on power, the rest of a reserve, a tank's
 * limits, and the supply.
 */
final class Penalties {
    /** As in a derived safety weight, a reserve is worth this many times what a m³ costs. */
    private static final double SAFETY_FACTOR = 20;

    private static final double LIMITS_OVER_RULES = 30;
    private static final double RESERVE_OVER_RULES = 4;

    /** A cushion that lacks a m³ for four steps has cost as much as that m³ would have. */
    private static final double CUSHION_SHARE = 0.25;

    /** The most that a m³ can add to the peaks, if it is pumped within one step. */
    private final double peaks;

    private final double dearest;
    /** Whether a limit on a source or on power could stand against a reserve. */
    final boolean limited;

    final double rule;
    final double limits;
    final double supply;

    Penalties(FlowProblem problem, Timeline time) {
        Map<String, Double> perKilowatt = new HashMap<>();
        for (MeterOutlook meter : problem.terms().meters()) {
            double price = meter.peaks().stream()
                    .mapToDouble(MeterOutlook.Peak::pricePerKilowatt)
                    .sum();
            meter.links().forEach(link -> perKilowatt.put(link, price));
        }
        peaks = problem.parts().stream()
                        .flatMap(part -> part.network().links().stream())
                        .mapToDouble(link -> link.kwhPerM3() * perKilowatt.getOrDefault(link.id(), 0.0))
                        .max()
                        .orElse(0)
                * problem.economic()
                * 60
                / problem.stepMinutes();
        dearest = problem.parts().stream()
                .mapToDouble(part -> Math.max(
                        SAFETY_FACTOR * (peaks + dearestLink(part)),
                        Math.max(reserve(part), part.network().weights().bounds() / problem.steps())))
                .filter(weight -> weight > 0)
                .max()
                .orElse(1);
        // The later days together count as one more horizon.
        double steps = problem.steps() * (time.hasLater() ? 2.0 : 1);
        PlanRules rules = problem.terms().rules();
        limited = !rules.allowances().isEmpty() || !rules.powerCaps().isEmpty();
        rule = 2 * steps * dearest;
        limits = rule * (limited ? Math.max(LIMITS_OVER_RULES, RESERVE_OVER_RULES * steps) : LIMITS_OVER_RULES);
        supply = 2 * steps * limits;
    }

    private static double dearestLink(NetworkProblem part) {
        List<Network.Link> links = part.network().links();
        return part.network().weights().economic()
                * Stream.of(part.pricePerKwh())
                        .flatMapToDouble(prices -> IntStream.range(0, links.size())
                                .mapToDouble(link -> Math.abs(links.get(link).costPerM3(prices[link]))))
                        .max()
                        .orElse(0);
    }

    double typicalCost() {
        return dearest / SAFETY_FACTOR / SAFETY_FACTOR;
    }

    /** For each step below the safety volume. */
    double reserve(NetworkProblem part) {
        double safety = part.network().weights().safety();
        return safety > 0 ? safety + SAFETY_FACTOR * peaks : 0;
    }

    /** For each step of the horizon below the top of the reserve. */
    double deepInReserve(NetworkProblem part) {
        return limited && reserve(part) > 0 ? RESERVE_OVER_RULES * rule : reserve(part);
    }

    /** For each later step outside a tank's limits. It is only expected, so no rule gives way to it yet. */
    double laterLimits() {
        return 2 * dearest;
    }

    /** For each step in which one scenario in twenty would go below the safety volume. */
    double cushion(NetworkProblem part) {
        return part.network().weights().safety() / SAFETY_FACTOR * CUSHION_SHARE;
    }

    /** For each step without the cushion against high demand, which may have to be made up at a new peak. */
    double risk(NetworkProblem part) {
        return Math.min(reserve(part), cushion(part) + CUSHION_SHARE * peaks);
    }

    double turnover(NetworkProblem part) {
        return (reserve(part) > 0 ? reserve(part) : dearest) / 2;
    }
}
