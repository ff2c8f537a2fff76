package io.headgate.app.tariff;

import java.time.LocalDate;
import java.time.Month;
import java.time.MonthDay;
import java.util.BitSet;

/** Some days of every year, numbered from 0 as in a leap year. */
record Season(BitSet days) {
    static final int DAYS = 366;
    private static final int LEAP_YEAR = 2000;
    static final Season ALL_YEAR = months(Month.JANUARY, Month.DECEMBER);

    /** With both ends, and across the new year if the last comes before the first. */
    static Season between(MonthDay first, MonthDay last) {
        return new Season(cyclic(numberOf(first), numberOf(last) + 1, DAYS));
    }

    static Season months(Month first, Month last) {
        return between(MonthDay.of(first, 1), MonthDay.of(last, last.maxLength()));
    }

    static MonthDay day(int number) {
        return MonthDay.from(LocalDate.ofYearDay(LEAP_YEAR, number + 1));
    }

    private static int numberOf(MonthDay day) {
        return day.getMonth().firstDayOfYear(true) + day.getDayOfMonth() - 2;
    }

    Season and(Season other) {
        BitSet both = (BitSet) days.clone();
        both.or(other.days);
        return new Season(both);
    }

    boolean includes(LocalDate date) {
        return days.get(numberOf(MonthDay.from(date)));
    }

    /** From one number up to another, going round if that is not higher. */
    static BitSet cyclic(int from, int to, int size) {
        BitSet set = new BitSet(size);
        set.set(from, to > from ? to : size);
        set.set(0, to > from ? 0 : to);
        return set;
    }
}
