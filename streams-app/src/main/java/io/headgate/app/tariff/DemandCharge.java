package io.headgate.app.tariff;

import io.headgate.app.input.Node;
import java.time.LocalDate;
import java.time.Month;
import java.time.YearMonth;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A charge on the greatest mean power of any window that starts within some times.
 *
 * @param daily whether each day's peak is charged, and not each period's
 * @param minKilowatts the least power that is billed
 */
record DemandCharge(
        String name,
        Times times,
        Prices prices,
        int windowMinutes,
        boolean daily,
        double minKilowatts,
        Optional<Ratchet> ratchet) {
    static final int USUAL_WINDOW_MINUTES = 15;

    /** A period is billed on at least a share of the highest peak of these months, among so many periods before it. */
    record Ratchet(double share, Set<Month> months, int lookBack) {
        static final int USUAL_LOOK_BACK = 11;
        static final int LONGEST_LOOK_BACK = 60;

        /** The months whose peaks bear on one. */
        Stream<YearMonth> before(YearMonth month) {
            return IntStream.rangeClosed(1, lookBack)
                    .mapToObj(month::minusMonths)
                    .filter(earlier -> months.contains(earlier.getMonth()));
        }
    }

    /** One that only notes the peak of all hours. */
    static DemandCharge free(int windowMinutes) {
        return new DemandCharge(
                "", Times.ALWAYS, Prices.allYear(Tiers.FREE), windowMinutes, false, 0, Optional.empty());
    }

    static int windowMinutes(Node node) {
        int minutes = node.integer(5, 60);
        if (60 % minutes != 0) {
            throw node.fault(
                    "a demand window of " + minutes + " minutes does not divide the hour.",
                    "Use 5, 10, 15, 20, 30 or 60.");
        }
        return minutes;
    }

    /** The least power that a period is billed on, given the peaks of others. */
    double floor(YearMonth month, ToDoubleFunction<YearMonth> peaks) {
        return Math.max(
                minKilowatts,
                ratchet.map(rule -> rule.share()
                                * rule.before(month).mapToDouble(peaks).max().orElse(0))
                        .orElse(0.0));
    }

    Tiers on(LocalDate date) {
        return times.isInSeason(date) ? prices.on(date) : Tiers.FREE;
    }

    /** Where the season changes within a period, each price counts for its share of the days. */
    Tiers in(BillingPeriod period) {
        List<Tiers> byDay =
                period.first().datesUntil(period.next()).map(this::on).toList();
        if (byDay.stream().allMatch(byDay.get(0)::equals)) {
            return byDay.get(0);
        }
        return new Tiers(byDay.stream()
                .flatMap(day -> day.tiers().stream())
                .map(Tiers.Tier::from)
                .distinct()
                .sorted()
                .map(from -> new Tiers.Tier(
                        from,
                        byDay.stream().mapToDouble(day -> day.priceAt(from)).sum() / byDay.size()))
                .toList());
    }
}
