package io.headgate.app.channel;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.app.site.Actuator;
import io.headgate.app.site.Explainer;
import io.headgate.app.site.Plant;
import io.headgate.app.site.Rehearsal;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteSettings;
import io.headgate.app.site.Situation;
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
import io.headgate.solvers.Wording;
import io.headgate.solvers.channel.Channel;
import io.headgate.solvers.channel.ChannelFilter;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The control law of a channel: keep the order book, estimate the state, and admit orders that keep the levels. */
record ChannelSite(ChannelFile file, ChannelFilter filter, List<Sensor> sensors) implements Site {
    ChannelSite(ChannelFile file) {
        this(
                file,
                new ChannelFilter(file.channel()),
                Stream.concat(file.levelSensors().stream(), file.gateSensors().stream())
                        .toList());
    }

    @Override
    public SiteSettings settings() {
        return file.settings();
    }

    @Override
    public List<Actuator> actuators() {
        return file.actuators();
    }

    @Override
    public void order(Situation situation, OrderRequest request) {
        new OrderDesk(file, situation, request).take();
    }

    @Override
    public boolean wantsDecision(Situation situation) {
        return Orders.stored(situation).getPending() > 0;
    }

    @Override
    public Optional<SetPointPlan> standingPlan(Situation situation) {
        return Optional.of(new Offtakes(file, situation, new Orders(situation), situation.time()))
                .filter(offtakes -> offtakes.end().isAfter(situation.time()))
                .map(Offtakes::plan);
    }

    /** Refuses the orders that the failed request held. If it held none, none could even be asked. */
    @Override
    public void failed(Situation situation, String cause) {
        if (wantsDecision(situation)) {
            Orders orders = new Orders(situation);
            (orders.asked().isEmpty() ? orders.pending() : orders.asked())
                    .forEach((id, terms) -> orders.refuse(Orders.answer(id, terms, OrderStatus.REFUSED)
                            .setReason("The site cannot schedule orders now: " + cause
                                    + " Send the order again, with a higher revision.")
                            .build()));
            orders.saveAndAnswer();
        }
    }

    @Override
    public void observe(Situation situation) {
        ChannelEstimate estimate = new LevelEstimator(file, filter, situation).estimate();
        situation.save(LevelEstimator.PART, estimate);
        for (int index = 0; index < file.poolIds().size(); index++) {
            Channel.Pool pool = file.channel().pools().get(index);
            Instant measuredAt = estimate.getMeasuredAt().get(pool.id());
            boolean stale = measuredAt != null
                    && measuredAt.plus(settings().staleAfter()).isBefore(situation.time());
            double level = situation
                    .reading(file.levelSensors().get(index).tag())
                    .map(TagState::getValue)
                    .orElse(pool.reference());
            situation
                    .alerts()
                    .set(
                            stale,
                            "stale-reading",
                            pool.id(),
                            Severity.WARNING,
                            () -> "Pool " + quote(pool.id()) + " has had no believable level since " + measuredAt
                                    + ". The model stands in. Check the instrument and its link.");
            situation
                    .alerts()
                    .set(
                            !stale && (level < pool.min() || level > pool.max()),
                            "outside-limits",
                            pool.id(),
                            Severity.CRITICAL,
                            () -> "Pool " + quote(pool.id()) + " is at " + number(level) + " m, outside "
                                    + number(pool.min()) + " to " + number(pool.max()) + ".");
        }
        if (Double.isFinite(estimate.getLeastMargin())) {
            OrderBook book = Orders.stored(situation);
            situation.report(List.of(
                    new Kpi("mean_shift", book.getShiftedMinutes() / Math.max(1, book.getConfirmations()), "min"),
                    new Kpi("confirmations", (double) book.getConfirmations(), "1"),
                    new Kpi("refusals", (double) book.getRefusals(), "1"),
                    new Kpi("moves", (double) book.getMoves(), "1"),
                    new Kpi("least_margin", estimate.getLeastMargin(), "m")));
        }
    }

    @Override
    public Preparation prepare(Situation situation) {
        LevelEstimator estimator = new LevelEstimator(file, filter, situation);
        for (int pool = 0; pool < file.poolIds().size(); pool++) {
            Optional<Instant> measuredAt = estimator.measuredAt(pool);
            if (measuredAt
                    .filter(time -> !time.plus(settings().bridge()).isBefore(situation.time()))
                    .isEmpty()) {
                return new Missing("pool " + quote(file.poolIds().get(pool)) + " has had no believable level"
                        + measuredAt.map(time -> " since " + time).orElse("") + ". Check the tag "
                        + quote(file.levelSensors().get(pool).tag()) + ".");
            }
        }
        Orders orders = new Orders(situation);
        clearAway(situation, orders);
        List<Double> mean = estimator.estimate().getMean();
        ChannelCase caseFile = new ChannelRequest(file, situation, orders).caseFile(mean);
        orders.saveAndAnswer();
        situation.save(ChannelCheck.PART, new ChannelExpectation(mean));
        return new Ready(caseFile);
    }

    /** Answers the orders that an edit of the site file, an override or the passing of time has ruled out. */
    private void clearAway(Situation situation, Orders orders) {
        orders.confirmedAfter(situation.time()).forEach((id, booking) -> {
            if (!file.poolIds().contains(booking.getTerms().getPool())) {
                orders.withdraw(id, booking, "Its pool has been taken out of the site.");
            }
        });
        Instant soonest = situation.time().plus(file.rules().notice());
        orders.pending().forEach((id, terms) -> {
            String reason = null;
            if (!file.poolIds().contains(terms.getPool())) {
                reason = "Its pool has been taken out of the site.";
            } else if (Offtakes.freeFrom(situation, terms.getPool()).isAfter(terms.getLatestStart())) {
                reason = "An operator holds its off-take until " + Offtakes.freeFrom(situation, terms.getPool())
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
    public Review review(Situation situation, SolveResult result) {
        return new ChannelCheck(file, situation).review(result);
    }

    @Override
    public Plant simulate(long seed) {
        return new ChannelPlant(file, seed, 1);
    }

    @Override
    public Explainer explainer() {
        return new ChannelExplainer(file);
    }

    @Override
    public Rehearsal rehearsal() {
        return new ChannelRehearsal(file);
    }

    @Override
    public List<String> describe() {
        return List.of("Channel " + quote(settings().id()) + ": "
                + Wording.count(file.poolIds().size(), "pool") + "; one gate unit is " + number(file.flowScale())
                + " m3/h; "
                + file.rules().notice().toMinutes() + " minutes of notice; "
                + settings().modeInWords());
    }
}
