package io.headgate.app.tariff;

import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** A random tariff, and its bill summed minute by minute with none of the product's code. */
final class MinuteBill {
    private final ZoneId zone;
    private final int billingDay;
    private final int firstHour;
    private final int lastHour;
    private final int window;
    private final int tierKwh;
    private final Map<YearMonth, Double> used = new TreeMap<>();
    private final Map<OffsetDateTime, Double> windowKwh = new HashMap<>();
    private final Set<LocalDate> days = new HashSet<>();
    private double energy;

    MinuteBill(Random random, ZoneId zone) {
        this.zone = zone;
        billingDay = 1 + random.nextInt(28);
        firstHour = random.nextInt(12);
        lastHour = 13 + random.nextInt(11);
        window = List.of(5, 15, 30, 60).get(random.nextInt(4));
        tierKwh = 1_000 + random.nextInt(50_000);
    }

    String yaml() {
        return """
                billingDay: %1$d
                windowMinutes: %4$d
                seasons: {high: "10-10 to 03-20"}
                holidays: [02-29, 10-15]
                energy:
                  - {season: high, days: mon-fri, hours: "%2$d:10-%3$d:00", price: 0.3}
                  - {hours: "22:00-02:30", price: 0.05}
                  - {tiers: [{upTo: %5$d, price: 0.1}, {price: 0.17}]}
                surcharges: {days: sat, price: 0.01}
                export: 0.04
                demand:
                  - {name: all, tiers: [{upTo: 200, price: 9}, {price: 5}], ratchet: {percent: 95}}
                  - {name: peak, days: mon-fri, hours: "%2$d:00-%3$d:00", price: 20}
                  - {name: daily, per: day, days: weekends, price: 0.5}
                fixed: {month: 100, day: 2}
                """.formatted(billingDay, firstHour, lastHour, window, tierKwh);
    }

    private YearMonth period(OffsetDateTime time) {
        return YearMonth.from(time).minusMonths(time.getDayOfMonth() < billingDay ? 1 : 0);
    }

    private static int weekday(OffsetDateTime time) {
        return Set.of(229, 1015).contains(100 * time.getMonthValue() + time.getDayOfMonth())
                ? 7
                : time.getDayOfWeek().getValue();
    }

    void add(Instant from, int minutes, double kilowatts) {
        for (int i = 0; i < minutes; i++) {
            OffsetDateTime time = OffsetDateTime.ofInstant(from.plusSeconds(60L * i), zone);
            double kwh = Math.max(0, kilowatts / 60);
            double before = used.getOrDefault(period(time), 0.0);
            int minute = 60 * time.getHour() + time.getMinute();
            boolean high = 100 * time.getMonthValue() + time.getDayOfMonth() >= 1010
                    || 100 * time.getMonthValue() + time.getDayOfMonth() <= 320;
            if (high && weekday(time) <= 5 && minute >= 60 * firstHour + 10 && minute < 60 * lastHour) {
                energy += 0.3 * kwh;
            } else if (minute >= 22 * 60 || minute < 150) {
                energy += 0.05 * kwh;
            } else {
                double cheap = Math.max(0, Math.min(kwh, tierKwh - before));
                energy += 0.1 * cheap + 0.17 * (kwh - cheap);
            }
            energy += (weekday(time) == 6 ? 0.01 * kwh : 0) + 0.04 * Math.min(0, kilowatts / 60);
            used.put(period(time), before + kwh);
            windowKwh.merge(time.minusMinutes(minute % window), kwh, Double::sum);
            days.add(time.toLocalDate());
        }
    }

    double energy() {
        return energy;
    }

    private double peak(Predicate<OffsetDateTime> counts) {
        return windowKwh.entrySet().stream()
                .filter(one -> counts.test(one.getKey()))
                .mapToDouble(one -> one.getValue() * 60 / window)
                .max()
                .orElse(0);
    }

    double demand() {
        double cost = 0;
        for (YearMonth month : used.keySet()) {
            double billed = Math.max(
                    peak(time -> period(time).equals(month)),
                    0.95 * peak(time -> period(time).isBefore(month)));
            cost += 9 * Math.min(200, billed) + 5 * Math.max(0, billed - 200);
            cost += 20
                    * peak(time -> period(time).equals(month)
                            && weekday(time) <= 5
                            && time.getHour() >= firstHour
                            && time.getHour() < lastHour);
        }
        for (LocalDate day : days) {
            cost += 0.5 * peak(time -> time.toLocalDate().equals(day) && weekday(time) > 5);
        }
        return cost;
    }

    double fixed() {
        return 100.0 * used.size() + 2.0 * days.size();
    }
}
