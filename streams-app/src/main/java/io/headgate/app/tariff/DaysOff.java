package io.headgate.app.tariff;

import io.headgate.app.input.Node;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.forecast.Holidays;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.temporal.TemporalAdjuster;
import java.time.temporal.TemporalAdjusters;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The holidays that a tariff bills as Sundays. */
record DaysOff(List<Predicate<LocalDate>> rules) {
    static final DaysOff NONE = new DaysOff(List.of());

    private static final List<String> RANKS = List.of("last", "first", "second", "third", "fourth");
    private static final Pattern RANKED = Pattern.compile("(" + String.join("|", RANKS) + ") (\\w+) (?:of|in) (\\w+)");
    private static final String OBSERVED = " observed";

    static DaysOff read(Node list) {
        return new DaysOff(list.items().stream().map(DaysOff::rule).toList());
    }

    private static Predicate<LocalDate> rule(Node node) {
        String text = node.text().toLowerCase(Locale.ROOT);
        Matcher ranked = RANKED.matcher(text);
        if (ranked.matches()) {
            int rank = RANKS.indexOf(ranked.group(1));
            TemporalAdjuster inMonth =
                    TemporalAdjusters.dayOfWeekInMonth(rank == 0 ? -1 : rank, TimesReader.day(node, ranked.group(2)));
            Month month = TimesReader.month(node, ranked.group(3));
            return date -> date.getMonth() == month && date.with(inMonth).equals(date);
        }
        Holidays day;
        try {
            day = Holidays.parse(List.of(text.replace(OBSERVED, "")));
        } catch (InvalidModelException e) {
            throw node.fault(
                    Wording.quote(node.text()) + " is not a holiday.",
                    "Write it like 12-25, 07-04 observed, 2026-05-04, easter+1 or last monday of may.");
        }
        return text.endsWith(OBSERVED)
                ? date -> day.includes(date)
                        || (date.getDayOfWeek() == DayOfWeek.FRIDAY && day.includes(date.plusDays(1)))
                        || (date.getDayOfWeek() == DayOfWeek.MONDAY && day.includes(date.minusDays(1)))
                : day::includes;
    }

    DayOfWeek countsAs(LocalDate date) {
        for (Predicate<LocalDate> rule : rules) {
            if (rule.test(date)) {
                return DayOfWeek.SUNDAY;
            }
        }
        return date.getDayOfWeek();
    }
}
