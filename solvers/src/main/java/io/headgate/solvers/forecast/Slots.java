package io.headgate.solvers.forecast;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;

/** Cuts the local day into slots of one step, and tells on which slot and weekday a time falls. */
final class Slots {
    static final int DAY_MINUTES = 24 * 60;

    /** Workday, Saturday and Sunday. */
    static final int SORTS = 3;

    final int stepMinutes;
    final int perDay;
    private final ZoneId zone;
    private final Holidays holidays;
    /** The day that was last asked for, since a look at the holidays costs more than a forecast. */
    private Day latest = new Day(Long.MIN_VALUE, 0, false);

    /** The weekday counts from 0 for Monday, and a holiday has Sunday's. A bridge is a lone workday between days off. */
    record Slot(int index, int weekday, boolean bridge) {
        Slot onSaturday() {
            return new Slot(index, 5, false);
        }

        /** The sort of day: 0 for a workday, 1 for Saturday and 2 for Sunday. */
        int sort() {
            return Math.max(0, weekday - 4);
        }
    }

    private record Day(long sinceEpoch, int weekday, boolean bridge) {}

    Slots(int stepMinutes, ZoneId zone, Holidays holidays) {
        this.stepMinutes = stepMinutes;
        this.zone = zone;
        this.holidays = holidays;
        perDay = perDay(stepMinutes);
    }

    static int perDay(int stepMinutes) {
        if (stepMinutes < 1 || DAY_MINUTES % stepMinutes != 0) {
            throw new IllegalArgumentException("A step of " + stepMinutes + " minutes does not divide a day.");
        }
        return DAY_MINUTES / stepMinutes;
    }

    /** The slot that holds the middle of the step from this time. */
    Slot at(Instant start) {
        Instant middle = start.plusSeconds(30L * stepMinutes);
        long minute = Math.floorDiv(
                middle.getEpochSecond() + zone.getRules().getOffset(middle).getTotalSeconds(), 60);
        long sinceEpoch = Math.floorDiv(minute, DAY_MINUTES);
        Day day = latest;
        if (day.sinceEpoch != sinceEpoch) {
            LocalDate date = LocalDate.ofEpochDay(sinceEpoch);
            day = new Day(sinceEpoch, holidays.countsAs(date).getValue() - 1, holidays.isBridge(date));
            latest = day;
        }
        return new Slot(Math.floorMod(minute, DAY_MINUTES) / stepMinutes, day.weekday, day.bridge);
    }

    /** The slot that lies this many further round the same day's clock. */
    Slot beside(Slot slot, int offset) {
        return new Slot(Math.floorMod(slot.index + offset, perDay), slot.weekday, slot.bridge);
    }

    double stepHours() {
        return stepMinutes / 60.0;
    }

    /** What one value counts for, so that an hour teaches no more for being cut finer. */
    double weight() {
        return Math.min(1, stepHours());
    }

    /** An hourly gain, for a step of this length. */
    double gain(double hourly) {
        return 1 - Math.pow(1 - hourly, weight());
    }
}
