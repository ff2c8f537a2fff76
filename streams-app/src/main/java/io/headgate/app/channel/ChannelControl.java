package io.headgate.app.channel;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.BookedOrder;
import io.headgate.app.stored.ChannelEstimate;
import io.headgate.app.stored.ChannelExpectation;
import io.headgate.app.stored.OrderBook;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.app.stored.TagState;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.OrderStatus;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.channel.Channel;
import io.headgate.solvers.channel.ChannelFilter;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The control law of a channel: keep the order book, estimate the state, and admit orders that keep the levels. */
record ChannelControl(ChannelFile file, ChannelFilter filter) implements ControlLaw {
    @Override
    public void order(SiteContext context, OrderRequest request) {
        new OrderDesk(file, context, request).take();
    }

    @Override
    public boolean wantsDecision(SiteContext context) {
        return Orders.stored(context).getPending() > 0;
    }

    @Override
    public Optional<SetPointPlan> standingPlan(SiteContext context) {
        return Optional.of(new Offtakes(file, context, new Orders(context), context.time()))
                .filter(offtakes -> offtakes.end().isAfter(context.time()))
                .map(Offtakes::plan);
    }

    /** Refuses the orders that the failed request held. If it held none, none could even be asked. */
    @Override
    public void failed(SiteContext context, String cause) {
        if (wantsDecision(context)) {
            Orders orders = new Orders(context);
            (orders.asked().isEmpty() ? orders.pending() : orders.asked())
                    .forEach((id, terms) -> orders.refuse(Orders.answer(id, terms, OrderStatus.REFUSED)
                            .setReason("The site cannot schedule orders now: " + cause
                                    + " Send the order again, with a higher revision.")
                            .build()));
            orders.saveAndAnswer();
        }
    }

    @Override
    public void observe(SiteContext context) {
        ChannelEstimate estimate = new LevelEstimator(file, filter, context).estimate();
        context.save(LevelEstimator.PART, estimate);
        for (int index = 0; index < file.poolIds().size(); index++) {
            Channel.Pool pool = file.channel().pools().get(index);
            Instant measuredAt = estimate.getMeasuredAt().get(pool.id());
            boolean stale = measuredAt != null
                    && measuredAt.plus(file.settings().staleAfter()).isBefore(context.time());
            double level = context.reading(file.levelSensors().get(index).tag())
                    .map(TagState::getValue)
                    .orElse(pool.reference());
            context.alerts()
                    .set(
                            stale,
                            "stale-reading",
                            pool.id(),
                            Severity.WARNING,
                            () -> "Pool " + quote(pool.id()) + " has had no believable level since " + measuredAt
                                    + ". The model stands in. Check the instrument and its link.");
            context.alerts()
                    .set(
                            !stale && (level < pool.min() || level > pool.max()),
                            "outside-limits",
                            pool.id(),
                            Severity.CRITICAL,
                            () -> "Pool " + quote(pool.id()) + " is at " + number(level) + " m, outside "
                                    + number(pool.min()) + " to " + number(pool.max()) + ".");
        }
        if (Double.isFinite(estimate.getLeastMargin())) {
            OrderBook book = Orders.stored(context);
            context.report(List.of(
                    new Kpi("mean_shift", book.getShiftedMinutes() / Math.max(1, book.getConfirmations()), "min"),
                    new Kpi("confirmations", (double) book.getConfirmations(), "1"),
                    new Kpi("refusals", (double) book.getRefusals(), "1"),
                    new Kpi("moves", (double) book.getMoves(), "1"),
                    new Kpi("least_margin", estimate.getLeastMargin(), "m")));
        }
    }

    @Override
    public Preparation prepare(SiteContext context) {
        LevelEstimator estimator = new LevelEstimator(file, filter, context);
        for (int pool = 0; pool < file.poolIds().size(); pool++) {
            Optional<Instant> measuredAt = estimator.measuredAt(pool);
            if (measuredAt
                    .filter(time -> !time.plus(file.settings().bridge()).isBefore(context.time()))
                    .isEmpty()) {
                return new Missing("pool " + quote(file.poolIds().get(pool)) + " has had no believable level"
                        + measuredAt.map(time -> " since " + time).orElse("") + ". Check the tag "
                        + quote(file.levelSensors().get(pool).tag()) + ".");
            }
        }
        Orders orders = new Orders(context);
        clearAway(context, orders);
        List<Double> mean = estimator.estimate().getMean();
        ChannelCase caseFile = new ChannelRequest(file, context, orders).caseFile(mean);
        orders.saveAndAnswer();
        context.save(ChannelCheck.PART, new ChannelExpectation(mean));
        return new Ready(caseFile);
    }

    /** Answers the orders that an edit of the site file, an override or the passing of time has ruled out. */
    private void clearAway(SiteContext context, Orders orders) {
        orders.confirmedAfter(context.time()).forEach((id, booking) -> {
            if (!file.poolIds().contains(booking.getTerms().getPool())) {
                orders.withdraw(id, booking, "Its pool has been taken out of the site.");
            }
        });
        Instant soonest = context.time().plus(file.rules().notice());
        orders.pending().forEach((id, terms) -> {
            String reason = null;
            if (!file.poolIds().contains(terms.getPool())) {
                reason = "Its pool has been taken out of the site.";
            } else if (Offtakes.freeFrom(context, terms.getPool()).isAfter(terms.getLatestStart())) {
                reason = "An operator holds its off-take until " + Offtakes.freeFrom(context, terms.getPool())
                        + ". Ask for a later start.";
            } else if (terms.getLatestStart().isBefore(soonest)
                    || orders.find(id)
                            .map(BookedOrder::getConfirmed)
                            .filter(booking -> booking.getStart().isBefore(soonest))
                            .isPresent()) {
                reason = "Its notice ran out before it could be decided. The soonest start is " + soonest + ".";
            }
            if (reason != null) {
                orders.refuse(Orders.answer(id, terms, OrderStatus.REFUSED)
                        .setReason(reason)
                        .build());
            }
        });
    }

    @Override
    public Review review(SiteContext context, SolveResult result) {
        return new ChannelCheck(file, context).review(result);
    }
}
