package io.headgate.app.channel;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Node;
import io.headgate.solvers.Wording;
import io.headgate.solvers.channel.Admission;
import io.headgate.solvers.channel.Certificate;
import io.headgate.solvers.channel.Channel;
import io.headgate.solvers.channel.ChannelFilter;
import io.headgate.solvers.channel.LinearSystem;
import io.headgate.solvers.channel.Load;
import io.headgate.solvers.channel.SchedulingProblem;
import io.headgate.solvers.channel.ShiftCost;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The {@code inputs} of a channel case.
 *
 * @param standing the orders that have a confirmed shift, and the loads that cannot move
 * @param requests the other orders, in order of arrival
 * @param policy present if orders may be refused, as they may at a live site
 */
record ChannelCase(
        Channel channel,
        SchedulingProblem standing,
        double[] standingShifts,
        List<Load> requests,
        Optional<Admission.Policy> policy) {
    private static final double LONGEST = 1e7;

    static ChannelCase read(Channel channel, Node inputs) {
        inputs.allow("horizonMinutes", "orders", "state", "losses", "noticeMinutes", "admission");
        List<String> ids = channel.pools().stream().map(Channel.Pool::id).toList();
        Node losses = inputs.section("losses").allow(ids);
        List<Load> fixed = new ArrayList<>(ChannelFilter.losses(
                ids.stream().mapToDouble(id -> losses.number(id, 0)).toArray()));
        List<Double> shifts = new ArrayList<>(Collections.nCopies(fixed.size(), 0.0));
        List<Load> requests = new ArrayList<>();
        Optional<Admission.Policy> policy = inputs.find("admission").map(node -> policy(node, channel));
        Set<String> seen = new HashSet<>();
        for (Node order : inputs.section("orders").items()) {
            Load load = order(order, ids);
            Optional<Node> confirmed = order.find("confirmedShiftMinutes");
            // Under admission, a request with the id of a confirmed order is a change to it.
            if (!seen.add(load.id() + (policy.isPresent() && confirmed.isPresent() ? "\n" : ""))) {
                throw order.fault("the id " + quote(load.id()) + " is used twice.", "Rename one of the two.");
            }
            (confirmed.isPresent() ? fixed : requests).add(load);
            confirmed.ifPresent(shift -> shifts.add(shift.number(-LONGEST, LONGEST)));
        }
        LinearSystem system = channel.system();
        int states = system.dynamics().length;
        double[] state = inputs.find("state")
                .map(node -> node.numbers(states, "of the four states of each pool"))
                .orElse(new double[states]);
        double horizon = inputs.get("horizonMinutes").number();
        SchedulingProblem standing = inputs.build(() -> new SchedulingProblem(
                system, state, fixed, inputs.number("noticeMinutes", 0, 0, Math.nextDown(horizon)), horizon));
        ChannelCase read = new ChannelCase(
                channel,
                standing,
                shifts.stream().mapToDouble(Double::doubleValue).toArray(),
                requests,
                policy);
        inputs.build(read::whole);
        return read;
    }

    private static Load order(Node order, List<String> pools) {
        order.allow(
                "id",
                "pool",
                "startMinute",
                "durationMinutes",
                "flow",
                "minShiftMinutes",
                "maxShiftMinutes",
                "shiftCost",
                "confirmedShiftMinutes");
        String pool = order.get("pool").id();
        if (!pools.contains(pool)) {
            throw order.get("pool").fault("there is no pool " + quote(pool) + ".", Wording.suggest(pool, pools));
        }
        return order.build(() -> Load.pulse(
                order.get("id").id(),
                pools.indexOf(pool),
                order.get("startMinute").number(-LONGEST, LONGEST),
                order.get("durationMinutes").number(1e-6, LONGEST),
                order.get("flow").number(0, 1e15),
                order.number("minShiftMinutes", 0, -LONGEST, LONGEST),
                order.number("maxShiftMinutes", 0, -LONGEST, LONGEST),
                ShiftCost.quadratic(order.number("shiftCost", 0.01, 0, 1e12))));
    }

    private static Admission.Policy policy(Node node, Channel channel) {
        node.allow("margin", "moveCost", "moveWeight", "offerMinutes");
        double narrowest = channel.pools().stream()
                .mapToDouble(pool -> pool.max() - pool.min())
                .min()
                .orElseThrow();
        return new Admission.Policy(
                node.number("margin", 0, 0, 0.45 * narrowest),
                node.number("moveCost", 25, 0, 1e12),
                node.number("moveWeight", 0.01, 0, 1e12),
                node.number("offerMinutes", 0, 0, LONGEST));
    }

    /** Every order at once, with confirmed ones staying where they are. */
    SchedulingProblem whole() {
        Stream<Load> pinned = IntStream.range(0, standingShifts.length)
                .mapToObj(i -> standing.loads().get(i).within(standingShifts[i], standingShifts[i]));
        return standing.with(Stream.concat(pinned, requests.stream()).toList());
    }

    /** Such as: pool "pool-4" falls to 0.871 m, below its minimum of 0.9 m. */
    static String describe(Channel channel, Certificate.Extreme extreme, double margin) {
        Channel.Pool pool = channel.pools().get(extreme.output());
        double level = pool.reference() + extreme.level();
        boolean high = extreme.side() > 0;
        boolean outside = high ? level > pool.max() : level < pool.min();
        return String.format(
                Locale.ROOT,
                "pool %s %s to %.3f m, %s its %s of %s m",
                quote(pool.id()),
                high ? "rises" : "falls",
                level,
                outside || margin == 0 ? (high ? "above" : "below") : "too near",
                high ? "maximum" : "minimum",
                Wording.number(high ? pool.max() : pool.min()));
    }
}
