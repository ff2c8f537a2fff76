package io.headgate.app.site;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.app.stored.TagState;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.Severity;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Screens readings, and keeps the latest usable one and the cycle's mean for each tag. */
final class Telemetry {
    static final String PREFIX = "tag/";

    /** Earlier than any reading that is kept. */
    static final Instant NEVER = Instant.parse("1800-01-01T00:00:00Z");

    private static final TagState UNSEEN = new TagState(NEVER, NEVER, Double.NaN, NEVER, NEVER, 0.0, 0);

    private Telemetry() {}

    /** Takes a reading in the cycle that began at {@code cycle}, and returns its value if it is used. */
    static OptionalDouble accept(Situation situation, Sensor sensor, SensorReading reading, Instant cycle) {
        Instant time = reading.getTime();
        if (time.isAfter(situation.time().plus(situation.settings().futureTolerance()))) {
            refuse(
                    situation,
                    sensor,
                    "is dated " + time + ", which is in the future. Check the device's clock and time zone.");
            return OptionalDouble.empty();
        }
        TagState before = stateOf(situation, sensor.tag());
        if (!time.isAfter(before.getTime())) {
            return OptionalDouble.empty();
        }
        Instant seenAt = time.isAfter(before.getSeenAt()) ? time : before.getSeenAt();
        double value = sensor.conversion().apply(reading.getValue(), reading.getUnit());
        String fault = faultOf(sensor, reading, value);
        if (fault != null) {
            refuse(situation, sensor, fault);
            situation
                    .draft()
                    .save(
                            PREFIX + sensor.tag(),
                            TagState.newBuilder(before).setSeenAt(seenAt).build());
            return OptionalDouble.empty();
        }
        situation.alerts().clear("bad-reading", sensor.tag());
        boolean sameCycle = before.getCycle().equals(cycle);
        boolean counts = time.isAfter(cycle);
        situation
                .draft()
                .save(
                        PREFIX + sensor.tag(),
                        new TagState(
                                seenAt,
                                time,
                                value,
                                value == before.getValue() ? before.getChangedAt() : time,
                                cycle,
                                (sameCycle ? before.getSum() : 0) + (counts ? value : 0),
                                (sameCycle ? before.getCount() : 0) + (counts ? 1 : 0)));
        return OptionalDouble.of(value);
    }

    /** The sum of a sensor's parts is as old as the oldest of them. */
    static void addUp(Situation situation, Sensor whole, Instant cycle) {
        List<TagState> parts = whole.parts().stream()
                .map(part -> stateOf(situation, part.tag()))
                .toList();
        Instant oldest =
                Collections.min(parts, Comparator.comparing(TagState::getTime)).getTime();
        accept(
                situation,
                whole,
                new SensorReading(
                        situation.settings().id(),
                        whole.tag(),
                        oldest,
                        parts.stream().mapToDouble(TagState::getValue).sum(),
                        "m3",
                        Quality.GOOD),
                cycle);
    }

    private static @Nullable String faultOf(Sensor sensor, SensorReading reading, double value) {
        if (reading.getQuality() != Quality.GOOD) {
            return "has quality " + reading.getQuality() + ". Check the instrument.";
        }
        if (!Double.isFinite(reading.getValue())) {
            return "is " + reading.getValue() + ". Check the instrument.";
        }
        if (Double.isNaN(value)) {
            return "is in " + quote(reading.getUnit()) + ". Send " + sensor.units() + ".";
        }
        if (value < sensor.min() || value > sensor.max()) {
            return "is " + number(reading.getValue()) + " " + reading.getUnit()
                    + ", which is out of range. Check the instrument, or widen validMin and validMax.";
        }
        return null;
    }

    private static void refuse(Situation situation, Sensor sensor, String fault) {
        situation
                .alerts()
                .raise(
                        "bad-reading",
                        sensor.tag(),
                        Severity.WARNING,
                        "A reading of " + quote(sensor.tag()) + " was not used: it " + fault);
    }

    /** Whether every tag worth waiting for, the required ones and those heard from last cycle, has reported since then. */
    static boolean allReported(Situation situation, List<Sensor> sensors, Instant cycle, Instant since) {
        Instant previousCycle = cycle.minus(situation.settings().cycle());
        for (Sensor sensor : sensors) {
            Instant seenAt = stateOf(situation, sensor.tag()).getSeenAt();
            if (seenAt.isBefore(since) && (sensor.required() || !seenAt.isBefore(previousCycle))) {
                return false;
            }
        }
        return true;
    }

    static TagState stateOf(Situation situation, String tag) {
        return situation.draft().load(PREFIX + tag, TagState.class).orElse(UNSEEN);
    }
}
