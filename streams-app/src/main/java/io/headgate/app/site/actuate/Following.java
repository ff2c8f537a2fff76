package io.headgate.app.site.actuate;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.measure.PlantContact;
import io.headgate.app.site.measure.TagSignal;
import io.headgate.app.site.measure.Telemetry;
import io.headgate.app.site.state.Moment;
import io.headgate.app.stored.CommandedMoves;
import io.headgate.app.stored.Move;
import io.headgate.schemas.Mode;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Severity;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Watches whether each metered actuator does what it is told. */
public final class Following {
    private static final String PART = "commanded";
    private static final String ALERT = "not-following";

    /** How long an actuator may take to reach a new set-point, unless the cycle is shorter. */
    private static final Duration RESPONSE = Duration.ofMinutes(5);

    /** A meter may be off by this share of its actuator's range, whatever the set-point. */
    private static final double METER_ERROR = 0.05;

    private Following() {}

    /** Notes the automatic set-points of a decision. An actuator that has none in it is told nothing from now on. */
    static void note(Moment moment, SiteLayout site, Instant from, List<SetPoint> setPoints) {
        Map<String, List<Move>> before = told(moment);
        Map<String, List<Move>> after = new TreeMap<>();
        Instant oldest = from.minus(site.settings().cycle().multipliedBy(3));
        setPoints.stream()
                .filter(one -> one.getMode() == Mode.AUTOMATIC)
                .forEach(one -> after.computeIfAbsent(
                                one.getAsset(),
                                asset -> Plans.since(before.getOrDefault(asset, List.of()), oldest).stream()
                                        .filter(move -> move.getTime().isBefore(from))
                                        .collect(Collectors.toCollection(ArrayList::new)))
                        .add(new Move(one.getValidFrom(), one.getValue())));
        after.keySet()
                .retainAll(site.actuators().stream()
                        .filter(one -> one.feedback().isPresent())
                        .map(Actuator::id)
                        .collect(Collectors.toSet()));
        if (after.isEmpty()) {
            moment.transaction().delete(PART);
        } else {
            moment.transaction().save(PART, new CommandedMoves(after));
        }
    }

    private static Map<String, List<Move>> told(Moment moment) {
        return moment.transaction()
                .load(PART, CommandedMoves.class)
                .map(CommandedMoves::getMoves)
                .orElse(Map.of());
    }

    /** Raises or clears each actuator's alert. {@code excused} names those of which it is known why they do not follow. */
    public static void watch(Moment moment, SiteLayout site, Set<String> excused) {
        Map<String, List<Move>> told = PlantLinks.reachThePlant(moment.transaction()) ? told(moment) : Map.of();
        for (Actuator actuator : site.actuators()) {
            Optional<String> complaint = actuator.feedback()
                    .filter(meter -> told.containsKey(actuator.id()) && !excused.contains(actuator.id()))
                    .flatMap(meter -> complaint(moment, actuator, meter, requireNonNull(told.get(actuator.id()))));
            moment.alerts().set(complaint.isPresent(), ALERT, actuator.id(), Severity.WARNING, complaint::orElseThrow);
        }
    }

    /** A reading may be a mean, so it is set against all that the actuator was told in the time for which it stands. */
    private static Optional<String> complaint(
            Moment moment, Actuator actuator, Actuator.Feedback meter, List<Move> moves) {
        TagSignal signal = new TagSignal(moment.settings(), Telemetry.stateOf(moment, meter.tag()));
        boolean alive = PlantContact.isAlive(moment);
        double shown = signal.valueAt(moment.time(), alive);
        Instant from = signal.standsFrom(moment.time(), alive)
                .minus(Collections.min(List.of(RESPONSE, moment.settings().cycle())));
        if (Double.isNaN(shown) || moves.get(0).getTime().isAfter(from)) {
            return Optional.empty();
        }
        DoubleSummaryStatistics asked = Plans.between(moves, from, moment.time().plusMillis(1)).stream()
                .mapToDouble(Move::getValue)
                .summaryStatistics();
        double slack = METER_ERROR
                * (actuator.hasUpperLimit() ? actuator.max() - actuator.min() : Math.max(1, asked.getMax()));
        double least = asked.getMin() * (asked.getMin() > 0 ? meter.leastShare() : meter.mostShare()) - slack;
        double most = asked.getMax() * (asked.getMax() > 0 ? meter.mostShare() : meter.leastShare()) + slack;
        return shown >= least && shown <= most
                ? Optional.empty()
                : Optional.of(quote(actuator.id()) + " is told " + number(Plans.valueAt(moves, moment.time())) + " "
                        + actuator.units().unit()
                        + ", and its meter shows " + number(shown)
                        + ". Check that it is in remote, and check it and its meter."
                        + " If it is out of service, override it, so that plans do without it.");
    }
}
