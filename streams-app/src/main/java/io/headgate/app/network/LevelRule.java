package io.headgate.app.network;

import io.headgate.app.site.plant.BacktestModel;
import io.headgate.solvers.network.Network;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.Variable;

/**
 * Level-triggered control, the usual baseline. A tank calls for water from when it falls to a low level until it reaches a
 * high one. A small linear program finds the flows that answer the calls, on the last demand, and knows no prices.
 */
final class LevelRule implements BacktestModel.Rule {
    /** Shares of the range from the safety volume to the top. */
    private static final double LOW = 0.3;

    private static final double HIGH = 0.9;

    private final NetworkFile file;
    private final Network network;
    private final Set<String> calling;

    LevelRule(NetworkFile file) {
        this(file, file.network(), List.of());
    }

    /** Carries on with these tanks calling for water. The network is the file's, with other figures for its pumps. */
    LevelRule(NetworkFile file, Network network, List<String> calling) {
        this.file = file;
        this.network = network;
        this.calling = new TreeSet<>(calling);
    }

    List<String> calling() {
        return List.copyOf(calling);
    }

    @Override
    public Map<String, Double> decide(Map<String, Double> readings) {
        return decide(
                tank -> readings.getOrDefault(file.asset(tank).sensor().tag(), tank.safetyVolume()),
                demand -> readings.getOrDefault(file.asset(demand).sensor().tag(), 0.0));
    }

    /** Flows by link, from the tanks' volumes and the last step's demands. */
    Map<String, Double> decide(ToDoubleFunction<Network.Tank> volumes, ToDoubleFunction<Network.Demand> demands) {
        ExpressionsBasedModel model = new ExpressionsBasedModel();
        Map<String, Expression> balances = new HashMap<>();
        Map<String, Double> draw = new HashMap<>();
        network.demands().forEach(demand -> draw.merge(demand.node(), demands.applyAsDouble(demand), Double::sum));
        network.junctions()
                .forEach(id -> balances.put(
                        id, balance(model, draw.getOrDefault(id, 0.0), draw.getOrDefault(id, 0.0), 1_000)));
        for (Network.Tank tank : network.tanks()) {
            double volume = volumes.applyAsDouble(tank);
            double floor = Math.max(tank.safetyVolume(), tank.minVolume());
            double range = tank.maxVolume() - floor;
            double drawn = draw.getOrDefault(tank.id(), 0.0);
            // A switch acts within a step, so a tank that would fall past the low level calls now, and one near the top
            // stops.
            if (volume - drawn * network.stepHours() <= floor + LOW * range) {
                calling.add(tank.id());
            } else if (volume >= floor + (HIGH - 0.05) * range) {
                calling.remove(tank.id());
            }
            balances.put(
                    tank.id(),
                    balance(
                            model,
                            drawn + (floor + LOW / 2 * range - volume) / network.stepHours(),
                            drawn + (floor + HIGH * range - volume) / network.stepHours(),
                            20));
        }
        double dearest = network.links().stream()
                .mapToDouble(link -> Math.abs(link.unitCost()) + 0.1 * link.kwhPerM3())
                .max()
                .orElse(0);
        int first = model.countVariables();
        for (Network.Link link : network.links()) {
            double effort =
                    link.minFlow() < 0 ? 0 : 0.001 + 0.05 * link.costPerM3(0.1) / Math.max(dearest, Double.MIN_NORMAL);
            Variable flow = model.addVariable()
                    .lower(link.minFlow())
                    .upper(link.maxFlow())
                    .weight(effort
                            - (calling.contains(link.to()) ? 1 : 0)
                            + (calling.contains(link.from()) && link.minFlow() < 0 ? 1 : 0));
            Optional.ofNullable(balances.get(link.to())).ifPresent(balance -> balance.add(flow, 1));
            Optional.ofNullable(balances.get(link.from())).ifPresent(balance -> balance.add(flow, -1));
        }
        Optimisation.Result result = model.minimise();
        Map<String, Double> flows = new LinkedHashMap<>();
        for (int j = 0; j < network.links().size(); j++) {
            Network.Link link = network.links().get(j);
            flows.put(
                    link.id(),
                    result.getState().isFeasible()
                            ? Math.max(link.minFlow(), Math.min(link.maxFlow(), result.doubleValue(first + j)))
                            : file.asset(link).actuator().resting());
        }
        return flows;
    }

    /** A node's net inflow through its links, which may leave this range at a cost. */
    private static Expression balance(ExpressionsBasedModel model, double least, double most, double cost) {
        return model.addExpression()
                .lower(least)
                .upper(most)
                .set(model.addVariable().lower(0).weight(cost), 1)
                .set(model.addVariable().lower(0).weight(cost), -1);
    }
}
