package io.headgate.app.channel;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Dimension;
import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.Booking;
import io.headgate.app.stored.ChannelExpectation;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.OrderTerms;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderStatus;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.Wording;
import io.headgate.solvers.channel.Certificate;
import io.headgate.solvers.channel.Channel;
import io.headgate.solvers.channel.ChannelFilter;
import io.headgate.solvers.channel.Load;
import io.headgate.solvers.channel.SchedulingProblem;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Applies a worker's answer to a copy of the order book, and checks it: starts inside their windows, nothing moved inside
 * its notice, and a certificate of its own for the levels. Nothing that the worker says of the levels is believed.
 */
final class ChannelCheck {
    static final String PART = "expectation";

    /** A breach may grow by this many metres through rounding alone. */
    private static final double ROUNDING = 1e-6;

    /** The most steps in a published schedule, which is two days at the usual cycle. It bounds the size of the record. */
    private static final int MOST_STEPS = 192;

    private final ChannelFile file;
    private final SiteContext context;
    private final Orders orders;
    private final Instant now;
    private final List<Double> mean;

    ChannelCheck(ChannelFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        orders = new Orders(context);
        now = context.time();
        mean = context.load(PART, ChannelExpectation.class).orElseThrow().getMean();
    }

    ControlLaw.Review review(SolveResult result) {
        Offtakes before = new Offtakes(file, context, orders, now);
        Optional<String> fault = apply(WireFormat.answer(result.getDetails(), ChannelAnswer.Admitted.class));
        if (fault.isPresent()) {
            return new ControlLaw.Rejected(fault.get());
        }
        Offtakes after = new Offtakes(file, context, orders, now);
        double horizon = Orders.minutes(
                now, Collections.max(List.of(before.end(), after.end())).plus(ChannelRequest.SETTLING));
        SchedulingProblem planned = problem(after, horizon);
        Certificate certificate =
                Certificate.of(planned, new double[planned.loads().size()]);
        if (!certificate.holds()) {
            // A breach that was coming anyway is no reason to refuse the plan, as long as the plan adds nothing to it.
            SchedulingProblem standing = problem(before, horizon);
            Certificate without =
                    Certificate.of(standing, new double[standing.loads().size()]);
            for (Certificate.Extreme extreme : certificate.extremes()) {
                if (extreme.excess() > 0
                        && extreme.excess()
                                > without.extreme(extreme.output(), extreme.side())
                                                .excess()
                                        + ROUNDING) {
                    return new ControlLaw.Rejected(ChannelProblem.describe(file.channel(), extreme, 0));
                }
            }
        }
        SetPointPlan plan = after.plan();
        return new ControlLaw.Accepted(plan, series(planned, plan), orders.all(), () -> {
            orders.save();
            context.alerts()
                    .set(
                            !certificate.holds(),
                            "breach-ahead",
                            "",
                            Severity.CRITICAL,
                            () -> "With the orders that cannot be moved, "
                                    + ChannelProblem.describe(file.channel(), certificate.worst(), 0) + ", at "
                                    + Orders.plus(now, certificate.worst().time())
                                    + ". Check the off-takes and the gates.");
        });
    }

    private Optional<String> apply(ChannelAnswer.Admitted answer) {
        Map<String, OrderTerms> admitted = orders.asked();
        answer.refused()
                .forEach((id, refusal) -> Optional.ofNullable(admitted.remove(id))
                        .ifPresent(terms -> orders.refuse(refusal(id, terms, refusal))));
        Instant soonest = now.plus(file.rules().notice());
        for (Map.Entry<String, Booking> entry : orders.confirmedAfter(now).entrySet()) {
            Booking booking = entry.getValue();
            Instant start = Optional.ofNullable(answer.shiftMinutes().get(entry.getKey()))
                    .map(shift -> startOf(booking.getTerms(), shift))
                    .orElse(booking.getStart());
            if (!admitted.containsKey(entry.getKey()) && !start.equals(booking.getStart())) {
                if (booking.getStart().isBefore(soonest) || !allows(booking.getTerms(), start, soonest)) {
                    return Optional.of("it moves order " + quote(entry.getKey()) + " to " + start
                            + ", against its window or its notice");
                }
                orders.move(entry.getKey(), booking, start);
            }
        }
        for (Map.Entry<String, OrderTerms> entry : admitted.entrySet()) {
            Optional<Instant> start = Optional.ofNullable(answer.shiftMinutes().get(entry.getKey()))
                    .map(shift -> startOf(entry.getValue(), shift));
            if (start.filter(time -> allows(entry.getValue(), time, soonest)).isEmpty()) {
                return Optional.of(
                        "it gives order " + quote(entry.getKey()) + " no start within its window and notice");
            }
            orders.confirm(entry.getKey(), entry.getValue(), start.get());
        }
        return Optional.empty();
    }

