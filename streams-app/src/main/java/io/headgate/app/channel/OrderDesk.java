package io.headgate.app.channel;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.BookedOrder;
import io.headgate.app.stored.Booking;
import io.headgate.app.stored.OrderTerms;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.OrderStatus;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.SchemaNormalization;

/** Takes requests. What needs no solve is answered at once; the rest joins the book for the next decision. */
final class OrderDesk {
    private final ChannelFile file;
    private final SiteContext context;
    private final OrderRequest request;
    private final String id;
    private final Orders orders;
    private final Instant soonest;

    OrderDesk(ChannelFile file, SiteContext context, OrderRequest request) {
        this.file = file;
        this.context = context;
        this.request = request;
        id = Text.tidy(request.getOrderId());
        orders = new Orders(context);
        soonest = context.time().plus(file.rules().notice());
    }

    void take() {
        Optional<BookedOrder> known = orders.find(id);
        if (known.filter(order ->
                        order.getRevision() == request.getRevision() && order.getFingerprint() == fingerprint())
                .isPresent()) {
            return;
        }
        boolean cancels = request.getAction() == OrderAction.CANCEL;
        boolean inRequest = orders.asked().containsKey(id);
        Optional<String> stale = Node.isId(id)
                ? known.flatMap(order -> staleness(order, cancels))
                : Optional.of("An order's id needs 1 to " + Node.LONGEST_ID + " characters, on one line.");
        Optional<String> fault = stale.or(
                        () -> known.map(BookedOrder::getConfirmed).flatMap(this::lock))
                .or(() -> cancels ? Optional.empty() : faultOfTerms(known));
        if (fault.isPresent()) {
            if (stale.isEmpty()) {
                orders.note(id, request.getRevision(), fingerprint(), false, null);
            }
            orders.tell(answer(OrderStatus.REFUSED, fault.get()));
        } else if (cancels) {
            orders.note(id, request.getRevision(), fingerprint(), true, null);
            orders.tell(answer(
                    OrderStatus.CANCELLED,
                    known.isPresent() ? "" : "No such order has arrived. If it does, it will not be scheduled."));
        } else {
            orders.note(id, request.getRevision(), fingerprint(), false, terms());
        }
        orders.saveAndAnswer();
        boolean withdrawn = cancels
                && fault.isEmpty()
                && known.map(BookedOrder::getConfirmed).isPresent();
        if (withdrawn || (inRequest && stale.isEmpty())) {
            // The open request, and the plan that a fallback would follow, hold terms that no longer stand.
            context.revise(new Offtakes(file, context, orders, context.time()).plan());
        }
    }

    /** A cancellation may share its order's revision, since a sender who never changes orders has no reason to count. */
    private Optional<String> staleness(BookedOrder order, boolean cancels) {
        boolean newer = request.getRevision() > order.getRevision()
                || (cancels && request.getRevision() == order.getRevision());
        if (newer) {
            return Optional.empty();
        }
        return Optional.of(
                order.getCancelled()
                        ? "The order was cancelled at revision " + order.getRevision()
                                + ". To place it again, send a higher revision."
                        : "The order is already at revision " + order.getRevision()
                                + ". To change it, send a higher revision.");
    }

    private Optional<String> lock(Booking booking) {
        if (!booking.getStart().isBefore(soonest)) {
            return Optional.empty();
        }
        return Optional.of(
                Orders.end(booking).isAfter(context.time())
                        ? "The order starts at " + booking.getStart() + ", inside the "
                                + file.rules().notice().toMinutes()
                                + " minutes of notice, and stays as it is. An operator can override the off-take."
                        : "The order has been delivered. Give a new order a new id.");
    }

