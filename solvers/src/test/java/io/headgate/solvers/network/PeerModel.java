package io.headgate.solvers.network;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.Variable;

/**
 * The problem written out for ojAlgo's simplex method, with each distance taken tank by tank. That is also the
 * Euclidean problem when there is one tank, or when the weights are so large that no penalty is paid. Squares are bounded by tangents,
 * added until they are tight, because ojAlgo's quadratic solver cycles on these semidefinite problems.
 */
final class PeerModel {
    private final NetworkProblem problem;
    private final Network network;
    private final ExpressionsBasedModel model = new ExpressionsBasedModel();
    private final Variable[][] flows;
    private final Variable[][] volumes;
    private final Expression objective = model.addExpression().weight(1);
    private final List<Move> moves = new ArrayList<>();

    /** The weighted square of {@code flow - before}, which {@code square} stays above. */
    private record Move(Variable flow, Variable before, Variable square, double weight) {}

    private PeerModel(NetworkProblem problem) {
        this.problem = problem;
        network = problem.network();
        flows = new Variable[problem.tree().nodes()][network.links().size()];
        volumes = new Variable[problem.tree().nodes()][network.tanks().size()];
        for (int node = 0; node < flows.length; node++) {
            addLinks(node);
            addTanks(node);
            for (String junction : network.junctions()) {
                inflow(node, junction, 1).level(draw(node, junction));
            }
        }
    }

    /** The optimum, or nothing if ojAlgo finds the problem infeasible. */
    static OptionalDouble optimum(NetworkProblem problem) {
        PeerModel peer = new PeerModel(problem);
        for (int round = 0; round < 40; round++) {
            Optimisation.Result result = peer.model.copy().minimise();
            if (!result.getState().isFeasible()) {
                return OptionalDouble.empty();
            }
            double missing = peer.moves.stream()
                    .mapToDouble(move -> peer.tighten(move, result))
                    .sum();
            if (missing < 2e-6 * Math.max(1, Math.abs(result.getValue()))) {
                return OptionalDouble.of(result.getValue() + missing);
            }
        }
        throw new AssertionError("The tangents did not close.");
    }

    private double tighten(Move move, Optimisation.Result result) {
        double change =
                result.doubleValue(model.indexOf(move.flow())) - result.doubleValue(model.indexOf(move.before()));
        double missing = change * change - result.doubleValue(model.indexOf(move.square()));
        if (missing > 1e-6) {
            model.addExpression()
                    .set(move.square(), 1)
                    .set(move.flow(), -2 * change)
                    .set(move.before(), 2 * change)
                    .lower(-change * change);
        }
        return move.weight() * missing;
    }

    private void addLinks(int node) {
        int stage = problem.tree().stage(node);
        double probability = problem.tree().probability(node);
        double smoothness = probability * network.weights().smoothness();
        for (int j = 0; j < network.links().size(); j++) {
            Network.Link link = network.links().get(j);
            Variable flow = model.addVariable().lower(link.minFlow()).upper(link.maxFlow());
            flows[node][j] = flow;
            for (NetworkProblem.FixedFlow fixed : problem.fixedFlows()) {
                if (fixed.link() == j && stage < fixed.steps()) {
                    model.addExpression().set(flow, 1).level(fixed.flow());
                }
            }
            double price = link.unitCost() + link.kwhPerM3() * problem.pricePerKwh()[stage][j];
            objective.add(flow, probability * network.weights().economic() * network.stepHours() * price);
            if (smoothness > 0) {
                Variable before = node == 0
                        ? model.addVariable().level(problem.previousFlows()[j])
                        : flows[problem.tree().parent(node)][j];
                moves.add(new Move(flow, before, model.addVariable().lower(0), smoothness));
                objective.add(moves.get(moves.size() - 1).square(), smoothness);
            }
        }
    }

    private void addTanks(int node) {
        for (int t = 0; t < network.tanks().size(); t++) {
            Network.Tank tank = network.tanks().get(t);
            Variable volume = model.addVariable().lower(-1e4).upper(1e4);
            volumes[node][t] = volume;
            Expression balance = inflow(node, tank.id(), network.stepHours()).set(volume, -1);
            if (node > 0) {
                balance.set(volumes[problem.tree().parent(node)][t], 1);
            }
            balance.level(network.stepHours() * draw(node, tank.id()) - (node == 0 ? problem.volumes()[t] : 0));
            Variable lack = model.addVariable().lower(0);
            Variable outside = model.addVariable().lower(0);
            objective.add(
                    lack, problem.tree().probability(node) * network.weights().safety());
            objective.add(outside, network.weights().bounds());
            model.addExpression().set(volume, 1).set(lack, 1).lower(tank.safetyVolume());
            model.addExpression().set(volume, 1).set(outside, 1).lower(tank.minVolume());
            model.addExpression().set(volume, 1).set(outside, -1).upper(tank.maxVolume());
        }
    }

    private Expression inflow(int node, String vertex, double scale) {
        Expression sum = model.addExpression();
        for (int j = 0; j < network.links().size(); j++) {
            Network.Link link = network.links().get(j);
            if (link.to().equals(vertex) || link.from().equals(vertex)) {
                sum.set(flows[node][j], link.to().equals(vertex) ? scale : -scale);
            }
        }
        return sum;
    }

    private double draw(int node, String vertex) {
        return IntStream.range(0, network.demands().size())
                .filter(d -> network.demands().get(d).node().equals(vertex))
                .mapToDouble(d -> problem.demand(node, d))
                .sum();
    }
}
