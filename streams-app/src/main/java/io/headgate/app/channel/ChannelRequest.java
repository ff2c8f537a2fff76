package io.headgate.app.channel;

import io.headgate.app.input.Dimension;
import io.headgate.app.site.Situation;
import io.headgate.app.stored.Booking;
import io.headgate.app.stored.OrderTerms;
import io.headgate.solvers.channel.Channel;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Turns a channel's state and order book into a case. */
final class ChannelRequest {
    /** The horizon runs this far past the last order's end, when the level is still swinging. */
    static final Duration SETTLING = Duration.ofHours(6);

    /** How far outside its window a refused order is offered a start. */
    private static final Duration OFFER_REACH = Duration.ofHours(12);

    /** More wait for the next request, which follows at once. */
    private static final int MOST_REQUESTS = 10;

    private final ChannelFile file;
    private final Situation situation;
    private final Orders orders;
    private final Instant now;

    ChannelRequest(ChannelFile file, Situation situation, Orders orders) {
        this.file = file;
        this.situation = situation;
        this.orders = orders;
        now = situation.time();
    }

    /** Takes the filter's mean, which is four states for each pool and then each pool's loss. */
    Map<String, Object> caseFile(List<Double> mean) {
        orders.ask(MOST_REQUESTS);
        List<Map<String, Object>> all = new ArrayList<>();
        Map<String, Booking> confirmed = orders.confirmedAfter(now);
        Offtakes offtakes = new Offtakes(file, situation, orders, now);
        Instant last = offtakes.end();
        for (Offtakes.Draw draw : offtakes.draws()) {
            Booking booking = confirmed.get(draw.id());
            if (booking == null || !booking.getStart().equals(draw.start())) {
                // An override, or what it leaves of an order.
                all.add(Map.of(
                        "id",
                        freeId("held-" + all.size()),
                        "pool",
                        draw.pool(),
                        "startMinute",
                        Orders.minutes(now, draw.start()),
                        "durationMinutes",
                        Orders.minutes(draw.start(), draw.end()),
                        "flow",
                        draw.flow() / file.flowScale(),
                        "confirmedShiftMinutes",
                        0));
            } else {
                Map<String, Object> order = order(draw.id(), booking.getTerms());
                order.put(
                        "confirmedShiftMinutes",
                        Orders.minutes(booking.getTerms().getStart(), booking.getStart()));
                all.add(order);
                last = Collections.max(List.of(last, latestEnd(booking.getTerms())));
            }
        }
        for (Map.Entry<String, OrderTerms> request : orders.asked().entrySet()) {
            all.add(order(request.getKey(), request.getValue()));
            last = Collections.max(List.of(last, latestEnd(request.getValue()).plus(OFFER_REACH)));
        }
        int pools = file.poolIds().size();
        Map<String, Double> losses = new TreeMap<>();
        file.poolIds().forEach(pool -> losses.put(pool, mean.get(mean.size() - pools + losses.size())));
        return caseFile(mean.subList(0, mean.size() - pools), losses, all, last);
    }

    private Map<String, Object> caseFile(
            List<Double> state, Map<String, Double> losses, List<Map<String, Object>> all, Instant last) {
        ChannelFile.Rules rules = file.rules();
        return Map.of(
                "site",
                        Map.of(
                                "id",
                                file.settings().id(),
                                "kind",
                                file.settings().kind(),
                                "pools",
                                file.channel().pools().stream()
                                        .map(ChannelRequest::pool)
                                        .toList(),
                                "solver",
                                Map.of("method", file.firstCome() ? "first-come" : "search")),
                "inputs",
                        Map.of(
                                "horizonMinutes",
                                Orders.minutes(now, last.plus(rules.notice()).plus(SETTLING)),
                                "noticeMinutes",
                                rules.notice().toMinutes(),
                                "state",
                                state,
                                "losses",
                                losses,
                                "orders",
                                all,
                                "admission",
                                Map.of(
                                        "margin",
                                        rules.margin(),
                                        "moveCost",
                                        rules.moveCost(),
                                        "moveWeight",
                                        rules.shiftCost(),
                                        "offerMinutes",
                                        OFFER_REACH.toMinutes())));
    }

    private String freeId(String wanted) {
        return orders.find(wanted).isPresent() ? freeId(wanted + "+") : wanted;
    }

    private Map<String, Object> order(String id, OrderTerms terms) {
        Instant earliest =
                Collections.max(List.of(terms.getEarliestStart(), Offtakes.freeFrom(situation, terms.getPool())));
        double most = Orders.minutes(terms.getStart(), terms.getLatestStart());
        return new HashMap<>(Map.of(
                "id",
                id,
                "pool",
                terms.getPool(),
                "startMinute",
                Orders.minutes(now, terms.getStart()),
                "durationMinutes",
                terms.getDurationMinutes(),
                "flow",
                Dimension.FLOW.convert(terms.getFlow(), terms.getUnit()) / file.flowScale(),
                "minShiftMinutes",
                Math.min(most, Orders.minutes(terms.getStart(), earliest)),
                "maxShiftMinutes",
                most,
                "shiftCost",
                file.rules().shiftCost()));
    }

    private static Instant latestEnd(OrderTerms terms) {
        return Orders.plus(terms.getLatestStart(), terms.getDurationMinutes());
    }

    private static Map<String, Object> pool(Channel.Pool pool) {
        return Map.of(
                "id",
                pool.id(),
                "cIn",
                pool.cIn(),
                "cOut",
                pool.cOut(),
                "delayMinutes",
                pool.delayMinutes(),
                "controller",
                pool.controller(),
                "level",
                Map.of("reference", pool.reference(), "min", pool.min(), "max", pool.max()));
    }
}