    private Optional<String> faultOfTerms(Optional<BookedOrder> known) {
        String pool = Text.tidy(request.getAsset());
        double flow = Dimension.FLOW.convert(request.getFlow(), request.getUnit());
        Instant lead = context.time().plus(file.rules().lead());
        Instant start = request.getStart();
        if (request.getAction() == OrderAction.UNKNOWN) {
            return Optional.of("The action is unknown. Use PLACE, CHANGE or CANCEL.");
        } else if (!file.poolIds().contains(pool)) {
            return Optional.of("There is no pool " + quote(pool) + ". " + Wording.suggest(pool, file.poolIds()));
        } else if (Double.isNaN(Dimension.FLOW.convert(1, request.getUnit()))
                || request.getUnit().length() > 20) {
            return Optional.of(quote(request.getUnit()) + " is not a unit of flow. Use one such as ML/d or L/s.");
        } else if (!(flow > 0 && flow < ChannelFile.MAX_FLOW / Orders.MAX_OPEN)) {
            return Optional.of("The flow is " + number(request.getFlow()) + " " + request.getUnit()
                    + ". Ask for a positive flow that a channel could carry.");
        } else if (!(request.getDurationMinutes() >= 1
                && request.getDurationMinutes() <= file.rules().lead().toMinutes())) {
            return Optional.of("The duration is " + number(request.getDurationMinutes()) + " minutes. Ask for 1 to "
                    + file.rules().lead().toMinutes() + ".");
        } else if (start == null || start.isBefore(context.time())) {
            return Optional.of((start == null ? "The order has no start" : "The start " + start + " is in the past")
                    + ". The soonest is " + soonest + ".");
        } else if (Orders.plus(start, request.getDurationMinutes()).isAfter(lead)) {
            return Optional.of("The order ends more than " + file.rules().lead().toDays()
                    + " days ahead. Send it nearer the time.");
        } else if (terms().getEarliestStart().isAfter(start)
                || terms().getLatestStart().isBefore(start)) {
            return Optional.of("The start is not between earliestStart and latestStart. Widen them.");
        } else if (terms().getLatestStart().isBefore(soonest)) {
            return Optional.of("Orders need " + file.rules().notice().toMinutes()
                    + " minutes of notice. The soonest start is " + soonest + ".");
        } else if (orders.isFull() && known.map(BookedOrder::getConfirmed).isEmpty()) {
            return Optional.of("The site already has " + Orders.MAX_OPEN + " open orders. Send it again later.");
        }
        return Optional.empty();
    }

    /** A window is cut to a day either way, which bounds the horizon. */
    private OrderTerms terms() {
        Instant start = requireNonNull(request.getStart());
        Duration day = Duration.ofDays(1);
        Instant earliest = Collections.max(List.of(
                start.minus(day),
                requireNonNullElse(
                        request.getEarliestStart(), start.minus(file.rules().window()))));
        Instant latest = Collections.min(List.of(
                start.plus(day),
                requireNonNullElse(
                        request.getLatestStart(), start.plus(file.rules().window()))));
        return new OrderTerms(
                request.getRevision(),
                Text.tidy(request.getAsset()),
                start,
                earliest,
                latest,
                request.getDurationMinutes(),
                request.getFlow(),
                request.getUnit());
    }

    /** A hash of what is asked, whenever it was sent. */
    private long fingerprint() {
        String asked = Stream.of(
                        request.getAction(),
                        request.getAsset(),
                        request.getStart(),
                        request.getEarliestStart(),
                        request.getLatestStart(),
                        request.getDurationMinutes(),
                        request.getFlow(),
                        request.getUnit())
                .map(String::valueOf)
                .collect(Collectors.joining("\n"));
        return SchemaNormalization.fingerprint64(asked.getBytes(UTF_8));
    }

    private OrderAnswer answer(OrderStatus status, String reason) {
        return new OrderAnswer(
                cut(id),
                request.getRevision(),
                status,
                true,
                cut(request.getAsset()),
                request.getStart(),
                null,
                request.getDurationMinutes(),
                request.getFlow(),
                cut(request.getUnit()),
                reason,
                null,
                null);
    }

    private static String cut(String text) {
        return text.substring(0, Math.min(text.length(), Node.LONGEST_ID));
    }
}
