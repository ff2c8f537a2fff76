package io.headgate.app.channel;

import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.channel.Admission;
import io.headgate.solvers.channel.Certificate;
import io.headgate.solvers.channel.Channel;
import io.headgate.solvers.channel.ChannelFilter;
import io.headgate.solvers.channel.Load;
import io.headgate.solvers.channel.SchedulingProblem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A channel's case in the solver's terms.
 *
 * @param standing the orders that have a confirmed shift, and the loads that cannot move
 * @param requests the other orders, in order of arrival
 * @param policy present if orders may be refused, as they may at a live site
 */
record ChannelProblem(
        Channel channel,
        SchedulingProblem standing,
        double[] standingShifts,
        List<Load> requests,
        Optional<Admission.Policy> policy) {
    /**
     * Sorts a case's orders into those that stand and those that are asked for.
     *
     * @throws InvalidModelException with a path among the inputs, if the solver cannot take them
     */
    static ChannelProblem of(ChannelCase given) {
        ChannelCase.Inputs inputs = given.inputs();
        List<String> ids = given.site().poolIds();
        List<Load> fixed = new ArrayList<>(ChannelFilter.losses(ids.stream()
                .mapToDouble(id -> inputs.losses().getOrDefault(id, 0.0))
                .toArray()));
        List<Double> shifts = new ArrayList<>(Collections.nCopies(fixed.size(), 0.0));
        List<Load> requests = new ArrayList<>();
        for (ChannelCase.Order order : inputs.orders()) {
            if (order.confirmedShiftMinutes() == null) {
                requests.add(order.toSolver(ids));
            } else {
                fixed.add(order.toSolver(ids));
                shifts.add(order.confirmedShiftMinutes());
            }
        }
        Channel channel = given.site().channel();
        return new ChannelProblem(
                channel,
                new SchedulingProblem(
                        channel.system(), inputs.state(), fixed, inputs.noticeMinutes(), inputs.horizonMinutes()),
                shifts.stream().mapToDouble(Double::doubleValue).toArray(),
                requests,
                Optional.ofNullable(inputs.admission()).map(ChannelCase.AdmissionRules::toSolver));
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
