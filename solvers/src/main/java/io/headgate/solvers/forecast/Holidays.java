package io.headgate.solvers.forecast;

import static java.util.Objects.requireNonNullElse;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.MonthDay;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAdjusters;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Days on which demand is a Sunday's. */
public record Holidays(Set<MonthDay> yearly, Set<LocalDate> dates, Set<Integer> daysFromEaster) {
    public static final Holidays NONE = new Holidays(Set.of(), Set.of(), Set.of());
    private static final Pattern EASTER = Pattern.compile("(?i)easter([+-]\\d{1,2})?");

    /**
     * Reads days that are each like {@code 12-25}, {@code 2026-05-04} or {@code easter+1}.
     *
     * @throws InvalidModelException if one is in no such form
     */
    public static Holidays parse(List<String> days) {
        Set<MonthDay> yearly = new HashSet<>();
        Set<LocalDate> dates = new HashSet<>();
        Set<Integer> fromEaster = new HashSet<>();
        for (String day : days) {
            Matcher easter = EASTER.matcher(day);
            try {
                if (easter.matches()) {
                    fromEaster.add(Integer.parseInt(requireNonNullElse(easter.group(1), "0")));
                } else if (day.length() > 5) {
                    dates.add(LocalDate.parse(day));
                } else {
                    yearly.add(MonthDay.parse("--" + day));
                }
            } catch (DateTimeException e) {
                throw new InvalidModelException(
                        "holidays",
                        Wording.quote(day) + " is not a holiday.",
                        "Write it like 12-25 for every year, 2026-05-04 for one, or easter+1.");
            }
        }
        return new Holidays(Set.copyOf(yearly), Set.copyOf(dates), Set.copyOf(fromEaster));
    }

    public boolean includes(LocalDate day) {
        return yearly.contains(MonthDay.from(day))
                || dates.contains(day)
                || daysFromEaster.contains((int) ChronoUnit.DAYS.between(easter(day.getYear()), day));
    }

    DayOfWeek countsAs(LocalDate day) {
        return includes(day) ? DayOfWeek.SUNDAY : day.getDayOfWeek();
    }

    /** Whether it is a lone workday between days off, which many take off too. */
    boolean isBridge(LocalDate day) {
        return !isOff(day) && isOff(day.minusDays(1)) && isOff(day.plusDays(1));
    }

    private boolean isOff(LocalDate day) {
        return countsAs(day).compareTo(DayOfWeek.SATURDAY) >= 0;
    }

    /** The Gregorian computus: the Sunday after the paschal full moon. */
    private static LocalDate easter(int year) {
        int cycle = year % 19;
        int century = year / 100;
        int moon = Math.floorMod(19 * cycle + century - century / 4 - (8 * century + 13) / 25 + 15, 30);
        int corrected = moon == 29 || (moon == 28 && cycle > 10) ? moon - 1 : moon;
        return LocalDate.of(year, 3, 21).plusDays(corrected).with(TemporalAdjusters.next(DayOfWeek.SUNDAY));
    }
}
