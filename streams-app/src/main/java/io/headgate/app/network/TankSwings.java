package io.headgate.app.network;

import static io.headgate.app.network.RuleAlerts.cubicMetres;
import static java.util.Objects.requireNonNull;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.TankEstimate;
import io.headgate.app.stored.TankSwing;
import io.headgate.app.terms.PlanRules;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Follows each tank's swing, which is its greatest less its least volume of a local day, at the ends of the cycles. */
final class TankSwings {
    private static final String PART = "swing/";

    /** A swing may lack this share, which the time between two readings explains. */
    private static final double SLACK = 0.01;

    private final NetworkFile file;
    private final SiteContext context;
    private final LocalDays days;

    TankSwings(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        days = new LocalDays(file.settings().zone());
    }

    void observe(NetworkEstimate estimate, RuleAlerts broken) {
        context.keepOnly(PART, file.rules().turnovers().keySet());
        for (String tank : file.rules().turnovers().keySet()) {
            TankEstimate known = file.hydraulics().isEmpty()
                    ? estimate.getTanks().get(tank)
                    : new ModelBelief(file, context).memory.getTanks().get(tank.substring(HydraulicFile.TANK.length()));
            broken.keep(RuleName.TURNOVER.of(tank));
            if (known != null && Storage.isKnown(context, known)) {
                TankSwing swing = advance(tank, known.getVolume(), broken);
                context.save(PART + tank, swing);
                if (lack(tank, swing) <= 0) {
                    broken.drop(RuleName.TURNOVER.of(tank));
                }
            }
        }
    }

    /** Between two cycles that follow each other, the volume is taken to move evenly. */
    private TankSwing advance(String tank, double volume, RuleAlerts broken) {
        Instant now = context.time();
        TankSwing swing = context.load(PART + tank, TankSwing.class).orElse(null);
        if (swing == null) {
            return begin(now, volume);
        }
        TimeSpan since = new TimeSpan(swing.getTime(), now);
        boolean followsOn = since.hours() <= 1.5 * file.network().stepHours();
        if (!followsOn) {
            return swing.getDay() == days.of(now).toEpochDay() ? reach(swing, now, volume, 0) : begin(now, volume);
        }
        for (LocalDate day = LocalDate.ofEpochDay(swing.getDay()); day.isBefore(days.of(now)); day = day.plusDays(1)) {
            Instant midnight = days.span(day).until();
            TimeSpan before = new TimeSpan(swing.getTime(), midnight);
            double then = swing.getVolume()
                    + (volume - swing.getVolume()) * before.hours() / new TimeSpan(swing.getTime(), now).hours();
            judge(tank, day, reach(swing, midnight, then, before.hours()), broken);
            swing = begin(midnight, then);
        }
        return reach(swing, now, volume, new TimeSpan(swing.getTime(), now).hours());
    }

    private TankSwing begin(Instant time, double volume) {
        return new TankSwing(days.of(time).toEpochDay(), volume, volume, 0.0, volume, time);
    }

    private static TankSwing reach(TankSwing swing, Instant time, double volume, double hours) {
        return new TankSwing(
                swing.getDay(),
                Math.min(swing.getLeast(), volume),
                Math.max(swing.getGreatest(), volume),
                swing.getHours() + hours,
                volume,
                time);
    }

    /** Only a day that was watched from end to end can be said to have fallen short. */
    private void judge(String tank, LocalDate day, TankSwing swing, RuleAlerts broken) {
        if (lack(tank, swing) <= 0) {
            broken.drop(RuleName.TURNOVER.of(tank));
        } else if (swing.getHours() > days.span(day).hours() - file.network().stepHours() / 2 && !isOut(tank, day)) {
            broken.add(
                    RuleName.TURNOVER.of(tank),
                    "on " + day + " the tank turned over " + cubicMetres(size(swing)) + ", which is "
                            + cubicMetres(asked(tank) - size(swing)) + " too little");
        }
    }

    private double asked(String tank) {
        return requireNonNull(file.rules().turnovers().get(tank));
    }

    private static double size(TankSwing swing) {
        return swing.getGreatest() - swing.getLeast();
    }

    private double lack(String tank, TankSwing swing) {
        return (1 - SLACK) * asked(tank) - size(swing);
    }

    private boolean isOut(String tank, LocalDate day) {
        return new Stoppages(file, context)
                .ofTanks().stream()
                        .anyMatch(outage ->
                                outage.asset().equals(tank) && outage.time().overlaps(days.span(day)));
    }

    private Optional<TankSwing> swingOn(String tank, LocalDate day) {
        return context.load(PART + tank, TankSwing.class).filter(swing -> swing.getDay() == day.toEpochDay());
    }

    List<PlanRules.Turnover> turnovers(Horizon horizon) {
        List<PlanRules.Turnover> turnovers = new ArrayList<>();
        for (String tank : file.rules().turnovers().keySet()) {
            for (LocalDate day : days.touching(horizon.time())) {
                TimeSpan time = days.span(day);
                Optional<TankSwing> swing = swingOn(tank, day);
                double soFar = swing.map(TankSwings::size).orElse(0.0);
                // Nothing is asked for the part of a day that went unwatched.
                Instant watchedFrom = swing.map(TankSwing::getTime).orElse(context.time());
                double hours = swing.map(TankSwing::getHours).orElse(0.0)
                        + time.within(new TimeSpan(watchedFrom, time.until())).hours();
                double wanted = asked(tank) * Math.min(1, hours / time.hours());
                if (soFar < wanted && !isOut(tank, day)) {
                    turnovers.add(new PlanRules.Turnover(
                            RuleName.TURNOVER.of(tank),
                            tank,
                            horizon.span(time),
                            soFar + horizon.shareOfRest(time) * (wanted - soFar),
                            swing.map(TankSwing::getLeast).orElse(null),
                            swing.map(TankSwing::getGreatest).orElse(null)));
                }
            }
        }
        return turnovers;
    }

    /** How the rule stands, in words. */
    String progress(String tank) {
        LocalDate today = days.of(context.time());
        return isOut(tank, today)
                ? "Not asked for today, since the tank has an outage"
                : cubicMetres(swingOn(tank, today).map(TankSwings::size).orElse(0.0)) + " of "
                        + cubicMetres(asked(tank)) + " turned over today";
    }
}
