package io.headgate.app.tariff;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.BitSet;

/** How a tariff tells the time: its zone, its holidays, and the day of the month on which a billing period starts. */
record TariffCalendar(ZoneId zone, DaysOff holidays, int billingDay) {
    /** A period that starts after this day is named for the month in which it ends. */
    private static final int MIDDLE_DAY = 16;

    static TariffCalendar plain(ZoneId zone) {
        return new TariffCalendar(zone, DaysOff.NONE, 1);
    }

    Times.Slot slot(Instant time) {
        LocalDateTime local = LocalDateTime.ofInstant(time, zone);
        LocalDate date = local.toLocalDate();
        return new Times.Slot(date, holidays.countsAs(date), 60 * local.getHour() + local.getMinute());
    }

    LocalDate date(Instant time) {
        return LocalDate.ofInstant(time, zone);
    }

    Instant startOf(LocalDate date) {
        return date.atStartOfDay(zone).toInstant();
    }

    BillingPeriod periodAt(Instant time) {
        LocalDate date = date(time);
        YearMonth month = YearMonth.from(date);
        YearMonth starts = date.isBefore(firstDay(month)) ? month.minusMonths(1) : month;
        return period(billingDay > MIDDLE_DAY ? starts.plusMonths(1) : starts);
    }

    BillingPeriod period(YearMonth month) {
        YearMonth starts = billingDay > MIDDLE_DAY ? month.minusMonths(1) : month;
        LocalDate first = firstDay(starts);
        LocalDate next = firstDay(starts.plusMonths(1));
        return new BillingPeriod(month, first, next, startOf(first), startOf(next));
    }

    private LocalDate firstDay(YearMonth month) {
        return month.atDay(Math.min(billingDay, month.lengthOfMonth()));
    }

    /** The start of the window that holds a time. Windows are counted from the local hour. */
    Instant windowAt(Instant time, int minutes) {
        long local = time.getEpochSecond() + zone.getRules().getOffset(time).getTotalSeconds();
        return Instant.ofEpochSecond(time.getEpochSecond() - Math.floorMod(local, 60L * minutes));
    }

    /** The next time at which the local clock shows one of these minutes or midnight, or is itself changed. */
    Instant nextOf(BitSet minutes, Instant time) {
        int second = LocalTime.ofInstant(time, zone).toSecondOfDay();
        int minute = minutes.nextSetBit(second / 60 + 1);
        Instant next =
                Instant.ofEpochSecond(time.getEpochSecond() - second + 60L * (minute < 0 ? Times.DAY_MINUTES : minute));
        ZoneOffsetTransition change = zone.getRules().nextTransition(time);
        return change != null && change.getInstant().isBefore(next) ? change.getInstant() : next;
    }
}
