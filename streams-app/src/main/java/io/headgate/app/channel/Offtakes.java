package io.headgate.app.channel;

import io.headgate.app.input.Dimension;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.OperatorOverride;
import io.headgate.app.stored.OrderTerms;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.solvers.channel.Load;
import io.headgate.solvers.channel.ShiftCost;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What each pool's off-take does from some time on: the sum of its confirmed orders, unless an operator holds it. */
final class Offtakes {
    /** One order, or an override, in m³/h. An override has an empty id. */
    record Draw(String id, String pool, Instant start, Instant end, double flow) {}

    private final ChannelFile file;
    private final Instant from;
    private final List<Draw> draws = new ArrayList<>();

    Offtakes(ChannelFile file, SiteContext context, Orders orders, Instant from) {
        this.file = file;
        this.from = from;
        for (String pool : file.poolIds()) {
            context.override(pool)
                    .filter(held -> held.getUntil().isAfter(from))
                    .ifPresent(held -> draws.add(new Draw("", pool, from, held.getUntil(), held.getValue())));
        }
        orders.confirmedAfter(from).forEach((id, booking) -> {
            OrderTerms terms = booking.getTerms();
            Instant start = Collections.max(List.of(booking.getStart(), freeFrom(context, terms.getPool())));
            if (start.isBefore(Orders.end(booking)) && file.poolIds().contains(terms.getPool())) {
                draws.add(new Draw(
                        id,
                        terms.getPool(),
                        start,
                        Orders.end(booking),
                        Dimension.FLOW.convert(terms.getFlow(), terms.getUnit())));
            }
        });
    }

    /** When a pool's override ends, or long ago. */
    static Instant freeFrom(SiteContext context, String pool) {
        return context.override(pool).map(OperatorOverride::getUntil).orElse(Instant.MIN);
    }

    List<Draw> draws() {
        return draws;
    }

    /** In gate units and minutes from the start, as loads that cannot move. */
    List<Load> loads() {
        List<String> pools = file.poolIds();
        return draws.stream()
                .map(draw -> Load.pulse(
                        draw.id(),
                        pools.indexOf(draw.pool()),
                        Orders.minutes(from, draw.start()),
                        Orders.minutes(draw.start(), draw.end()),
                        draw.flow() / file.flowScale(),
                        0,
                        0,
                        ShiftCost.quadratic(0)))
                .toList();
    }

    /** When the last order ends. */
    Instant end() {
        return draws.stream()
                .filter(draw -> !draw.id().isEmpty())
                .map(Draw::end)
                .max(Comparator.naturalOrder())
                .orElse(from);
    }

    /** A move at every start and end. Each value is summed afresh, so that a closed off-take is exactly zero. */
    SetPointPlan plan() {
        Map<String, List<Move>> moves = new TreeMap<>();
        for (String pool : file.poolIds()) {
            List<Draw> own =
                    draws.stream().filter(draw -> draw.pool().equals(pool)).toList();
            moves.put(
                    pool,
                    Stream.concat(
                                    Stream.of(from),
                                    own.stream()
                                            .flatMap(draw -> Stream.of(draw.start(), draw.end()))
                                            .filter(from::isBefore))
                            .distinct()
                            .sorted()
                            .map(time -> new Move(
                                    time,
                                    own.stream()
                                            .filter(draw -> !draw.start().isAfter(time)
                                                    && draw.end().isAfter(time))
                                            .mapToDouble(Draw::flow)
                                            .sum()))
                            .toList());
        }
        return new SetPointPlan(moves, end().plus(file.settings().cycle()), true);
    }
}
