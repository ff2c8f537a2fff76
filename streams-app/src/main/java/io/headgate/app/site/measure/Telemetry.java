package io.headgate.app.site.measure;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Dimension;
import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.signal.Rhythm;
import io.headgate.app.signal.Sort;
import io.headgate.app.signal.Totaliser;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.state.Moment;
import io.headgate.app.stored.CycleIntegral;
import io.headgate.app.stored.TagState;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.Severity;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Screens readings, and keeps each tag's latest usable value and its recent integrals. */
public final class Telemetry {
    public static final String PREFIX = "tag/";

    private static final String BAD_READING = "bad-reading";
    private static final TagState UNSEEN = TagState.newBuilder()
            .setSeenAt(Moment.NEVER)
            .setTime(Moment.NEVER)
            .setValue(Double.NaN)
            .setChangedAt(Moment.NEVER)
            .build();

    private Telemetry() {}

    /** Takes a reading, and returns the interval that it ends if it is used. */
    public static Optional<TagSignal.Interval> accept(Moment moment, Sensor sensor, SensorReading reading) {
        SiteSettings settings = moment.settings();
        Instant time = reading.getTime();
        if (isInTheFuture(moment, time)) {
            refuse(
                    moment,
                    sensor,
                    "is dated " + time + ", which is in the future. Check the device's clock and time zone.");
            return Optional.empty();
        }
        TagState before = stateOf(moment, sensor.tag());
        if (!time.isAfter(before.getTime())) {
            return Optional.empty();
        }
        Instant seenAt = time.isAfter(before.getSeenAt()) ? time : before.getSeenAt();
        Sensor.Form form = sensor.formOf(reading.getUnit());
        Optional<Sort> sort = sortOf(sensor, form);
        boolean counts = sort.equals(Optional.of(Sort.TOTAL));
        double value = valueOf(settings, sensor, form, reading, before);
        // A totaliser's first reading gives no rate, and is good all the same.
        String fault = faultOf(sensor, form, reading, counts && before.getCounter() == null ? sensor.min() : value);
        if (fault != null) {
            refuse(moment, sensor, fault);
            TagState.Builder refused = TagState.newBuilder(before).setSeenAt(seenAt);
            // A counter that jumps twice in a row has been replaced or preset, so the count starts afresh.
            if (counts
                    && reading.getQuality() == Quality.GOOD
                    && before.getSeenAt().isAfter(before.getTime())) {
                refused.setCounter(null);
            }
            moment.transaction().save(PREFIX + sensor.tag(), refused.build());
            return Optional.empty();
        }
        moment.alerts().clear(BAD_READING, sensor.tag());
        Instant keepFrom = settings.cycleStart(time.isBefore(moment.time()) ? time : moment.time())
                .minus(settings.cycle());
        TagSignal.Advance advance = new TagSignal(settings, before).with(Point.at(time, value), sort, keepFrom);
        moment.transaction()
                .save(
                        PREFIX + sensor.tag(),
                        advance.state()
                                .setSeenAt(seenAt)
                                .setChangedAt(value == before.getValue() ? before.getChangedAt() : time)
                                .setCounter(counts ? reading.getValue() : null)
                                .setFromStatus(form == Sensor.Form.STATUS)
                                .build());
        return Optional.of(advance.interval());
    }

    public static boolean isInTheFuture(Moment moment, Instant time) {
        return time.isAfter(moment.time().plus(moment.settings().futureTolerance()));
    }

    /** Empty for a flow or a power of which only its rhythm can tell. */
    private static Optional<Sort> sortOf(Sensor sensor, Sensor.Form form) {
        Optional<Sort> stated = sensor.metering().sort();
        return switch (form) {
            case STATUS -> Optional.of(Sort.HELD);
            case AMOUNT -> stated.filter(Sort::isMean).or(() -> Optional.of(Sort.TOTAL));
            case DIRECT, UNSUITABLE ->
                sensor.measuresRate() ? stated.filter(sort -> sort != Sort.TOTAL) : Optional.of(Sort.MEAN_ENDING);
        };
    }

    private static double valueOf(
            SiteSettings settings, Sensor sensor, Sensor.Form form, SensorReading reading, TagState before) {
        if (form != Sensor.Form.AMOUNT) {
            return form == Sensor.Form.STATUS
                    ? sensor.valueOfStatus(reading.getValue())
                    : sensor.conversion().apply(reading.getValue(), reading.getUnit());
        }
        double perUnit = sensor.conversion().apply(1, Totaliser.rateUnit(reading.getUnit()));
        if (sensor.metering().sort().filter(Sort::isMean).isPresent()) {
            long beat = before.getBeatMillis() > 0
                    ? before.getBeatMillis()
                    : settings.cycle().toMillis();
            return perUnit
                    * reading.getValue()
                    / Integral.hoursBetween(reading.getTime().minusMillis(beat), reading.getTime());
        }
        return perUnit
                * Totaliser.rate(
                        Point.at(before.getTime(), requireNonNullElse(before.getCounter(), Double.NaN)),
                        Point.at(reading.getTime(), reading.getValue()),
                        before.getValue() / perUnit,
                        sensor.metering().rollOver());
    }

