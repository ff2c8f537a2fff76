package io.headgate.app.flows;

import static io.headgate.solvers.numerics.internal.LinearProgram.FREE;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.app.terms.PlanRules;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.numerics.internal.LinearProgram;
import io.headgate.solvers.numerics.internal.LinearProgram.Row;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The water's side of the linear program: flows, volumes and their balances, with the isolations and the allowances. */
final class WaterProgram {

    final LinearProgram program;
    final FlowProblem problem;
    final Timeline time;
    final Penalties penalties;
    final Map<String, LinkFlows> links = new TreeMap<>();
    final Map<String, TankVolumes> tanks = new TreeMap<>();

    private final PlanRules rules;

    WaterProgram(LinearProgram program, FlowProblem problem, Timeline time, Penalties penalties) {
        this.program = program;
        this.problem = problem;
        this.time = time;
        rules = problem.terms().rules();
        this.penalties = penalties;
        problem.parts().forEach(this::add);
        rules.allowances().forEach(this::allow);
    }

    private void add(NetworkProblem part) {
        Network network = part.network();
        List<LinkFlows> own = IntStream.range(0, network.links().size())
                .mapToObj(column -> new LinkFlows(program, problem, time, part, column))
                .toList();
        own.forEach(link -> links.put(link.link.id(), link));
        Map<String, Double> least = routes(network, own, DoubleSummaryStatistics::getMin);
        Map<String, Double> mean = routes(network, own, DoubleSummaryStatistics::getAverage);
        for (int column = 0; column < network.tanks().size(); column++) {
            String id = network.tanks().get(column).id();
            List<LinkFlows> touching = touching(own, id);
            TankVolumes tank = new TankVolumes(
                    this,
                    part,
                    column,
                    new TankVolumes.Worth(least.getOrDefault(id, 0.0), mean.getOrDefault(id, 0.0)),
                    touching.stream()
                            .filter(one -> one.link.to().equals(id))
                            .mapToDouble(LinkFlows::shortestRun)
                            .filter(volume -> volume > 0)
                            .min()
                            .orElse(0));
            tanks.put(id, tank);
            balance(tank, touching);
        }
        for (String junction : network.junctions()) {
            List<LinkFlows> touching = touching(own, junction);
            for (Piece piece : time.all) {
                Row row = inflow(junction, touching, piece);
                touching.forEach(link -> link.loosen(program, piece, penalties.limits / 2));
                double drawn = piece.hours() * draw(part, junction, piece);
                if (own.stream().anyMatch(link -> link.isStopped(piece))) {
                    row.plus(1, program.variable(0, Math.max(0, drawn), penalties.supply));
                }
                program.limit(row, drawn, drawn);
            }
        }
    }

    /** What a m³ costs on its cheapest way to each node at one figure of each link's costs, by Bellman and Ford's rounds. */
    private Map<String, Double> routes(
            Network network, List<LinkFlows> own, ToDoubleFunction<DoubleSummaryStatistics> figure) {
        Map<String, Double> worth = new HashMap<>();
        network.sources().forEach(source -> worth.put(source, 0.0));
        double[] costs = own.stream()
                .mapToDouble(link -> figure.applyAsDouble(
                        time.planned.stream().mapToDouble(link::cost).summaryStatistics()))
                .toArray();
        for (int round = 0; round < network.tanks().size() + network.junctions().size(); round++) {
            for (int i = 0; i < costs.length; i++) {
                Network.Link link = own.get(i).link;
                Double before = worth.get(link.from());
                if (before != null && link.maxFlow() > 0) {
                    worth.merge(link.to(), before + Math.max(0, costs[i]), Math::min);
                }
            }
        }
        return worth;
    }

    private static List<LinkFlows> touching(List<LinkFlows> links, String node) {
        return links.stream()
                .filter(one -> one.link.from().equals(node) || one.link.to().equals(node))
                .toList();
    }

    private Row inflow(String node, List<LinkFlows> touching, Piece piece) {
        Row row = program.row();
        touching.forEach(one -> row.plus((one.link.to().equals(node) ? 1 : -1) * piece.hours(), one.flow(piece)));
        return row;
    }

    private void balance(TankVolumes tank, List<LinkFlows> touching) {
        String id = tank.tank.id();
        for (Piece piece : time.all) {
            double drawn = piece.hours() * draw(tank.part, id, piece);
            Row row = inflow(id, touching, piece);
            double known = tank.addLoss(row, piece);
            program.limit(row, drawn - known, drawn - known);
            if (!piece.later()
                    && rules.isolations().stream().anyMatch(out -> out.tank().equals(id) && piece.isIn(out.span()))) {
                touching.forEach(link -> link.loosen(program, piece, penalties.limits / 2));
                program.limit(
                        inflow(id, touching, piece)
                                .plus(1, program.variable(0, FREE, 2 * penalties.supply))
                                .plus(-1, program.variable(0, FREE, 2 * penalties.supply)),
                        drawn,
                        drawn);
            }
        }
    }

    private double draw(NetworkProblem part, String node, Piece piece) {
        return time.mean(piece, step -> problem.expectedDraw(part, node, step));
    }

    private void allow(PlanRules.Allowance allowance) {
        Row taken = program.row().plus(-1, program.variable(0, FREE, penalties.rule));
        for (LinkFlows one : touching(List.copyOf(links.values()), allowance.source())) {
            int sign = one.link.from().equals(allowance.source()) ? 1 : -1;
            time.plannedIn(allowance.span()).forEach(piece -> taken.plus(sign * piece.hours(), one.flow(piece)));
        }
        program.limit(taken, -FREE, allowance.cubicMetres());
    }

    /** Those of these links that the flow model has, and that draw power. */
    List<LinkFlows> powered(List<String> ids) {
        return ids.stream()
                .sorted()
                .flatMap(id -> Stream.ofNullable(links.get(id)))
                .filter(link -> link.kilowatts() > 0)
                .toList();
    }

    /** Of the planned pieces, in the last solution. */
    double cost() {
        double cost = 0;
        for (Piece piece : time.planned) {
            for (LinkFlows link : links.values()) {
                cost += link.cost(piece) * piece.hours() * link.flow(piece).value();
            }
            for (TankVolumes tank : tanks.values()) {
                cost += tank.penalty(piece);
            }
        }
        return cost;
    }
}
