package io.headgate.app.channel;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.BookedOrder;
import io.headgate.app.stored.Booking;
import io.headgate.app.stored.OrderBook;
import io.headgate.app.stored.OrderTerms;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The order book, in one event's hands: what is confirmed, what awaits a decision, and the answers that result. */
final class Orders {
    static final int MAX_OPEN = 400;

    private static final String PART = "orders";

    /** Finished orders are remembered so that a repeated request is known for one. */
    private static final int MAX_REMEMBERED = 1_200;

    private static final OrderBook EMPTY = new OrderBook(Map.of(), 0L, 0L, 0, 0L, 0L, 0L, 0.0);

    private final SiteContext context;
    private final Map<String, BookedOrder> orders;
    private final List<OrderAnswer> news = new ArrayList<>();
    private long sequence;
    private long askedUpTo;
    private long confirmations;
    private long refusals;
    private long moves;
    private double shiftedMinutes;

    Orders(SiteContext context) {
        this.context = context;
        OrderBook book = stored(context);
        orders = new TreeMap<>(book.getOrders());
        sequence = book.getSequence();
        askedUpTo = book.getAskedUpTo();
        confirmations = book.getConfirmations();
        refusals = book.getRefusals();
        moves = book.getMoves();
        shiftedMinutes = book.getShiftedMinutes();
    }

    static OrderBook stored(SiteContext context) {
        return context.load(PART, OrderBook.class).orElse(EMPTY);
    }

    Optional<BookedOrder> find(String id) {
        return Optional.ofNullable(orders.get(id));
    }

    /** By id: the confirmed orders that end after this time. */
    Map<String, Booking> confirmedAfter(Instant time) {
        Map<String, Booking> confirmed = new TreeMap<>();
        orders.forEach((id, order) -> {
            if (order.getConfirmed() != null && end(order.getConfirmed()).isAfter(time)) {
                confirmed.put(id, order.getConfirmed());
            }
        });
        return confirmed;
    }

    /** By id, in order of arrival. */
    Map<String, OrderTerms> pending() {
        return pendingUpTo(Long.MAX_VALUE);
    }

    /** The pending terms that are in the open request. */
    Map<String, OrderTerms> asked() {
        return pendingUpTo(askedUpTo);
    }

    private Map<String, OrderTerms> pendingUpTo(long last) {
        Map<String, OrderTerms> pending = new LinkedHashMap<>();
        orders.entrySet().stream()
                .filter(entry -> entry.getValue().getPending() != null
                        && entry.getValue().getSequence() <= last)
                .sorted(Comparator.comparingLong(entry -> entry.getValue().getSequence()))
                .forEach(entry -> pending.put(entry.getKey(), entry.getValue().getPending()));
        return pending;
    }

    /** Puts the oldest pending terms, up to this many, into the request that is being made. */
    void ask(int most) {
        askedUpTo = orders.values().stream()
                .filter(order -> order.getPending() != null)
                .mapToLong(BookedOrder::getSequence)
                .sorted()
                .limit(most)
                .max()
                .orElse(0);
    }

    boolean isFull() {
        return orders.values().stream().filter(this::isOpen).count() >= MAX_OPEN;
    }

    private boolean isOpen(BookedOrder order) {
        return order.getPending() != null
                || (order.getConfirmed() != null && end(order.getConfirmed()).isAfter(context.time()));
    }

    /** Notes a request as the order's latest, and answers any earlier one that it overtakes. */
    void note(String id, int revision, long fingerprint, boolean cancelled, @Nullable OrderTerms pending) {
        Optional<BookedOrder> before = find(id);
        before.map(BookedOrder::getPending)
                .ifPresent(terms -> news.add(answer(id, terms, OrderStatus.REFUSED)
                        .setReason("Revision " + revision + " arrived before this one was decided.")
                        .build()));
        Booking confirmed =
                cancelled ? null : before.map(BookedOrder::getConfirmed).orElse(null);
        orders.put(id, new BookedOrder(revision, fingerprint, ++sequence, cancelled, confirmed, pending));
    }

    void confirm(String id, OrderTerms terms, Instant start) {
        confirmations++;
        shiftedMinutes += Math.abs(minutes(terms.getStart(), start));
        replace(id, new Booking(terms, start), null);
        news.add(answer(id, terms, OrderStatus.CONFIRMED).setStart(start).build());
    }