    /** Takes a usable run status for a flow, unless the flow's own meter has reported. */
    public static void standIn(Moment moment, Sensor meter, SensorReading status) {
        TagState state = stateOf(moment, meter.tag());
        if (state.getFromStatus() || state.getTime().equals(Moment.NEVER)) {
            accept(
                    moment,
                    meter,
                    SensorReading.newBuilder(status).setUnit(Sensor.STATUS_UNIT).build());
        }
    }

    /** Takes a volume that no instrument gave. It counts as changed, so that it is never taken to be stuck. */
    public static void assume(Moment moment, Sensor gauge, Instant time, double volume) {
        accept(
                moment,
                gauge,
                new SensorReading(
                        moment.settings().id(), gauge.tag(), time, volume, Dimension.VOLUME.unit(), Quality.GOOD));
        TagState state = stateOf(moment, gauge.tag());
        moment.transaction()
                .save(
                        PREFIX + gauge.tag(),
                        TagState.newBuilder(state).setChangedAt(state.getTime()).build());
    }

    /** The sum of a sensor's parts is as old as the oldest of them. */
    public static void addUp(Moment moment, Sensor whole) {
        List<TagState> parts =
                whole.parts().stream().map(part -> stateOf(moment, part.tag())).toList();
        Instant oldest =
                Collections.min(parts, Comparator.comparing(TagState::getTime)).getTime();
        double sum = parts.stream().mapToDouble(TagState::getValue).sum();
        accept(
                moment,
                whole,
                new SensorReading(
                        moment.settings().id(), whole.tag(), oldest, sum, Dimension.VOLUME.unit(), Quality.GOOD));
    }

    private static @Nullable String faultOf(Sensor sensor, Sensor.Form form, SensorReading reading, double value) {
        if (reading.getQuality() != Quality.GOOD) {
            return "has quality " + reading.getQuality()
                    + ". If no alert on its source gives the cause, check the instrument.";
        }
        if (!Double.isFinite(reading.getValue())) {
            return "is " + reading.getValue() + ". Check the instrument.";
        }
        if (Double.isNaN(value)) {
            return "is in " + quote(reading.getUnit()) + ". Send " + sensor.units() + ".";
        }
        if (!sensor.believes(value)) {
            return "is " + number(reading.getValue()) + " " + reading.getUnit()
                    + (form == Sensor.Form.AMOUNT ? ", which as a totaliser gives a rate that" : ", which")
                    + " is out of range. Check the instrument, or widen validMin and validMax.";
        }
        return null;
    }

    private static void refuse(Moment moment, Sensor sensor, String fault) {
        moment.alerts()
                .raise(
                        BAD_READING,
                        sensor.tag(),
                        Severity.WARNING,
                        "A reading of " + quote(sensor.tag()) + " was not used: it " + fault);
    }

    /** Whether every tag worth waiting for has reported since then: the required ones, and the periodic ones heard last cycle. */
    public static boolean allReported(Moment moment, List<Sensor> sensors, Instant cycle, Instant since) {
        Instant previousCycle = cycle.minus(moment.settings().cycle());
        for (Sensor sensor : sensors) {
            TagState state = stateOf(moment, sensor.tag());
            boolean expected = !state.getSeenAt().isBefore(previousCycle)
                    && !(sensor.measuresRate()
                            && state.getReporting().equals(Rhythm.Reporting.ON_CHANGE.name())
                            && state.getSort() == null)
                    && !(state.getFromStatus() && !state.getReporting().equals(Rhythm.Reporting.PERIODIC.name()));
            if (state.getSeenAt().isBefore(since) && (sensor.required() || expected)) {
                return false;
            }
        }
        return true;
    }

    public static TagState stateOf(Moment moment, String tag) {
        TagState state = moment.transaction().load(PREFIX + tag, TagState.class).orElse(UNSEEN);
        return state.getCount() == 0 ? state : migrated(moment.settings(), state);
    }

    /** Release 0.1.0 kept the sum and the count of a cycle's readings, whose mean stood for the cycle so far. */
    private static TagState migrated(SiteSettings settings, TagState state) {
        Instant start = Collections.max(
                List.of(state.getCycle(), settings.cycleStart(state.getTime()).minus(settings.cycle())));
        double hours =
                Integral.hoursBetween(start, Collections.min(List.of(state.getTime(), start.plus(settings.cycle()))));
        double amount = hours * state.getSum() / state.getCount();
        return TagState.newBuilder(state)
                .setIntegrals(List.of(new CycleIntegral(start, amount, hours, 0.0, 0.0, amount, hours)))
                .setSum(0)
                .setCount(0)
                .build();
    }
}
