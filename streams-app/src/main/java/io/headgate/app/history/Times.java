package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a column's text into instants. What the file leaves open is settled by its other rows, or asked. */
public final class Times {
    private static final Pattern EPOCH = Pattern.compile("(1[0-8]\\d{8})(?:(\\d{3})(?:\\d{3}){0,2}|\\.(\\d{1,9}))?");
    private static final Pattern SPREADSHEET_DAYS = Pattern.compile("[3-6]\\d{4}([.,]\\d{1,15})?");
    private static final Pattern OFFSET_OR_END = Pattern.compile(".*[ T]\\d\\d?:\\d\\d-\\d\\d:\\d\\d");

    /** A time of day on a date, and its zone if the row states one. */
    record Local(LocalDateTime time, @Nullable ZoneId zone) {}

    private final IntSummaryStatistics written = new IntSummaryStatistics();
    private final FileOptions options;
    private final Supplier<Optional<ZoneId>> statedZone;
    private final Consumer<Predicate<String>> column;
    private @Nullable ZoneId zone;
    private FileOptions.@Nullable DateOrder order;
    private boolean newestFirst;

    /**
     * @param statedZone asked only if a time has no zone of its own
     * @param column gives each of the column's cells to a predicate, until that returns false
     */
    Times(
            FileOptions options,
            String header,
            Supplier<Optional<ZoneId>> statedZone,
            Consumer<Predicate<String>> column) {
        this.options = options;
        this.statedZone = statedZone;
        this.column = column;
        order = options.dateOrder() != null
                ? options.dateOrder()
                : Stream.of(FileOptions.DateOrder.values())
                        .filter(one -> header.toUpperCase(Locale.ROOT)
                                .matches(".*\\b"
                                        + String.join("+[-/.]", one.name().split("")) + "+\\b.*"))
                        .findFirst()
                        .orElse(null);
    }

    /** A time on the command line, with the year first. */
    public static Instant ofOption(String option, String text, ZoneId zone) {
        return Stamp.parse(text)
                .filter(stamp -> stamp.orders().size() == 1)
                .flatMap(stamp -> stamp.in(stamp.orders().iterator().next())
                        .map(local -> local.atZone(stamp.zone(local, zone).orElse(zone))
                                .toInstant()))
                .orElseThrow(() -> new BadInputException(
                        option, quote(text) + " is not a time.", "Write it like 2026-03-01 or 2026-03-01T14:00."));
    }

    /** Seconds or their parts since 1970, or a spreadsheet's count of days. Only a column named as a time may hold these. */
    static boolean isCount(String text) {
        return isEpoch(text) || SPREADSHEET_DAYS.matcher(text).matches();
    }

    static boolean isEpoch(String text) {
        return EPOCH.matcher(text).matches();
    }

    /** A time that stands alone, and not in a series. */
    Instant read(String place, String text) {
        return instant(place, text, local(place, text), Duration.ZERO, null);
    }

    private static Local inUtc(Instant time) {
        return new Local(LocalDateTime.ofInstant(time, ZoneOffset.UTC), ZoneOffset.UTC);
    }

    Local local(String place, String text) {
        Instant start = options.start();
        if (start != null) {
            if (!text.matches("\\d{1,7}([.,]\\d{1,15})?")) {
                throw new CellFault(
                        quote(text) + " is not a number of hours.", "Leave out --start if the file has dates.");
            }
            return inUtc(start.plusSeconds(Math.round(3_600 * Double.parseDouble(text.replace(',', '.')))));
        }
        Matcher epoch = EPOCH.matcher(text);
        if (epoch.matches()) {
            String fraction = requireNonNullElse(epoch.group(2), requireNonNullElse(epoch.group(3), "")) + "000";
            return inUtc(Instant.ofEpochMilli(Long.parseLong(epoch.group(1) + fraction.substring(0, 3))));
        }
        if (SPREADSHEET_DAYS.matcher(text).matches()) {
            return new Local(
                    LocalDateTime.of(1899, 12, 30, 0, 0)
                            .plusSeconds(Math.round(86_400 * Double.parseDouble(text.replace(',', '.')))),
                    null);
        }
        Stamp stamp = Stamp.parse(text)
                .orElseThrow(() -> new CellFault(quote(text) + " is not a time.", "Write it like 2026-03-01 14:00."));
        FileOptions.DateOrder used =
                stamp.orders().size() == 1 ? stamp.orders().iterator().next() : order(place, text);
        if (used == options.dateOrder()) {
            options.use().mark("--date-order");
        }
        LocalDateTime local = stamp.in(used)
                .orElseThrow(() -> new CellFault(
                        quote(text) + " is not a real date in the order " + name(used) + ".",
                        "Check it, or give --date-order."));
        if (stamp.offset() != null && OFFSET_OR_END.matcher(text).matches()) {
            written.accept(stamp.offset().getTotalSeconds());
            if (written.getMax() - written.getMin() > 2 * 3_600) {
                throw new BadInputException(
                        place,
                        "in " + quote(text) + ", what follows the time changes too much to be an offset from UTC.",
                        "If it is the end of an interval, put a space on each side of the dash.");
            }
        }
        return withZoneOf(stamp, place, local);
    }

