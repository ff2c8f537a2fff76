package io.headgate.app.site.state;

import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.stored.DataTime;
import io.headgate.schemas.SiteClock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * A site's own time. For a real plant it is the wall clock, against which each reading's time is judged, so no device
 * can move it. For a simulation or a replay it follows the readings, and runs on at the wall's pace when they stop.
 */
public final class SiteTime {
    private static final String PART = "time";

    /** A reading may carry a data clock this many cycles forward. One that is further ahead is taken for a wrong clock. */
    private static final int LONGEST_STRIDE = 3;

    private SiteTime() {}

    /** Empty for a site on a data clock that has had no reading yet. */
    public static Optional<Instant> now(StateTransaction transaction, SiteClock clock, Instant wall) {
        if (clock == SiteClock.WALL) {
            return Optional.of(wall);
        }
        // Whole minutes, so that the delays of a replay do not show in its times.
        return transaction
                .load(PART, DataTime.class)
                .map(data -> data.getTime()
                        .plus(
                                Math.max(
                                        0,
                                        Duration.between(data.getReachedAt(), wall)
                                                .toMinutes()),
                                ChronoUnit.MINUTES));
    }

    /** Moves a data clock on to a reading's time, if that is believable. */
    public static void follow(StateTransaction transaction, SiteSettings settings, Instant reading, Instant wall) {
        Optional<DataTime> stored = transaction.load(PART, DataTime.class);
        if (stored.isEmpty()) {
            transaction.save(PART, new DataTime(reading, wall, null));
            return;
        }
        DataTime data = stored.get();
        Instant now = now(transaction, SiteClock.DATA, wall).orElseThrow();
        Duration stride = settings.cycle().multipliedBy(LONGEST_STRIDE);
        Instant aheadSince = data.getAheadSince();
        boolean near = !reading.isAfter(now.plus(stride));
        // A whole cycle of readings that are all far ahead is a gap in the data, not one wrong device.
        boolean afterGap = aheadSince != null
                && !reading.isBefore(aheadSince.plus(settings.cycle()))
                && !reading.isAfter(aheadSince.plus(stride));
        if (reading.isAfter(now) && (near || afterGap)) {
            transaction.save(PART, new DataTime(reading, wall, null));
        } else if (near && aheadSince != null) {
            transaction.save(PART, new DataTime(data.getTime(), data.getReachedAt(), null));
        } else if (!near
                && (aheadSince == null
                        || Duration.between(aheadSince, reading).abs().compareTo(stride) > 0)) {
            transaction.save(PART, new DataTime(data.getTime(), data.getReachedAt(), reading));
        }
    }
}
