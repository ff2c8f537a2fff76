package io.headgate.app.channel;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Node;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.solvers.Wording;
import io.headgate.solvers.channel.Channel;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads a channel's case file into its record, and places each fault at its line. {@link WireFormat} writes the record. */
final class ChannelCodec {
    /** The largest time or shift, some nineteen years. Sums of such times still resolve a millisecond. */
    static final double LONGEST_MINUTES = 1e7;

    /** The cost of a squared minute of shift, where none is given. */
    static final double USUAL_SHIFT_COST = 0.01;

    /** The cost of moving a confirmed order, where none is given: as much as a shift of 50 minutes. */
    static final double USUAL_MOVE_COST = 25;

    /** The margin applies at both ends of a pool's band, so it must stay under half of the narrowest. */
    private static final double LARGEST_MARGIN_SHARE = 0.45;

    private static final double USUAL_GRID_MINUTES = 30;

    /** The first stage's gap in cost, as the method's paper has it. */
    private static final double USUAL_GRID_TOLERANCE = 5;

    private ChannelCodec() {}

    static ChannelCase read(Node caseFile, SolveOptions options) {
        Node site = caseFile.get("site");
        ChannelCase.Solver solver = solver(options.solver(site));
        Channel channel = ChannelFile.channel(site);
        return new ChannelCase(
                ChannelCase.Model.of(CaseFile.idOf(site), channel, solver), inputs(caseFile.get("inputs"), channel));
    }

    static ChannelCase.Method method(Node solver) {
        return solver.allow("method", "maxIterations", "gridMinutes", "tolerance", "recentre")
                .choice("method", ChannelCase.Method.SEARCH);
    }

    private static ChannelCase.Solver solver(Node solver) {
        ChannelCase.Method method = method(solver);
        Optional<Node> budget = solver.find("maxIterations");
        return switch (method) {
            case FIRST_COME -> new ChannelCase.Solver(method, null, null);
            case SEARCH ->
                new ChannelCase.Solver(
                        method,
                        budget.map(rounds -> rounds.integer(0, 10_000_000)).orElse(null),
                        null);
            case TWO_STAGE ->
                new ChannelCase.Solver(
                        method,
                        budget.map(programs -> programs.integer(1, 1_000_000)).orElse(null),
                        new ChannelCase.Grid(
                                solver.number("gridMinutes", USUAL_GRID_MINUTES),
                                solver.number("tolerance", USUAL_GRID_TOLERANCE),
                                solver.flag("recentre", false)));
        };
    }

    private static ChannelCase.Inputs inputs(Node inputs, Channel channel) {
        inputs.allow("horizonMinutes", "orders", "state", "losses", "noticeMinutes", "admission");
        List<String> ids = channel.pools().stream().map(Channel.Pool::id).toList();
        Map<String, Double> losses = inputs.section("losses").allow(ids).values(Node::number);
        Optional<ChannelCase.AdmissionRules> admission =
                inputs.find("admission").map(node -> admission(node, channel));
        List<ChannelCase.Order> orders = new ArrayList<>();
        Set<String> confirmedIds = new HashSet<>();
        // Under admission, a request with the id of a confirmed order is a change to it.
        Set<String> requestIds = admission.isPresent() ? new HashSet<>() : confirmedIds;
        for (Node node : inputs.section("orders").items()) {
            ChannelCase.Order order = order(node, ids);
            if (!(order.confirmedShiftMinutes() == null ? requestIds : confirmedIds).add(order.id())) {
                throw node.fault("the id " + quote(order.id()) + " is used twice.", "Rename one of the two.");
            }
            orders.add(order);
        }
        int states = channel.system().dynamics().length;
        double[] state = inputs.find("state")
                .map(node -> node.numbers(states, "of the four states of each pool"))
                .orElse(new double[states]);
        double horizon = inputs.get("horizonMinutes").number();
        return new ChannelCase.Inputs(
                horizon,
                inputs.number("noticeMinutes", 0, 0, Math.nextDown(horizon)),
                state,
                losses,
                orders,
                admission.orElse(null));
    }

    private static ChannelCase.Order order(Node node, List<String> pools) {
        node.allow(
                "id",
                "pool",
                "startMinute",
                "durationMinutes",
                "flow",
                "minShiftMinutes",
                "maxShiftMinutes",
                "shiftCost",
                "confirmedShiftMinutes");
        String pool = node.get("pool").id();
        if (!pools.contains(pool)) {
            throw node.get("pool").fault("there is no pool " + quote(pool) + ".", Wording.suggest(pool, pools));
        }
        ChannelCase.Order order = new ChannelCase.Order(
                node.get("id").id(),
                pool,
                minutes(node.get("startMinute")),
                node.get("durationMinutes").number(1e-6, LONGEST_MINUTES),
                node.get("flow").number(0, 1e15),
                node.find("minShiftMinutes").map(ChannelCodec::minutes).orElse(0.0),
                node.find("maxShiftMinutes").map(ChannelCodec::minutes).orElse(0.0),
                node.number("shiftCost", USUAL_SHIFT_COST, 0, 1e12),
                node.find("confirmedShiftMinutes").map(ChannelCodec::minutes).orElse(null));
        node.build(() -> order.toSolver(pools));
        return order;
    }

    private static double minutes(Node node) {
        return node.number(-LONGEST_MINUTES, LONGEST_MINUTES);
    }

    private static ChannelCase.AdmissionRules admission(Node node, Channel channel) {
        node.allow("margin", "moveCost", "moveWeight", "offerMinutes");
        double narrowest = channel.pools().stream()
                .mapToDouble(pool -> pool.max() - pool.min())
                .min()
                .orElseThrow();
        return new ChannelCase.AdmissionRules(
                node.number("margin", 0, 0, LARGEST_MARGIN_SHARE * narrowest),
                node.number("moveCost", USUAL_MOVE_COST, 0, 1e12),
                node.number("moveWeight", USUAL_SHIFT_COST, 0, 1e12),
                node.number("offerMinutes", 0, 0, LONGEST_MINUTES));
    }
}
