package io.headgate.connectors;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the times in devices' JSON. {@code zone} is for those that have no offset, which are otherwise not read. */
record PayloadTimes(@Nullable ZoneId zone) {
    /** Nine digits keep a date such as 20260301 from passing for seconds. */
    private static final Pattern EPOCH = Pattern.compile("\\d{9,19}(\\.\\d{1,9})?");

    private static final Pattern OFFSET_WITHOUT_COLON = Pattern.compile("(T[\\d:.]+) ?([+-]\\d\\d):?(\\d\\d)$");

    Optional<Instant> read(JsonNode stamp, Instant now) {
        if (stamp.isNumber() || EPOCH.matcher(stamp.asText()).matches()) {
            return Optional.of(sinceEpoch(stamp.asDouble()));
        }
        if (stamp.asText().isEmpty()) {
            return Optional.empty();
        }
        String text = OFFSET_WITHOUT_COLON
                .matcher(stamp.asText().replaceFirst("^(\\S{10}) ", "$1T"))
                .replaceFirst("$1$2:$3");
        try {
            return Optional.of(
                    Instant.ofEpochMilli(OffsetDateTime.parse(text).toInstant().toEpochMilli()));
        } catch (DateTimeException | ArithmeticException e) {
            return local(text, now);
        }
    }

    /** The size tells seconds, milliseconds, microseconds and nanoseconds apart, for any date from 1973 to 5138. */
    private static Instant sinceEpoch(double count) {
        double millis = count < 1e11 ? count * 1e3 : count < 1e14 ? count : count < 1e17 ? count / 1e3 : count / 1e6;
        return Instant.ofEpochMilli(Math.round(millis));
    }

    /** In the hour that autumn repeats, the nearer of the two moments is meant. */
    private Optional<Instant> local(String text, Instant now) {
        if (zone == null) {
            return Optional.empty();
        }
        try {
            LocalDateTime local = LocalDateTime.parse(text);
            return zone.getRules().getValidOffsets(local).stream()
                    .map(offset -> Instant.ofEpochMilli(local.toInstant(offset).toEpochMilli()))
                    .min(Comparator.comparing(
                            time -> Duration.between(time, now).abs()));
        } catch (DateTimeException | ArithmeticException e) {
            return Optional.empty();
        }
    }
}
