package io.headgate.app.tariff;

import io.headgate.app.input.Node;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;

/** A season, days and hours by the local clock, written as a tariff writes them. It knows no holidays. */
public final class ClockTimes {
    public static final List<String> KEYS = List.of("season", "days", "hours");

    private final Times times;

    /** A key that the entry leaves out stands for all. */
    public ClockTimes(Node entry) {
        times = new TimesReader(Map.of()).times(entry);
    }

    public boolean includes(LocalDateTime time) {
        return times.includes(
                new Times.Slot(time.toLocalDate(), time.getDayOfWeek(), 60 * time.getHour() + time.getMinute()));
    }
}
