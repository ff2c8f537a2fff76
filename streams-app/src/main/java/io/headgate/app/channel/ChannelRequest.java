package io.headgate.app.channel;

import io.headgate.app.input.Dimension;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.solve.ById;
import io.headgate.app.stored.Booking;
import io.headgate.app.stored.OrderTerms;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns a channel's state and order book into a case. */
final class ChannelRequest {
    /** The horizon runs this far past the last order's end, when the level is still swinging. */
    static final Duration SETTLING = Duration.ofHours(6);

    /** How far outside its window a refused order is offered a start. */
    private static final Duration OFFER_REACH = Duration.ofHours(12);

    /** The most new orders in one request, which bounds its solve. More wait for the next, which follows at once. */
    private static final int MOST_REQUESTS = 10;

    private final ChannelFile file;
    private final SiteContext context;
    private final Orders orders;
    private final Instant now;

    ChannelRequest(ChannelFile file, SiteContext context, Orders orders) {
        this.file = file;
        this.context = context;
        this.orders = orders;
        now = context.time();
    }

    /** Takes the filter's mean, which is four states for each pool and then each pool's loss. */
    ChannelCase caseFile(List<Double> mean) {
        orders.ask(MOST_REQUESTS);
        List<ChannelCase.Order> all = new ArrayList<>();
        Map<String, Booking> confirmed = orders.confirmedAfter(now);
        Offtakes offtakes = new Offtakes(file, context, orders, now);
        Instant last = offtakes.end();
        for (Offtakes.Draw draw : offtakes.draws()) {
            Booking booking = confirmed.get(draw.id());
            if (booking == null || !booking.getStart().equals(draw.start())) {
                // An override, or what it leaves of an order.
                all.add(new ChannelCase.Order(
                        freeId("held-" + all.size()),
                        draw.pool(),
                        Orders.minutes(now, draw.start()),
                        Orders.minutes(draw.start(), draw.end()),
                        draw.flow() / file.flowScale(),
                        0,
                        0,
                        ChannelCodec.USUAL_SHIFT_COST,
                        0.0));
            } else {
                double shift = Orders.minutes(booking.getTerms().getStart(), booking.getStart());
                all.add(order(draw.id(), booking.getTerms(), shift));
                last = Collections.max(List.of(last, latestEnd(booking.getTerms())));
            }
        }
        for (Map.Entry<String, OrderTerms> request : orders.asked().entrySet()) {
            all.add(order(request.getKey(), request.getValue(), null));
            last = Collections.max(List.of(last, latestEnd(request.getValue()).plus(OFFER_REACH)));
        }
        int states = mean.size() - file.poolIds().size();
        ChannelFile.Rules rules = file.rules();
        return new ChannelCase(
                ChannelCase.Model.of(
                        file.settings().id(), file.channel(), new ChannelCase.Solver(file.method(), null, null)),
                new ChannelCase.Inputs(
                        Orders.minutes(now, last.plus(rules.notice()).plus(SETTLING)),
                        (double) rules.notice().toMinutes(),
                        mean.stream()
                                .limit(states)
                                .mapToDouble(Double::doubleValue)
                                .toArray(),
                        ById.of(file.poolIds(), pool -> mean.get(states + pool)),
                        all,
                        new ChannelCase.AdmissionRules(rules.margin(), rules.moveCost(), rules.shiftCost(), (double)
                                OFFER_REACH.toMinutes())));
    }

    private String freeId(String wanted) {
        return orders.find(wanted).isPresent() ? freeId(wanted + "+") : wanted;
    }

    private ChannelCase.Order order(String id, OrderTerms terms, @Nullable Double confirmedShift) {
        Instant earliest =
                Collections.max(List.of(terms.getEarliestStart(), Offtakes.freeFrom(context, terms.getPool())));
        double most = Orders.minutes(terms.getStart(), terms.getLatestStart());
        return new ChannelCase.Order(
                id,
                terms.getPool(),
                Orders.minutes(now, terms.getStart()),
                terms.getDurationMinutes(),
                Dimension.FLOW.convert(terms.getFlow(), terms.getUnit()) / file.flowScale(),
                Math.min(most, Orders.minutes(terms.getStart(), earliest)),
                most,
                file.rules().shiftCost(),
                confirmedShift);
    }

    private static Instant latestEnd(OrderTerms terms) {
        return Orders.plus(terms.getLatestStart(), terms.getDurationMinutes());
    }
}
