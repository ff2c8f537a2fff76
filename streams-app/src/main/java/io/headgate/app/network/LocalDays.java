package io.headgate.app.network;

import io.headgate.app.site.layout.TimeSpan;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;

/** A site's days, which have 23 or 25 hours when its clocks change. */
record LocalDays(ZoneId zone) {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT);

    LocalDate of(Instant time) {
        return LocalDate.ofInstant(time, zone);
    }

    Instant start(LocalDate day) {
        return day.atStartOfDay(zone).toInstant();
    }

    TimeSpan span(LocalDate day) {
        return new TimeSpan(start(day), start(day.plusDays(1)));
    }

    /** The days that have a part of this time. */
    List<LocalDate> touching(TimeSpan time) {
        return time.hours() == 0
                ? List.of()
                : of(time.from())
                        .datesUntil(of(time.until().minusMillis(1)).plusDays(1))
                        .toList();
    }

    /** For a message. */
    String words(Instant time) {
        return TIME.format(time.atZone(zone));
    }

    String words(TimeSpan time) {
        return "from " + words(time.from()) + " until " + words(time.until());
    }
}
