package io.headgate.app.tariff;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The times at which a charge applies: those of any of its parts. */
record Times(List<Part> parts) {
    static final int DAY_MINUTES = 24 * 60;
    static final Set<DayOfWeek> EVERY_DAY = Set.of(DayOfWeek.values());
    static final Times ALWAYS =
            new Times(List.of(new Part(Season.ALL_YEAR, EVERY_DAY, Season.cyclic(0, 0, DAY_MINUTES))));

    /**
     * Some minutes of some days.
     *
     * @param first the first day on which it is in force, as {@code last} is the last
     */
    record Part(Season season, Set<DayOfWeek> days, BitSet minutes, LocalDate first, LocalDate last) {
        Part(Season season, Set<DayOfWeek> days, BitSet minutes) {
            this(season, days, minutes, LocalDate.MIN, LocalDate.MAX);
        }

        boolean isInForce(LocalDate date) {
            return season.includes(date) && !date.isBefore(first) && !date.isAfter(last);
        }

        /** The times that it shares with another. */
        Part within(Part other) {
            BitSet dates = (BitSet) season.days().clone();
            dates.and(other.season.days());
            BitSet both = (BitSet) minutes.clone();
            both.and(other.minutes);
            return new Part(
                    new Season(dates),
                    days.stream().filter(other.days::contains).collect(Collectors.toUnmodifiableSet()),
                    both,
                    first.isAfter(other.first) ? first : other.first,
                    last.isBefore(other.last) ? last : other.last);
        }

        boolean overlaps(Part other) {
            return season.days().intersects(other.season.days())
                    && !Collections.disjoint(days, other.days)
                    && minutes.intersects(other.minutes)
                    && !first.isAfter(other.last)
                    && !other.first.isAfter(last);
        }
    }

    /**
     * A minute by the local clock.
     *
     * @param day Sunday on a holiday
     */
    record Slot(LocalDate date, DayOfWeek day, int minute) {}

    static Set<DayOfWeek> days(DayOfWeek first, DayOfWeek last) {
        return Season.cyclic(first.getValue() - 1, last.getValue(), 7).stream()
                .mapToObj(day -> DayOfWeek.of(day + 1))
                .collect(Collectors.toUnmodifiableSet());
    }

    boolean includes(Slot slot) {
        for (Part part : parts) {
            if (part.minutes().get(slot.minute()) && part.days().contains(slot.day()) && part.isInForce(slot.date())) {
                return true;
            }
        }
        return false;
    }

    boolean isInSeason(LocalDate date) {
        return parts.stream().anyMatch(part -> part.season().includes(date));
    }

    /** The minutes of the day at which it may start or end. */
    IntStream edges() {
        return parts.stream()
                .map(Part::minutes)
                .flatMapToInt(minutes ->
                        IntStream.range(1, DAY_MINUTES).filter(at -> minutes.get(at) != minutes.get(at - 1)));
    }
}
