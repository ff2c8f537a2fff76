package io.headgate.app.site.measure;

import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.signal.Rhythm;
import io.headgate.app.signal.Signal;
import io.headgate.app.signal.Sort;
import io.headgate.app.signal.TimingError;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.state.Moment;
import io.headgate.app.stored.CycleIntegral;
import io.headgate.app.stored.TagState;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A live tag as a function of time: its latest value, and its integral over each of the last cycles.
 *
 * <p>A tag's first readings do not show whether they hold or stand for the time before them. So both integrals are
 * kept, and the choice is made when a mean is asked for.
 */
public final class TagSignal {
    /** A tag that is only inferred to report on change may be a meter that has died, so a flow holds no longer than this. */
    private static final Duration LONGEST_INFERRED_HOLD = Duration.ofDays(1);

    private final SiteSettings settings;
    private final TagState state;
    private final Rhythm rhythm;
    private final Point latest;
    private final long cycle;

    public TagSignal(SiteSettings settings, TagState state) {
        this.settings = settings;
        this.state = state;
        rhythm = new Rhythm(
                Rhythm.Reporting.valueOf(state.getReporting()),
                state.getBeatMillis(),
                state.getLastIntervalMillis(),
                state.getEvenRun());
        latest = Point.at(state.getTime(), state.getValue());
        cycle = settings.cycle().toMillis();
    }

    /** The interval from one reading of a tag to its next. */
    public record Interval(Signal signal, Point earlier, Point later) {
        public Integral within(Instant from, Instant to) {
            return signal.between(earlier, later, from.toEpochMilli(), to.toEpochMilli());
        }
    }

    /** A tag's state once it has a further reading, less what the screening adds, and the interval which that reading ends. */
    record Advance(TagState.Builder state, Interval interval) {}

    /**
     * Takes a usable reading that is newer than the latest.
     *
     * @param sort empty where it is to be inferred
     * @param keepFrom the start of the oldest cycle whose integral is still wanted
     */
    Advance with(Point reading, Optional<Sort> sort, Instant keepFrom) {
        boolean first = state.getTime().equals(Moment.NEVER);
        Rhythm next = first ? rhythm : rhythm.after(latest, reading, cycle);
        Point earlier = first ? new Point(reading.millis() - cycle, Double.NaN) : latest;
        long beat = next.reporting() == Rhythm.Reporting.PERIODIC
                ? next.beatMillis()
                : Math.min(cycle, reading.millis() - earlier.millis());
        long stale = settings.staleAfter().toMillis();
        Sort onBeat = sort.orElse(Sort.MEAN_ENDING);
        Interval stated = new Interval(
                switch (onBeat) {
                    case HELD -> new Signal(onBeat, next.beatMillis(), isInterrupted() ? stale : Signal.WITHOUT_LIMIT);
                    case TOTAL -> new Signal(onBeat, beat, Signal.WITHOUT_LIMIT);
                    default -> new Signal(onBeat, beat, stale);
                },
                earlier,
                reading);
        Interval held = sort.isPresent()
                ? stated
                : new Interval(new Signal(Sort.HELD, next.beatMillis(), inferredHold()), earlier, reading);
        // A builder that starts from the old state would copy its integrals, only to have them replaced.
        TagState.Builder after = TagState.newBuilder()
                .setCycle(state.getCycle())
                .setSum(state.getSum())
                .setCount(state.getCount())
                .setTime(Instant.ofEpochMilli(reading.millis()))
                .setValue(reading.value())
                .setSort(sort.map(Sort::name).orElse(null))
                .setReporting(next.reporting().name())
                .setBeatMillis(next.beatMillis())
                .setLastIntervalMillis(next.lastIntervalMillis())
                .setEvenRun(next.evenRun())
                .setIntegrals(integrals(stated, held, keepFrom));
        return new Advance(after, next.reporting() == Rhythm.Reporting.ON_CHANGE ? held : stated);
    }

    private List<CycleIntegral> integrals(Interval stated, Interval held, Instant keepFrom) {
        List<CycleIntegral> kept = new ArrayList<>();
        for (Instant start = keepFrom;
                start.toEpochMilli() < stated.later().millis();
                start = start.plusMillis(cycle)) {
            Instant end = start.plusMillis(cycle);
            Integral asStated = stored(start, end, false).plus(stated.within(start, end));
            Integral asHeld = stored(start, end, true).plus(held.within(start, end));
            kept.add(new CycleIntegral(
                    start,
                    asStated.amount(),
                    asStated.hours(),
                    asStated.timing().shortfall(),
                    asStated.timing().variance(),
                    asHeld.amount(),
                    asHeld.hours()));
        }
        return kept;
    }

