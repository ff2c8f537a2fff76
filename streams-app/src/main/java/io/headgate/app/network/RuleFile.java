package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.history.Times;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.stored.Restriction;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.MonthDay;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The operating rules of a network's site file.
 *
 * @param turnovers by tank, or by part of one: the least swing of a day, in m³
 * @param scheduled the outages and the requests to stay under a power
 */
record RuleFile(
        RuleAssets assets,
        List<SourceLimit> sources,
        List<BarredHours> barredHours,
        Map<String, Double> turnovers,
        List<Restriction> scheduled) {
    static final double GREATEST_KILOWATTS = 1e7;
    private static final int MOST_ENTRIES = 200;
    private static final double GREATEST_VOLUME = 1e13;

    /** In m³. A limit that is not given is infinite. */
    record SourceLimit(String id, double perDay, double perYear, MonthDay yearStarts, Optional<Taken> taken) {
        /** The first day of the licence year that holds this day. */
        LocalDate yearOf(LocalDate day) {
            LocalDate start = yearStarts.atYear(day.getYear());
            return start.isAfter(day) ? start.minusYears(1) : start;
        }
    }

    /** What a source had given in a licence year when a day of that year began. */
    record Taken(double volume, LocalDate before) {}

    static RuleFile read(Node rules, ZoneId zone, RuleAssets assets) {
        rules.allow("sources", "barredHours", "turnover", "outages", "powerLimits");
        Map<String, SourceLimit> sources = new LinkedHashMap<>();
        for (Node entry : entries(rules, "sources", "id", "perDay", "perYear", "yearStarts", "taken")) {
            SourceLimit limit = source(entry, checked(entry.get("id"), assets::toSource));
            putOnce(sources, limit.id(), limit, entry);
        }
        Map<String, Double> turnovers = new LinkedHashMap<>();
        for (Node entry : entries(rules, "turnover", "tank", "volume", "percent")) {
            List<Sensor> gauges = assets.gauges(checked(entry.get("tank"), assets::toTank));
            gauges.forEach(gauge -> putOnce(
                    turnovers, RuleAssets.idOf(gauge), turnover(entry, gauge, gauges.size(), assets.tanks()), entry));
        }
        List<Restriction> scheduled = new ArrayList<>();
        for (Node entry : entries(rules, "outages", "asset", "from", "until")) {
            scheduled.add(restriction(entry, checked(entry.get("asset"), assets::toOutage), null, zone));
        }
        for (Node entry : entries(rules, "powerLimits", "kilowatts", "meter", "from", "until")) {
            String meter = entry.id("meter", "");
            refuse(entry, assets.toPowerLimit(meter));
            scheduled.add(restriction(entry, meter, entry.get("kilowatts").number(0, GREATEST_KILOWATTS), zone));
        }
        return new RuleFile(
                assets,
                List.copyOf(sources.values()),
                entries(rules, "barredHours", "link", "season", "days", "hours").stream()
                        .map(entry -> BarredHours.read(checked(entry.get("link"), assets::toStopping), entry))
                        .toList(),
                Collections.unmodifiableMap(turnovers),
                List.copyOf(scheduled));
    }

    private static List<Node> entries(Node rules, String key, String... keys) {
        List<Node> entries = rules.section(key).items();
        if (entries.size() > MOST_ENTRIES) {
            throw rules.get(key)
                    .fault(key + " has " + entries.size() + " entries.", "List at most " + MOST_ENTRIES + ".");
        }
        entries.forEach(entry -> entry.allow(keys));
        return entries;
    }

    private static <T> void putOnce(Map<String, T> rules, String id, T rule, Node entry) {
        if (rules.put(id, rule) != null) {
            throw entry.fault(quote(id) + " has this rule twice.", "Keep one.");
        }
    }

    private static String checked(Node id, Function<String, Optional<RuleAssets.Objection>> check) {
        refuse(id, check.apply(id.id()));
        return id.id();
    }

    private static void refuse(Node place, Optional<RuleAssets.Objection> objection) {
        if (objection.isPresent()) {
            throw place.fault(objection.get().cause(), objection.get().remedy());
        }
    }

    private static SourceLimit source(Node entry, String id) {
        if (entry.find("perYear").isEmpty()
                && Stream.of("yearStarts", "taken")
                        .anyMatch(key -> entry.find(key).isPresent())) {
            throw entry.fault("yearStarts and taken have no effect without perYear.", "Add it, or leave them out.");
        }
        if (entry.find("perYear").isEmpty() && entry.find("perDay").isEmpty()) {
            throw entry.fault(quote(id) + " is given no limit.", "Give perDay, perYear or both, in m3.");
        }
        return new SourceLimit(
                id,
                entry.number("perDay", Double.POSITIVE_INFINITY, 0, GREATEST_VOLUME),
                entry.number("perYear", Double.POSITIVE_INFINITY, 0, GREATEST_VOLUME),
                entry.find("yearStarts").map(RuleFile::dayOfYear).orElse(MonthDay.of(1, 1)),
                entry.find("taken")
                        .map(taken -> taken.allow("volume", "before"))
                        .map(taken ->
                                new Taken(taken.get("volume").number(0, GREATEST_VOLUME), date(taken.get("before")))));
    }

    /** It is read in a year that has no leap day, since every year must have it. */
    private static MonthDay dayOfYear(Node day) {
        try {
            return MonthDay.from(LocalDate.parse("2001-" + day.text()));
        } catch (DateTimeException e) {
            throw day.fault(
                    quote(day.text()) + " is not a day of every year.", "Write the month and the day, like 04-01.");
        }
    }

    private static LocalDate date(Node day) {
        try {
            return LocalDate.parse(day.text());
        } catch (DateTimeException e) {
            throw day.fault(quote(day.text()) + " is not a date.", "Write it like 2026-07-01.");
        }
    }

    /** A percentage is of the greatest volume, as in a reading. For a tank with parts, it holds for each part. */
    private static double turnover(Node entry, Sensor gauge, int parts, Map<String, TankAsset> tanks) {
        if (entry.find("volume").isPresent() == entry.find("percent").isPresent()) {
            throw entry.fault("a turnover needs one amount.", "Give either volume, in m3, or percent.");
        }
        if (parts > 1 && entry.find("volume").isPresent()) {
            throw entry.fault(
                    "the parts of " + quote(entry.get("tank").id()) + " turn over one by one.",
                    "Give a percent, or a volume for each part.");
        }
        String id = RuleAssets.idOf(gauge);
        double full = gauge.conversion().apply(100, "%");
        double range = tanks.containsKey(id) ? requireNonNull(tanks.get(id)).range() : full;
        double volume = entry.number("volume", full * entry.number("percent", 0, 0, 100) / 100, 0, GREATEST_VOLUME);
        if (volume > range) {
            throw entry.fault(
                    quote(id) + " cannot turn over " + number(volume) + " m3, since its limits are " + number(range)
                            + " m3 apart.",
                    "Ask for less.");
        }
        return volume;
    }

    private static Restriction restriction(Node entry, String asset, @Nullable Double kilowatts, ZoneId zone) {
        Instant from = time(entry.get("from"), zone);
        Instant until = time(entry.get("until"), zone);
        if (!until.isAfter(from)) {
            throw entry.fault(
                    "until is not after from.", "A date alone means the start of that day, so give the next.");
        }
        return new Restriction("", asset, kilowatts, from, until, "");
    }

    private static Instant time(Node time, ZoneId zone) {
        String text = time.text();
        try {
            return Times.ofOption("", text, zone);
        } catch (BadInputException e) {
            throw time.fault(
                    quote(text) + " is not a time.", "Write it like 2026-03-01T14:00, in the site's time zone.");
        }
    }
}
