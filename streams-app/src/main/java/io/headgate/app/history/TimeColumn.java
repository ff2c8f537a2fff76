package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a file's times, row after row. */
final class TimeColumn {
    private static final Pattern ISO = Pattern.compile(
            "(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)(?:[T ]+(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)? ?(Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)?)?");

    private final @Nullable ZoneId zone;
    private final @Nullable Instant start;
    private Instant previous = Instant.MIN;

    /** With a {@code start}, the column counts hours from then. */
    TimeColumn(@Nullable ZoneId zone, @Nullable Instant start) {
        this.zone = zone;
        this.start = start;
    }

    /** {@code repeats} says whether the row may have the same time as the one before, as in a long file. */
    Instant read(String place, String text, boolean repeats) {
        previous = start == null ? dated(place, text, repeats) : counted(place, text, start);
        return previous;
    }

    private static Instant counted(String place, String text, Instant start) {
        if (!text.matches("\\d{1,7}(\\.\\d{1,12})?")) {
            throw new BadInputException(
                    place, quote(text) + " is not a number of hours.", "Leave out --start if the file has dates.");
        }
        return start.plusSeconds(Math.round(3_600 * Double.parseDouble(text)));
    }

    private Instant dated(String place, String text, boolean repeats) {
        Matcher parts = ISO.matcher(text);
        if (!parts.matches()) {
            throw new BadInputException(
                    place,
                    quote(text) + " is not a time with the year first.",
                    "Write it like 2026-03-01 14:00, or give --start if it counts hours.");
        }
        try {
            int[] fields = IntStream.rangeClosed(1, 6)
                    .map(group -> Integer.parseInt(requireNonNullElse(parts.group(group), "0")))
                    .toArray();
            int nanos = Integer.parseInt((requireNonNullElse(parts.group(7), "") + "000000000").substring(0, 9));
            LocalDateTime local =
                    LocalDateTime.of(fields[0], fields[1], fields[2], fields[3], fields[4], fields[5], nanos);
            String offset = parts.group(8);
            return offset == null
                    ? inZone(place, text, local, repeats)
                    : local.toInstant(ZoneOffset.of(offset.replace("UTC", "Z")));
        } catch (DateTimeException e) {
            throw new BadInputException(
                    place, quote(text) + " is not a real time.", "Check it: the order is year, month, day.");
        }
    }

    /** An hour that the clocks repeat is the earlier one until the file's order shows otherwise. */
    private Instant inZone(String place, String text, LocalDateTime local, boolean repeats) {
        if (zone == null) {
            throw new BadInputException(
                    place,
                    quote(text) + " does not say its time zone.",
                    "Give it with --zone, such as --zone Europe/Rome or --zone UTC.");
        }
        List<ZoneOffset> offsets = zone.getRules().getValidOffsets(local);
        if (offsets.isEmpty()) {
            throw new BadInputException(
                    place,
                    quote(text) + " does not exist in " + zone + ", whose clocks skip it.",
                    "If the file ignores summer time, give a fixed offset such as --zone +01:00.");
        }
        Instant first = local.toInstant(offsets.get(0));
        Instant last = local.toInstant(offsets.get(offsets.size() - 1));
        boolean passed = repeats ? first.isBefore(previous) : !first.isAfter(previous);
        return passed && !last.isBefore(previous) ? last : first;
    }
}
