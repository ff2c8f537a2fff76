package io.headgate.app.flows;

import static java.util.Objects.requireNonNull;

import io.headgate.app.terms.LaterDays;
import io.headgate.app.terms.Terms;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import java.util.List;
import java.util.Map;

/**
 * One decision under terms.
 *
 * @param parts the subnetworks, each with its own weights and scenario tree, over the same whole minutes
 * @param pumps by id, the links that are on or off
 */
public record FlowProblem(List<NetworkProblem> parts, Map<String, OnOffPump> pumps, Terms terms) {
    int steps() {
        return parts.get(0).tree().stages();
    }

    int stepMinutes() {
        return (int) parts.get(0).network().stepMinutes();
    }

    double economic() {
        return parts.get(0).network().weights().economic();
    }

    /** The forecast draw on a node. A tree may know more of the first step. */
    public static double draw(NetworkProblem part, String node, int step) {
        List<Network.Demand> demands = part.network().demands();
        double draw = 0;
        for (int d = 0; d < demands.size(); d++) {
            if (demands.get(d).node().equals(node)) {
                draw += step == 0 ? part.demand(0, d) : part.forecast()[step][d];
            }
        }
        return draw;
    }

    /** The forecast draw on a node in a step of the horizon, or in a later one. */
    double expectedDraw(NetworkProblem part, String node, int step) {
        return step < steps()
                ? draw(part, node, step)
                : part.network().demands().stream()
                        .filter(demand -> demand.node().equals(node))
                        .mapToDouble(demand -> requireNonNull(later().forecast().get(demand.id()))
                                .get(step))
                        .sum();
    }

    /** For a link of a part, in a step of the horizon or in a later one. */
    double pricePerKwh(NetworkProblem part, int link, int step) {
        if (step < steps()) {
            return part.pricePerKwh()[step][link];
        }
        // A link that draws no power needs no price.
        List<Double> prices =
                later().pricePerKwh().get(part.network().links().get(link).tariff());
        return prices == null ? 0 : prices.get(step);
    }

    private LaterDays later() {
        return requireNonNull(terms.later());
    }
}