    Local withZoneOf(Stamp stamp, String place, LocalDateTime local) {
        Optional<ZoneId> own = stamp.zone(local, options.zone());
        if (own.isEmpty() && !stamp.zoneName().isEmpty()) {
            throw new BadInputException(
                    place,
                    quote(stamp.zoneName()) + " stands for several time zones.",
                    "Give the region that uses it with --zone, such as --zone Europe/Dublin.");
        }
        return new Local(local, own.orElse(null));
    }

    /** Reads ahead until only one order makes dates of the cells. The year is not first if that alone breaks their sequence. */
    private FileOptions.DateOrder order(String place, String text) {
        if (order == null) {
            Set<FileOptions.DateOrder> left = EnumSet.allOf(FileOptions.DateOrder.class);
            List<Stamp> last = new ArrayList<>();
            Map<FileOptions.DateOrder, Set<Integer>> directions = new EnumMap<>(FileOptions.DateOrder.class);
            column.accept(cell -> {
                Stamp.parse(cell)
                        .filter(stamp -> stamp.orders().size() > 1
                                && left.stream().anyMatch(one -> stamp.in(one).isPresent()))
                        .ifPresent(stamp -> {
                            left.removeIf(one -> stamp.in(one).isEmpty());
                            last.forEach(before -> left.forEach(one -> directions
                                    .computeIfAbsent(one, key -> new HashSet<>(Set.of(0)))
                                    .add(Integer.signum(stamp.in(one)
                                            .orElseThrow()
                                            .toLocalDate()
                                            .compareTo(
                                                    before.in(one).orElseThrow().toLocalDate())))));
                            last.clear();
                            last.add(stamp);
                        });
                return left.size() > 1;
            });
            Predicate<FileOptions.DateOrder> sorted =
                    one -> directions.getOrDefault(one, Set.of()).size() < 3;
            if (!sorted.test(FileOptions.DateOrder.YMD) && left.stream().anyMatch(sorted)) {
                left.remove(FileOptions.DateOrder.YMD);
            }
            if (left.size() > 1) {
                throw new BadInputException(
                        place,
                        "in " + quote(text) + ", is the day or the month first? No date in the file tells.",
                        "Say which with "
                                + left.stream()
                                        .map(one -> "--date-order " + name(one))
                                        .collect(Collectors.joining(" or "))
                                + ".");
            }
            order = left.iterator().next();
        }
        return order;
    }

    private static String name(FileOptions.DateOrder order) {
        return order.name().toLowerCase(Locale.ROOT);
    }

    /** The row's own zone, or else the file's, or else the user's. */
    ZoneId zoneOf(String place, String text, Local local) {
        ZoneId own = local.zone();
        if (own != null) {
            return own;
        }
        if (zone == null) {
            zone = statedZone
                    .get()
                    .or(() -> Optional.ofNullable(options.zone()))
                    .orElseThrow(() -> new BadInputException(
                            place,
                            quote(text) + " does not say its time zone.",
                            "Give it with --zone, such as --zone Europe/Rome or --zone UTC."));
        }
        return zone;
    }

    /**
     * The start of the interval of this {@code length} that ends at a time. An hour that the clocks repeat is told apart
     * by the series' {@code previous} start, in a file that runs either way.
     */
    Instant instant(String place, String text, Local local, Duration length, @Nullable Instant previous) {
        ZoneId used = zoneOf(place, text, local);
        LocalDateTime start = local.time().minus(length);
        List<Instant> meanings = new ArrayList<>();
        used.getRules().getValidOffsets(start).forEach(offset -> meanings.add(start.toInstant(offset)));
        if (!length.isZero() && length.toHours() <= 1) {
            // Where the clocks change, some write an interval's end by the old clock and some by the new.
            used.getRules().getValidOffsets(local.time()).forEach(offset -> meanings.add(start.toInstant(offset)));
        }
        if (meanings.isEmpty()) {
            throw new CellFault(
                    quote(text) + " does not exist in " + used + ", whose clocks skip it.",
                    "If the file ignores summer time, give a fixed offset such as --zone +01:00.");
        }
        Instant first = Collections.min(meanings);
        Instant last = Collections.max(meanings);
        if (previous == null || first.equals(last)) {
            newestFirst = previous != null && first.isBefore(previous);
            return first;
        }
        // The nearer of the two, unless the row before has taken it. Half-way between them, the file is taken to go on
        // as it came.
        long toFirst = Duration.between(previous, first).abs().toMillis();
        long toLast = Duration.between(previous, last).abs().toMillis();
        return toFirst == 0 || (toLast != 0 && (toLast == toFirst ? !newestFirst : toLast < toFirst)) ? last : first;
    }
}
