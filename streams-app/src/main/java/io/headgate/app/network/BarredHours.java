package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Node;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.tariff.ClockTimes;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The times by the local clock at which a link may not run.
 *
 * @param words as the site file has them
 */
record BarredHours(String link, ClockTimes times, String words) {
    static BarredHours read(String link, Node entry) {
        List<String> words = ClockTimes.KEYS.stream()
                .flatMap(key -> entry.find(key).stream())
                .flatMap(given -> given.isList() ? given.items().stream() : Stream.of(given))
                .map(Node::text)
                .toList();
        if (words.isEmpty()) {
            throw entry.fault("it does not say when " + quote(link) + " is barred.", "Give hours, days or a season.");
        }
        return new BarredHours(link, new ClockTimes(entry), String.join(", ", words));
    }

    /** The barred stretches of this time, in whole minutes. */
    List<TimeSpan> within(TimeSpan time, ZoneId zone) {
        List<TimeSpan> stretches = new ArrayList<>();
        Instant minute = time.from().truncatedTo(ChronoUnit.MINUTES);
        while (minute.isBefore(time.until())) {
            Instant from = minute;
            while (minute.isBefore(time.until()) && times.includes(LocalDateTime.ofInstant(minute, zone))) {
                minute = minute.plusSeconds(60);
            }
            if (minute.isAfter(from)) {
                stretches.add(new TimeSpan(from, minute));
            }
            minute = minute.plusSeconds(60);
        }
        return stretches;
    }
}
