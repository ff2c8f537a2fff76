package io.headgate.app.signal;

/**
 * When a live tag reports, as far as its readings so far show. A meter that keeps a beat gives means or samples of the
 * time before each reading. One that reports on change gives values that hold.
 *
 * @param beatMillis the interval of a periodic tag
 * @param lastIntervalMillis zero until there have been two readings
 * @param evenRun how many intervals in a row have equalled the one before
 */
public record Rhythm(Reporting reporting, long beatMillis, long lastIntervalMillis, int evenRun) {
    public static final Rhythm UNKNOWN = new Rhythm(Reporting.UNKNOWN, 0, 0, 0);

    /** A new tag is taken for periodic after this many repeats of an interval. */
    private static final int FIRST_EVEN_RUN = 2;

    /** A tag that has reported on change must keep a beat for this many repeats, and for as many cycles less one. */
    private static final int LATER_EVEN_RUN = 3;

    /** A silence of over this many beats at zero flow is a device with nothing to report. */
    private static final double RESTING_BEATS = 2.5;

    public enum Reporting {
        UNKNOWN,
        PERIODIC,
        ON_CHANGE
    }

    /** The rhythm once a further reading has come. */
    public Rhythm after(Point earlier, Point later, long cycleMillis) {
        long interval = later.millis() - earlier.millis();
        boolean repeats = Signal.isSameBeat(interval, lastIntervalMillis);
        // A pump on a timer starts and stops at even intervals, which says nothing of how its meter reports.
        boolean startsOrStops = (earlier.value() == 0) != (later.value() == 0);
        int run = !repeats ? 0 : startsOrStops ? evenRun : (int) Math.min(Integer.MAX_VALUE, evenRun + 1L);
        boolean periodic = switch (reporting) {
            case UNKNOWN ->
                run >= FIRST_EVEN_RUN
                        || (Signal.isSameBeat(interval, cycleMillis) && (lastIntervalMillis == 0 || !startsOrStops));
            case ON_CHANGE -> run >= LATER_EVEN_RUN && run * interval >= (LATER_EVEN_RUN - 1) * cycleMillis;
            case PERIODIC -> repeats || staysPeriodic(interval, earlier.value() == 0, startsOrStops, cycleMillis);
        };
        if (periodic) {
            boolean keepsBeat = reporting == Reporting.PERIODIC && run == 0;
            return new Rhythm(Reporting.PERIODIC, keepsBeat ? beatMillis : interval, interval, run);
        }
        boolean undecided = reporting == Reporting.UNKNOWN && (repeats || lastIntervalMillis == 0);
        return new Rhythm(undecided ? Reporting.UNKNOWN : Reporting.ON_CHANGE, repeats ? interval : 0, interval, run);
    }

    /** Lost readings and one late reading are faults of a periodic meter. A start or a stop off the beat is not. */
    private boolean staysPeriodic(long interval, boolean atRest, boolean startsOrStops, long cycleMillis) {
        if (keepsBeat(interval, cycleMillis)) {
            return true;
        }
        if (startsOrStops
                && (interval < beatMillis
                        || Signal.isSameBeat(beatMillis, cycleMillis)
                        || (atRest && interval > RESTING_BEATS * beatMillis))) {
            return false;
        }
        return keepsBeat(lastIntervalMillis, cycleMillis);
    }

    /** Whether an interval is the beat or, for a meter that reports once a cycle, a whole number of beats. */
    private boolean keepsBeat(long interval, long cycleMillis) {
        long missed = Signal.isSameBeat(beatMillis, cycleMillis) ? Math.round((double) interval / beatMillis) - 1 : 0;
        return Signal.isSameBeat(interval - Math.max(0, missed) * beatMillis, beatMillis);
    }
}