    void move(String id, Booking booking, Instant start) {
        OrderTerms terms = booking.getTerms();
        moves++;
        shiftedMinutes +=
                Math.abs(minutes(terms.getStart(), start)) - Math.abs(minutes(terms.getStart(), booking.getStart()));
        replace(id, new Booking(terms, start), find(id).orElseThrow().getPending());
        news.add(answer(id, terms, OrderStatus.CONFIRMED)
                .setStart(start)
                .setReason("Moved from " + booking.getStart() + " to keep the levels within their limits.")
                .build());
    }

    /** Refuses an order's pending terms. */
    void refuse(OrderAnswer refusal) {
        replace(refusal.getOrderId(), find(refusal.getOrderId()).orElseThrow().getConfirmed(), null);
        tell(refusal);
    }

    /** Withdraws a confirmed order that the site can no longer deliver. */
    void withdraw(String id, Booking booking, String reason) {
        replace(id, null, find(id).orElseThrow().getPending());
        tell(answer(id, booking.getTerms(), OrderStatus.CANCELLED)
                .setReason(reason)
                .build());
    }

    void tell(OrderAnswer answer) {
        refusals += answer.getStatus() == OrderStatus.REFUSED ? 1 : 0;
        news.add(answer);
    }

    private void replace(String id, @Nullable Booking confirmed, @Nullable OrderTerms pending) {
        BookedOrder order = find(id).orElseThrow();
        orders.put(
                id,
                new BookedOrder(
                        order.getRevision(),
                        order.getFingerprint(),
                        order.getSequence(),
                        order.getCancelled(),
                        confirmed,
                        pending));
    }

    /** The news, then every other confirmed order. */
    List<OrderAnswer> all() {
        Map<String, Booking> rest = confirmedAfter(context.time());
        news.stream()
                .filter(answer -> answer.getStatus() == OrderStatus.CONFIRMED)
                .forEach(answer -> rest.remove(answer.getOrderId()));
        List<OrderAnswer> all = new ArrayList<>(news);
        rest.forEach((id, booking) -> all.add(answer(id, booking.getTerms(), OrderStatus.CONFIRMED)
                .setStart(booking.getStart())
                .setNews(false)
                .build()));
        return all;
    }

    /** Stores the book, and publishes the news on its own. */
    void saveAndAnswer() {
        save();
        if (!news.isEmpty()) {
            context.answer(List.copyOf(news));
        }
    }

    void save() {
        orders.entrySet().stream()
                .filter(entry -> !isOpen(entry.getValue()))
                // An order that was delivered goes last, since the filter may still need it.
                .sorted(Comparator.comparing((Map.Entry<String, BookedOrder> entry) -> isRecent(entry.getValue()))
                        .thenComparing(entry -> entry.getValue().getSequence()))
                .limit(Math.max(0, orders.size() - MAX_REMEMBERED))
                .map(Map.Entry::getKey)
                .toList()
                .forEach(orders::remove);
        context.save(
                PART,
                new OrderBook(
                        new TreeMap<>(orders),
                        sequence,
                        askedUpTo,
                        pending().size(),
                        confirmations,
                        refusals,
                        moves,
                        shiftedMinutes));
    }

    private boolean isRecent(BookedOrder order) {
        return order.getConfirmed() != null
                && end(order.getConfirmed()).plus(Duration.ofDays(1)).isAfter(context.time());
    }

    static OrderAnswer.Builder answer(String id, OrderTerms terms, OrderStatus status) {
        return OrderAnswer.newBuilder()
                .setOrderId(id)
                .setRevision(terms.getRevision())
                .setStatus(status)
                .setNews(true)
                .setAsset(terms.getPool())
                .setRequestedStart(terms.getStart())
                .setDurationMinutes(terms.getDurationMinutes())
                .setFlow(terms.getFlow())
                .setUnit(terms.getUnit());
    }

    static Instant end(Booking booking) {
        return plus(booking.getStart(), booking.getTerms().getDurationMinutes());
    }

    static double minutes(Instant from, Instant to) {
        return Duration.between(from, to).toMillis() / 60_000.0;
    }

    static Instant plus(Instant time, double minutes) {
        return time.plusMillis(Math.round(60_000 * minutes));
    }
}
