package io.headgate.app.network;

import io.headgate.app.input.Node;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.stream.LongStream;

/** A demand's usual flow for each local hour of a day, or of a week from Monday. */
record Profile(double[] flows, ZoneId zone) {
    static Profile read(Node node, ZoneId zone) {
        double[] flows = node.numbers();
        return new Profile(flows.length == 24 ? flows : node.numbers(7 * 24, "hour of a week, or 24 for a day"), zone);
    }

    double mean(Instant from, Instant to) {
        long quarters = Math.max(1, Duration.between(from, to).toMinutes() / 15);
        return LongStream.range(0, Math.min(quarters, 7 * 96))
                .mapToDouble(quarter -> flows[hourOfWeek(from.plusSeconds(900 * quarter), zone) % flows.length])
                .average()
                .orElseThrow();
    }

    /** From 0, for the first local hour of Monday. */
    static int hourOfWeek(Instant time, ZoneId zone) {
        LocalDateTime local = LocalDateTime.ofInstant(time, zone);
        return 24 * (local.getDayOfWeek().getValue() - 1) + local.getHour();
    }
}
