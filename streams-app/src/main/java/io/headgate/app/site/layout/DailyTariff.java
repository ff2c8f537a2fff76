package io.headgate.app.site.layout;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Node;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Prices for a kWh by local time of day. Each holds until the next, and the last runs on past midnight. */
public record DailyTariff(NavigableMap<LocalTime, Double> prices, ZoneId zone) {
    private static final Pattern TIME = Pattern.compile("([01]?\\d|2[0-3]):([0-5]\\d)(:00)?");

    public static DailyTariff read(Node node, ZoneId zone) {
        NavigableMap<LocalTime, Double> prices = new TreeMap<>();
        node.entries().forEach((key, price) -> {
            Matcher time = TIME.matcher(key);
            if (!time.matches()) {
                throw price.fault(Wording.quote(key) + " is not a time of day.", "Write it like \"07:30\".");
            }
            prices.put(
                    LocalTime.of(Integer.parseInt(time.group(1)), Integer.parseInt(time.group(2))),
                    price.number(-1e9, 1e9));
        });
        if (prices.isEmpty()) {
            throw node.fault("the tariff has no prices.", "Give at least one, such as \"00:00\": 0.12.");
        }
        return new DailyTariff(prices, zone);
    }

    /** Taken minute by minute, which makes days of 23 and 25 hours come out right. */
    public double mean(Instant from, Instant to) {
        long minutes = Math.max(1, Duration.between(from, to).toMinutes());
        double sum = 0;
        for (long minute = 0; minute < minutes; minute++) {
            LocalTime local = LocalTime.ofInstant(from.plusSeconds(60 * minute), zone);
            sum += requireNonNullElse(prices.floorEntry(local), prices.lastEntry())
                    .getValue();
        }
        return sum / minutes;
    }
}