    private static Instant startOf(OrderTerms terms, double shift) {
        return Orders.plus(
                terms.getStart(),
                within("a shift", shift, -ChannelCodec.LONGEST_MINUTES, ChannelCodec.LONGEST_MINUTES));
    }

    private static double within(String name, double value, double least, double most) {
        if (!(value >= least && value <= most)) {
            throw new BadInputException(
                    "result", name + " is " + Wording.number(value) + ".", "Check what else writes to solve-results.");
        }
        return value;
    }

    private static boolean allows(OrderTerms terms, Instant start, Instant soonest) {
        return !start.isBefore(soonest)
                && !start.isBefore(terms.getEarliestStart())
                && !start.isAfter(terms.getLatestStart());
    }

    private static OrderAnswer refusal(String id, OrderTerms terms, ChannelAnswer.Refusal refusal) {
        OrderAnswer.Builder answer = Orders.answer(id, terms, OrderStatus.REFUSED);
        List<String> offers = new ArrayList<>();
        Optional.ofNullable(refusal.nearestShiftMinutes())
                .map(shift -> startOf(terms, shift))
                .ifPresent(start -> {
                    answer.setOfferedStart(start);
                    offers.add("starting at " + start);
                });
        double share = within("largestShare", refusal.largestShare(), 0, 1);
        if (share > 0) {
            answer.setOfferedFlow(new BigDecimal(share * terms.getFlow())
                    .round(new MathContext(3, RoundingMode.DOWN))
                    .doubleValue());
            offers.add("at " + Wording.number(answer.getOfferedFlow()) + " " + terms.getUnit());
        }
        String remedy = offers.isEmpty() ? "Try another day." : "It would fit " + String.join(", or ", offers) + ".";
        return answer.setReason("It does not fit its window. As asked, " + refusal.reason() + ". " + remedy)
                .build();
    }

    private SchedulingProblem problem(Offtakes offtakes, double horizon) {
        int states = mean.size() - file.poolIds().size();
        double[] all = mean.stream().mapToDouble(Double::doubleValue).toArray();
        List<Load> loads = new ArrayList<>(offtakes.loads());
        loads.addAll(ChannelFilter.losses(Arrays.copyOfRange(all, states, all.length)));
        return new SchedulingProblem(file.channel().system(), Arrays.copyOf(all, states), loads, 0, horizon);
    }

    /** Each pool's level at the end of each step, and its off-take at the start. */
    private List<PlanSeries> series(SchedulingProblem planned, SetPointPlan plan) {
        int step = file.settings().cycleMinutes();
        int steps = Math.min(MOST_STEPS, (int) planned.horizon() / step);
        double[][] levels = Certificate.sample(
                planned,
                new double[planned.loads().size()],
                IntStream.rangeClosed(1, steps).mapToDouble(k -> k * step).toArray());
        List<PlanSeries> series = new ArrayList<>();
        for (int index = 0; index < levels.length; index++) {
            Channel.Pool pool = file.channel().pools().get(index);
            List<Double> level = Arrays.stream(levels[index])
                    .mapToObj(deviation -> pool.reference() + deviation)
                    .toList();
            List<Move> moves = requireNonNull(plan.getMoves().get(pool.id()));
            List<Double> flow = IntStream.range(0, steps)
                    .mapToObj(k -> Plans.valueAt(moves, Orders.plus(now, k * step)))
                    .toList();
            series.add(Explainer.certain(pool.id(), "level", Dimension.LENGTH.unit(), level));
            series.add(Explainer.certain(pool.id(), "flow", Dimension.FLOW.unit(), flow));
        }
        return series;
    }
}
