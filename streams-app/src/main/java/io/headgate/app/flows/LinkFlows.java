package io.headgate.app.flows;

import static io.headgate.solvers.numerics.internal.LinearProgram.FREE;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.numerics.internal.LinearProgram;
import io.headgate.solvers.numerics.internal.LinearProgram.Variable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** A link in the program: its flow in each piece of the timeline, within its limits, its stops and what holds it. */
final class LinkFlows {
    /** A pump that may be broken costs this many times its energy, so it is used last. */
    private static final double SUSPICION = 4;

    /** Each start of the last day adds this share to a pump's cost, so that equal pumps take turns. */
    private static final double WEAR = 1e-4;

    final Network.Link link;
    final Optional<OnOffPump> pump;

    private final NetworkProblem part;
    private final int column;
    private final FlowProblem problem;
    private final Timeline time;
    private final double[] prices;
    private final List<Variable> flows = new ArrayList<>();
    private final List<Variable> driven = new ArrayList<>();
    private final BitSet stopped = new BitSet();
    private final BitSet shut = new BitSet();

    LinkFlows(LinearProgram program, FlowProblem problem, Timeline time, NetworkProblem part, int column) {
        this.part = part;
        this.column = column;
        this.problem = problem;
        this.time = time;
        prices = time.all.stream()
                .mapToDouble(piece -> time.mean(piece, step -> problem.pricePerKwh(part, column, step)))
                .toArray();
        link = part.network().links().get(column);
        Optional<NetworkProblem.FixedFlow> fixed =
                part.fixedFlows().stream().filter(one -> one.link() == column).findFirst();
        pump = Optional.ofNullable(problem.pumps().get(link.id()))
                .filter(any -> link.maxFlow() > 0 && fixed.stream().allMatch(one -> one.flow() == 0));
        List<Span> stops = problem.terms().rules().stops().stream()
                .filter(stop -> stop.link().equals(link.id()))
                .map(PlanRules.Stop::span)
                .toList();
        double premium = pump.map(one ->
                        (one.suspect() ? SUSPICION : 0) + WEAR * one.starts().size())
                .orElse(0.0);
        for (Piece piece : time.all) {
            stopped.set(piece.index(), stops.stream().anyMatch(piece::isIn));
            // A hold that outlasts the horizon is taken to go on for a day, since a trip is seldom left for longer.
            Optional<Double> held = fixed.filter(one -> piece.later()
                            ? one.steps() >= problem.steps() && piece.from() < time.minutes + Timeline.DAY_MINUTES
                            : piece.step() < one.steps())
                    .map(NetworkProblem.FixedFlow::flow)
                    .or(() -> isStopped(piece) ? Optional.of(0.0) : Optional.empty());
            shut.set(piece.index(), held.filter(flow -> flow == 0).isPresent());
            flows.add(program.variable(
                    held.orElse(link.minFlow()),
                    held.orElse(link.maxFlow()),
                    piece.hours() * (cost(piece) + premium * Math.abs(cost(piece)))));
        }
        driven.addAll(flows);
        if (pump.isEmpty()) {
            smooth(program);
        }
    }

    /** Charges for changes by their size, as much as the smoothness weight does for going to half of the link's range. */
    private void smooth(LinearProgram program) {
        double weight = part.network().weights().smoothness() * (link.maxFlow() - link.minFlow()) / 4;
        for (int i = 0; weight > 0 && i < time.planned.size(); i++) {
            LinearProgram.Row change = program.row()
                    .plus(1, flows.get(i))
                    .plus(-1, program.variable(0, FREE, weight))
                    .plus(1, program.variable(0, FREE, weight));
            double before = i == 0 ? part.previousFlows()[column] : 0;
            program.limit(i == 0 ? change : change.plus(-1, flows.get(i - 1)), before, before);
        }
    }

    /**
     * Lets a pump's mean flow differ from that of its runs, at this price a m³. Where nothing stores water, the flow
     * is what is drawn, whatever the limits on its runs.
     */
    void loosen(LinearProgram program, Piece piece, double price) {
        Variable flow = flow(piece);
        if (followsRuns(piece)) {
            driven.set(piece.index(), program.variable(flow.lower(), flow.upper(), 0));
            program.limit(
                    program.row()
                            .plus(1, flow)
                            .plus(-1, driven(piece))
                            .plus(-1, program.variable(0, FREE, price * piece.hours()))
                            .plus(1, program.variable(0, FREE, price * piece.hours())),
                    0,
                    0);
        }
    }

    Variable flow(Piece piece) {
        return flows.get(piece.index());
    }

    /** The flow for which it draws power. */
    Variable driven(Piece piece) {
        return driven.get(piece.index());
    }

    /** Whether its water moves when its runs say, rather than evenly through a piece. */
    boolean followsRuns(Piece piece) {
        return pump.isPresent() && flow(piece).equals(driven(piece));
    }

    boolean isStopped(Piece piece) {
        return stopped.get(piece.index());
    }

    /** Whether a stop or a hold keeps it at no flow. */
    boolean isShut(Piece piece) {
        return shut.get(piece.index());
    }

    double pricePerKwh(Piece piece) {
        return prices[piece.index()];
    }

    /** Of a m³, weighted. */
    double cost(Piece piece) {
        return part.network().weights().economic() * link.costPerM3(pricePerKwh(piece));
    }

    /** In m³, or 0 unless it is on or off. */
    double shortestRun() {
        return pump.map(one -> link.maxFlow() * one.minRunMinutes() / 60).orElse(0.0);
    }

    /** At its greatest flow. */
    double kilowatts() {
        return link.maxFlow() * link.kwhPerM3();
    }

    /** The flow that it cannot go below: its limit, or the demand of a junction that nothing else feeds. */
    double leastFlow(Piece piece) {
        Network network = part.network();
        boolean alone = network.junctions().contains(link.to())
                && network.links().stream()
                        .noneMatch(other -> other.to().equals(link.to())
                                ? !other.equals(link)
                                : other.from().equals(link.to()) && other.minFlow() < 0);
        double drawn = alone
                ? time.mean(piece, step -> problem.expectedDraw(part, link.to(), step))
                : flow(piece).lower();
        return Math.max(flow(piece).lower(), Math.min(flow(piece).upper(), drawn));
    }
}
