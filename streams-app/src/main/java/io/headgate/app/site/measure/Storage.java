package io.headgate.app.site.measure;

import static io.headgate.solvers.Wording.number;

import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.state.Moment;
import io.headgate.app.stored.TagState;
import io.headgate.app.stored.TankEstimate;
import io.headgate.schemas.Severity;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What a tank or a reservoir holds: the last believed reading, carried forward by the mass balance. NaN if it cannot be told. */
public final class Storage {
    /** A frozen reading is stuck once the model has moved this share of the range away from it. */
    private static final double STUCK_SHARE = 0.05;

    /** A volume may pass a limit by this share of the range, which rounding and a solver's tolerance explain. */
    private static final double OVERSHOOT = 0.005;

    private final Moment moment;
    private final SiteSettings settings;
    private final double minVolume;
    private final double maxVolume;

    public Storage(Moment moment, double minVolume, double maxVolume) {
        this.moment = moment;
        this.minVolume = minVolume;
        this.maxVolume = maxVolume;
        settings = moment.settings();
    }

    /** From the estimate made at {@code lastTime}, and the net inflow an hour since. */
    public TankEstimate estimate(@Nullable TankEstimate last, Instant lastTime, TagState reading, double inflow) {
        // A recent reading needs no model. A stale one is only somewhere to predict from.
        boolean recent = !reading.getTime().plus(settings.staleAfter()).isBefore(moment.time());
        if (last != null && !reading.getTime().isAfter(last.getMeasuredAt())) {
            double predicted = physical(last.getVolume() + moved(inflow, lastTime));
            double unseen = last.getUnseenMove() + moved(inflow, lastTime);
            return new TankEstimate(
                    recent && Double.isNaN(predicted) ? reading.getValue() : predicted,
                    last.getMeasuredAt(),
                    Double.isNaN(unseen) ? 0 : unseen,
                    false);
        }
        double unseen = 0;
        if (last != null && !reading.getChangedAt().isAfter(last.getMeasuredAt())) {
            unseen = last.getUnseenMove() + moved(inflow, lastTime);
            if (last.getStuck() || isStuck(reading, unseen)) {
                return new TankEstimate(physical(reading.getValue() + unseen), reading.getChangedAt(), unseen, true);
            }
        }
        double since = moved(inflow, reading.getTime());
        double volume = reading.getValue() + (recent && Double.isNaN(since) ? 0 : since);
        return new TankEstimate(
                since == 0 ? volume : physical(volume), reading.getTime(), Double.isNaN(unseen) ? 0 : unseen, false);
    }

    /** Whether an estimate is still good enough to plan on. */
    public static boolean isKnown(Moment moment, TankEstimate estimate) {
        return !Double.isNaN(estimate.getVolume())
                && !estimate.getMeasuredAt().plus(moment.settings().bridge()).isBefore(moment.time());
    }

    /** How far a volume is outside its limits, beyond what rounding and a solver's tolerance explain. */
    public static double breach(double minVolume, double maxVolume, double volume) {
        return Math.max(0, Math.max(minVolume - volume, volume - maxVolume) - OVERSHOOT * (maxVolume - minVolume));
    }

    /** Raises or clears the alert on its limits. */
    public void watchLimits(String id, String name, String unit, double volume) {
        moment.alerts()
                .set(
                        maxVolume > minVolume && breach(minVolume, maxVolume, volume) > 0,
                        "outside-limits",
                        id,
                        Severity.CRITICAL,
                        () -> name + " holds " + number(volume) + " " + unit + ", outside " + number(minVolume) + " to "
                                + number(maxVolume) + ".");
    }

    /** Raises or clears the alerts on its limits and its instrument. */
    public void watch(String id, String name, String unit, TankEstimate estimate) {
        watchLimits(id, name, unit, estimate.getVolume());
        boolean stale = estimate.getMeasuredAt().plus(settings.staleAfter()).isBefore(moment.time());
        moment.alerts()
                .set(
                        estimate.getStuck(),
                        "stuck-reading",
                        id,
                        Severity.WARNING,
                        () -> name + " has read the same since " + estimate.getMeasuredAt()
                                + ", though the flows say that it has moved. Check the instrument.");
        moment.alerts()
                .set(
                        stale && !estimate.getStuck(),
                        "stale-reading",
                        id,
                        Severity.WARNING,
                        () -> name + " has had no usable reading since " + estimate.getMeasuredAt()
                                + ". The model stands in for up to "
                                + settings.bridge().toMinutes()
                                + " minutes from then. Check the instrument and its link.");
    }

    /** A full tank that spills, or an empty one, stands still whatever the model says. */
    private boolean isStuck(TagState reading, double unseen) {
        boolean atItsEnd = unseen > 0 ? reading.getValue() >= maxVolume : reading.getValue() <= minVolume;
        return !atItsEnd
                && Math.abs(unseen) > STUCK_SHARE * (maxVolume - minVolume)
                && !reading.getChangedAt().plus(settings.stuckAfter()).isAfter(reading.getTime());
    }

    private double moved(double inflow, Instant since) {
        return since.isBefore(moment.time())
                ? inflow * Duration.between(since, moment.time()).toMillis() / 3.6e6
                : 0;
    }

    private double physical(double volume) {
        return Math.max(Math.min(0, minVolume), volume);
    }
}