    private Integral stored(Instant from, Instant to, boolean held) {
        Integral sum = Integral.NONE;
        for (CycleIntegral one : state.getIntegrals()) {
            if (!one.getStart().isBefore(from) && one.getStart().isBefore(to)) {
                sum = sum.plus(
                        held
                                ? new Integral(one.getHeldAmount(), one.getHeldHours(), TimingError.NONE)
                                : new Integral(
                                        one.getAmount(),
                                        one.getHours(),
                                        new TimingError(one.getTimingShortfall(), one.getTimingVariance())));
            }
        }
        return sum;
    }

    /**
     * The integral from the start of a recent cycle, with the latest value standing for the time since it came. It is
     * empty if the tag has gone stale.
     *
     * @param alive whether the site still hears from its plant, without which no value holds
     */
    public Integral over(Instant from, Instant to, boolean alive) {
        long end = to.toEpochMilli();
        long standsUntil = latest.millis() + reach(alive);
        boolean reportedWithin = state.getTime().isAfter(from.plus(settings.grace()));
        if (standsUntil < end && !reportedWithin) {
            return Integral.NONE;
        }
        return stored(from, to, isTakenAsHeld(end))
                .plus(Integral.steady(
                        latest.value(), Math.max(from.toEpochMilli(), latest.millis()), Math.min(end, standsUntil)));
    }

    /** The latest value, or NaN if it no longer stands for this time. */
    public double valueAt(Instant time, boolean alive) {
        return latest.millis() + reach(alive) < time.toEpochMilli() ? Double.NaN : latest.value();
    }

    /** Whether its readings show what happens within so short a time: they come that often, or with each change. */
    public boolean resolves(Duration time) {
        long interval = rhythm.lastIntervalMillis();
        return (rhythm.reporting() != Rhythm.Reporting.PERIODIC
                        && Sort.HELD.name().equals(state.getSort()))
                || (rhythm.reporting() == Rhythm.Reporting.ON_CHANGE && state.getSort() == null)
                || (interval > 0 && (interval <= time.toMillis() || Signal.isSameBeat(interval, time.toMillis())));
    }

    /** The start of the time that the latest value tells of. A value that holds tells of the present. */
    public Instant standsFrom(Instant now, boolean alive) {
        boolean holds =
                reach(alive) > settings.staleAfter().toMillis() && rhythm.reporting() != Rhythm.Reporting.PERIODIC;
        long interval = rhythm.lastIntervalMillis() > 0 ? rhythm.lastIntervalMillis() : cycle;
        return holds ? now : state.getTime().minusMillis(Math.min(interval, cycle));
    }

    private boolean isTakenAsHeld(long end) {
        long interval = rhythm.lastIntervalMillis();
        return switch (rhythm.reporting()) {
            case PERIODIC -> false;
            case ON_CHANGE -> true;
            // With so few readings, a meter shows its beat by reporting again as the cycle ends.
            case UNKNOWN ->
                interval > cycle || (interval > 0 && !Signal.isSameBeat(interval + end - latest.millis(), interval));
        };
    }

    /** For how long the latest value stands. */
    private long reach(boolean alive) {
        long stale = settings.staleAfter().toMillis();
        String sort = state.getSort();
        boolean periodic = rhythm.reporting() == Rhythm.Reporting.PERIODIC;
        if (isInterrupted()) {
            return stale;
        }
        if (alive && Sort.HELD.name().equals(sort)) {
            return Signal.WITHOUT_LIMIT;
        }
        if (alive && sort == null && !periodic && (rhythm.lastIntervalMillis() > 0 || latest.value() == 0)) {
            return inferredHold();
        }
        boolean slowerThanCycle = rhythm.beatMillis() > cycle && !Signal.isSameBeat(rhythm.beatMillis(), cycle);
        return (periodic && slowerThanCycle) || Sort.MEAN_STARTING.name().equals(sort)
                ? Math.max(stale, periodic ? rhythm.beatMillis() : cycle)
                : stale;
    }

    /** A standby pump may stand for months. */
    private long inferredHold() {
        return isInterrupted()
                ? settings.staleAfter().toMillis()
                : latest.value() == 0 ? Signal.WITHOUT_LIMIT : LONGEST_INFERRED_HOLD.toMillis();
    }

    /** Whether an unusable reading has come since the latest value. */
    private boolean isInterrupted() {
        return state.getSeenAt().isAfter(state.getTime());
    }
}
