package io.headgate.app.tariff;

import java.time.DayOfWeek;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.format.TextStyle;
import java.util.BitSet;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which minutes of the year some prices cover, on whatever weekday a date may fall. */
final class Coverage {
    private final BitSet[] byDay =
            Stream.generate(BitSet::new).limit(7L * Season.DAYS).toArray(BitSet[]::new);

    /** Returns whether they have a minute that was not yet covered. */
    boolean add(Times times) {
        boolean more = false;
        for (Times.Part part : times.parts()) {
            for (int day : part.season().days().stream().toArray()) {
                for (DayOfWeek weekday : part.days()) {
                    BitSet minutes = byDay[7 * day + weekday.getValue() - 1];
                    int before = minutes.cardinality();
                    minutes.or(part.minutes());
                    more |= minutes.cardinality() > before;
                }
            }
        }
        return more;
    }

    /** A time that is not covered, in words. */
    Optional<String> firstGap() {
        return IntStream.range(0, byDay.length)
                .filter(at -> byDay[at].nextClearBit(0) < Times.DAY_MINUTES)
                .mapToObj(at -> "at " + LocalTime.MIDNIGHT.plusMinutes(byDay[at].nextClearBit(0)) + " on "
                        + inWords(Season.day(at / 7)) + ", if that is a "
                        + DayOfWeek.of(at % 7 + 1).getDisplayName(TextStyle.FULL, Locale.ENGLISH))
                .findFirst();
    }

    static String inWords(MonthDay day) {
        return day.getDayOfMonth() + " " + day.getMonth().getDisplayName(TextStyle.FULL, Locale.ENGLISH);
    }
}
