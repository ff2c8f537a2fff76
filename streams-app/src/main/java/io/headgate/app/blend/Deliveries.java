package io.headgate.app.blend;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.state.Alerts;
import io.headgate.app.stored.DeliveryOrder;
import io.headgate.app.stored.DeliveryOrders;
import io.headgate.app.stored.DeliveryStage;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.OrderStatus;
import io.headgate.solvers.Wording;
import io.headgate.solvers.blend.BlendProblem;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** A blend's orders. A confirmed order keeps its start. */
final class Deliveries {
    private static final String PART = "orders";

    /** The order book is stored as one Kafka record, so it is bounded. */
    private static final int MAX_ORDERS = 500;

    /** How long an order is remembered after its window, so that a repeated request is still known. */
    private static final Duration REMEMBERED = Duration.ofDays(7);

    private final BlendFile file;
    private final SiteContext context;
    private final Duration step;
    private final Map<String, DeliveryOrder> orders;

    Deliveries(BlendFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        step = file.settings().cycle();
        orders = new TreeMap<>(context.load(PART, DeliveryOrders.class)
                .map(DeliveryOrders::getOrders)
                .orElse(Map.of()));
    }

    /** The revision of each order that has had no answer. */
    Map<String, Integer> waiting() {
        Map<String, Integer> waiting = new TreeMap<>();
        orders.entrySet().stream()
                .filter(entry -> entry.getValue().getStage() == DeliveryStage.WAITING)
                .forEach(entry -> waiting.put(entry.getKey(), entry.getValue().getRevision()));
        return waiting;
    }

    void take(OrderRequest request) {
        String id = Text.tidy(request.getOrderId());
        DeliveryOrder known = orders.get(id);
        boolean cancels = request.getAction() == OrderAction.CANCEL;
        // A cancellation may carry the revision of the order that it cancels.
        if (known != null
                && (request.getRevision() < known.getRevision()
                        || (request.getRevision() == known.getRevision() && !(cancels && isOpen(known))))) {
            return;
        }
        Instant now = context.time();
        forgetOld(now);
        DeliveryOrder closed = new DeliveryOrder(
                request.getRevision(),
                DeliveryStage.CLOSED,
                cancels && known != null
                        ? known.getOutlet()
                        : Alerts.cut(Text.tidy(request.getAsset()), Node.LONGEST_ID),
                0.0,
                0.0,
                now,
                now);
        if (!Node.isId(id) || (known == null && orders.size() >= MAX_ORDERS)) {
            context.answer(List.of(answer(
                    id,
                    closed,
                    OrderStatus.REFUSED,
                    "Its id is not usable, or the site already holds " + MAX_ORDERS + " open orders.")));
        } else if (cancels) {
            context.answer(List.of(settle(id, closed, OrderStatus.CANCELLED, "")));
        } else if (known != null && known.getStage() == DeliveryStage.CONFIRMED) {
            context.answer(List.of(settle(
                    id,
                    DeliveryOrder.newBuilder(known)
                            .setRevision(request.getRevision())
                            .build(),
                    OrderStatus.CONFIRMED,
                    "A confirmed delivery stays as it is. Cancel it, and place another.")));
        } else {
            Instant wished = Objects.requireNonNullElse(request.getStart(), now);
            DeliveryOrder order = new DeliveryOrder(
                    request.getRevision(),
                    DeliveryStage.WAITING,
                    Text.tidy(request.getAsset()),
                    Dimension.FLOW.convert(request.getFlow(), request.getUnit()),
                    request.getDurationMinutes(),
                    Objects.requireNonNullElse(request.getEarliestStart(), wished),
                    Objects.requireNonNullElse(request.getLatestStart(), wished));
            Optional<String> fault = request.getAction() == OrderAction.UNKNOWN
                    ? Optional.of("Its action is unknown.")
                    : faultOf(order, file.settings().cycleStart(now));
            fault.ifPresentOrElse(
                    reason -> context.answer(List.of(settle(id, closed, OrderStatus.REFUSED, reason))),
                    () -> store(id, order));
        }
    }

    private static boolean isOpen(DeliveryOrder order) {
        return order.getStage() != DeliveryStage.CLOSED;
    }

    private static Instant end(DeliveryOrder order) {
        return order.getLatest().plusSeconds((long) (60 * order.getMinutes()));
    }

    /** In a full book, the oldest order that is over makes room. */
    private void forgetOld(Instant now) {
        orders.values()
                .removeIf(order ->
                        order.getStage() != DeliveryStage.WAITING && end(order).isBefore(now.minus(REMEMBERED)));
        orders.entrySet().stream()
                .filter(entry -> orders.size() >= MAX_ORDERS
                        && entry.getValue().getStage() != DeliveryStage.WAITING
                        && (!isOpen(entry.getValue()) || end(entry.getValue()).isBefore(now)))
                .min(Comparator.comparing(entry -> entry.getValue().getLatest()))
                .map(Map.Entry::getKey)
                .ifPresent(orders::remove);
    }

    private Optional<String> faultOf(DeliveryOrder order, Instant start) {
        List<String> outlets =
                file.shape().outlets().stream().map(BlendProblem.Outlet::id).toList();
        if (!outlets.contains(order.getOutlet())) {
            return Optional.of("There is no outlet " + Wording.quote(order.getOutlet()) + ". "
                    + Wording.suggest(order.getOutlet(), outlets));
        }
        if (!(order.getFlow() > 0 && order.getFlow() < BlendCodec.LARGEST)) {
            return Optional.of("Its flow must be positive, in a unit such as m3/h or L/s.");
        }
        if (!(order.getMinutes() > 0 && order.getMinutes() % step.toMinutes() == 0)) {
            return Optional.of("It must last a whole number of steps of " + step.toMinutes() + " minutes.");
        }
        return first(order, start) <= last(order, start)
                ? Optional.empty()
                : Optional.of("It must be able to start with a step, from " + start.plus(step) + " on, and end by "
                        + start.plus(step.multipliedBy(file.shape().steps())) + ". Widen its window, or ask later.");
    }

    private double stepsTo(Instant start, Instant time) {
        return (time.getEpochSecond() - (double) start.getEpochSecond()) / step.toSeconds();
    }

    private int length(DeliveryOrder order) {
        return (int) Math.ceil(order.getMinutes() / step.toMinutes());
    }

    private int first(DeliveryOrder order, Instant start) {
        return (int) Math.max(1, Math.ceil(stepsTo(start, order.getEarliest())));
    }

    private int last(DeliveryOrder order, Instant start) {
        return (int) Math.min(file.shape().steps() - length(order), Math.floor(stepsTo(start, order.getLatest())));
    }

    /** For a case that begins at this time. A waiting order whose window has passed is refused. */
    List<BlendCase.Delivery> toCase(Instant start) {
        List<BlendCase.Delivery> deliveries = new ArrayList<>();
        new TreeMap<>(orders).forEach((id, order) -> {
            int begins = (int) stepsTo(start, order.getEarliest());
            int left = Math.min(file.shape().steps(), begins + length(order)) - Math.max(0, begins);
            if (order.getStage() == DeliveryStage.WAITING) {
                faultOf(order, start)
                        .ifPresentOrElse(
                                reason -> context.answer(List.of(refuse(id, reason))),
                                () -> deliveries.add(
                                        entry(id, order, length(order), first(order, start), last(order, start))));
            } else if (order.getStage() == DeliveryStage.CONFIRMED
                    && left > 0
                    && file.shape().outlets().stream()
                            .anyMatch(outlet -> outlet.id().equals(order.getOutlet()))) {
                deliveries.add(entry(id, order, left, Math.max(0, begins), Math.max(0, begins)));
            }
        });
        return deliveries;
    }

    private static BlendCase.Delivery entry(String id, DeliveryOrder order, int steps, int earliest, int latest) {
        return new BlendCase.Delivery(
                id,
                order.getOutlet(),
                order.getFlow(),
                steps,
                earliest,
                latest,
                order.getStage() == DeliveryStage.WAITING);
    }

    OrderAnswer refuse(String id, String reason) {
        return settle(
                id,
                DeliveryOrder.newBuilder(orders.get(id))
                        .setStage(DeliveryStage.CLOSED)
                        .setLatest(context.time())
                        .build(),
                OrderStatus.REFUSED,
                reason);
    }

    OrderAnswer confirm(String id, Instant start) {
        return settle(
                id,
                DeliveryOrder.newBuilder(orders.get(id))
                        .setStage(DeliveryStage.CONFIRMED)
                        .setEarliest(start)
                        .setLatest(start)
                        .build(),
                OrderStatus.CONFIRMED,
                "");
    }

    /** Each order by its revision, as its length, which a cancellation makes 0. So any change shows. */
    Map<String, Double> standing() {
        Map<String, Double> standing = new TreeMap<>();
        orders.forEach((id, order) -> standing.put("order/" + id + "/" + order.getRevision(), order.getMinutes()));
        return standing;
    }

    private OrderAnswer settle(String id, DeliveryOrder order, OrderStatus status, String reason) {
        store(id, order);
        return answer(id, order, status, reason);
    }

    private void store(String id, DeliveryOrder order) {
        orders.put(id, order);
        context.save(PART, new DeliveryOrders(new TreeMap<>(orders)));
    }

    private static OrderAnswer answer(String id, DeliveryOrder order, OrderStatus status, String reason) {
        return new OrderAnswer(
                id,
                order.getRevision(),
                status,
                true,
                order.getOutlet(),
                null,
                status == OrderStatus.CONFIRMED ? order.getEarliest() : null,
                order.getMinutes(),
                order.getFlow(),
                Dimension.FLOW.unit(),
                reason,
                null,
                null);
    }
}
