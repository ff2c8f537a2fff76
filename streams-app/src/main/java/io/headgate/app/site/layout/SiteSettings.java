package io.headgate.app.site.layout;

import io.headgate.app.input.Attachments;
import io.headgate.app.input.Node;
import io.headgate.app.tariff.Tariff;
import io.headgate.app.tariff.TariffReader;
import io.headgate.schemas.Mode;
import io.headgate.solvers.Wording;
import io.headgate.solvers.forecast.Holidays;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The part of a site file that is the same for every kind.
 *
 * @param currency an ISO code, or empty if the file names none
 * @param grace how long a cycle waits for its inputs
 * @param deadline how long a solve may take, on the wall clock
 * @param staleAfter the age at which a reading no longer stands for the present
 * @param bridge the age up to which a prediction may stand in for it
 * @param stuckAfter how long a value must be frozen before it is doubted
 * @param expectsSink whether an automatic site is amiss if no sink reports to it
 * @param tariffs those that the file describes
 * @param forecasts whether the built-in forecaster stands in where no feed covers a metered demand
 */
public record SiteSettings(
        String id,
        String kind,
        Mode mode,
        ZoneId zone,
        String currency,
        Duration cycle,
        Duration grace,
        Duration deadline,
        Duration staleAfter,
        Duration bridge,
        Duration stuckAfter,
        Duration futureTolerance,
        boolean expectsSink,
        Map<String, Tariff> tariffs,
        boolean forecasts,
        Holidays holidays,
        WeatherTags weather) {

    /** The keys that this record reads, followed by a kind's own. */
    public static List<String> keysAnd(String... own) {
        return Stream.concat(
                        Stream.of("id", "kind", "mode", "timeZone", "currency", "operation", "tariffs", "forecaster"),
                        Stream.of(own))
                .toList();
    }

    /** For a kind that takes from a tariff only the price of a kWh. */
    public static SiteSettings read(Node site, Duration cycle) {
        String remedy = "Only a network site keeps a bill. Write the prices of a kWh alone.";
        SiteSettings settings = readWithBills(site, cycle, place -> {
            throw place.fault("this kind of site reads no tariff file.", remedy);
        });
        settings.tariffs().forEach((name, tariff) -> {
            if (!tariff.chargesBeyondPrice().isEmpty()) {
                throw site.get("tariffs")
                        .get(name)
                        .fault(
                                "the tariff " + Wording.quote(name) + " has "
                                        + String.join(" and ", tariff.chargesBeyondPrice()) + ".",
                                remedy);
            }
        });
        return settings;
    }

    public static SiteSettings readWithBills(Node site, Duration cycle, Attachments files) {
        Node operation = site.section("operation")
                .allow(
                        "graceSeconds",
                        "deadlineSeconds",
                        "staleAfterMinutes",
                        "bridgeMinutes",
                        "stuckAfterMinutes",
                        "futureToleranceSeconds",
                        "expectSink");
        int cycleSeconds = (int) cycle.toSeconds();
        int grace = operation.integer("graceSeconds", Math.min(60, cycleSeconds / 4), 1, cycleSeconds);
        int deadline = operation.integer("deadlineSeconds", Math.min(120, cycleSeconds / 2), 1, cycleSeconds);
        if (grace + deadline > cycleSeconds) {
            throw operation.fault(
                    "graceSeconds and deadlineSeconds add up to more than the cycle of " + cycleSeconds + " s.",
                    "Shorten one of them.");
        }
        int week = 7 * 24 * 60;
        int stale = operation.integer("staleAfterMinutes", 30, 1, week);
        Map<String, Tariff> tariffs = new TreeMap<>();
        ZoneId zone = site.find("timeZone").map(SiteSettings::zone).orElse(ZoneOffset.UTC);
        site.section("tariffs")
                .entries()
                .forEach((name, prices) -> tariffs.put(name, TariffReader.read(prices, zone, files)));
        Node forecaster = site.section("forecaster").allow("enabled", "holidays", "temperature", "rain");
        return new SiteSettings(
                site.get("id").id(),
                site.get("kind").text().toLowerCase(Locale.ROOT),
                site.choice("mode", Mode.ADVISORY),
                zone,
                site.find("currency").map(SiteSettings::currency).orElse(""),
                cycle,
                Duration.ofSeconds(grace),
                Duration.ofSeconds(deadline),
                Duration.ofMinutes(stale),
                Duration.ofMinutes(operation.integer("bridgeMinutes", Math.max(stale, 150), stale, week)),
                Duration.ofMinutes(operation.integer("stuckAfterMinutes", 120, 1, week)),
                Duration.ofSeconds(operation.integer("futureToleranceSeconds", 120, 0, 3600)),
                operation.flag("expectSink", true),
                tariffs,
                forecaster.flag("enabled", true),
                forecaster.build(() -> Holidays.parse(forecaster.section("holidays").items().stream()
                        .map(Node::text)
                        .toList())),
                WeatherTags.read(forecaster));
    }

    public static ZoneId zone(Node node) {
        try {
            return ZoneId.of(node.text());
        } catch (DateTimeException e) {
            throw node.fault(
                    "there is no time zone " + Wording.quote(node.text()) + ".",
                    Wording.suggest(node.text(), new TreeSet<>(ZoneId.getAvailableZoneIds())));
        }
    }

    private static String currency(Node node) {
        if (!node.text().matches("[A-Za-z]{3}")) {
            throw node.fault(
                    "currency is " + Wording.quote(node.text()) + ".", "Use a three-letter code, such as EUR.");
        }
        return node.text().toUpperCase(Locale.ROOT);
    }

    /** One that the file does not describe has the prices of its feed. */
    public Tariff tariff(String name) {
        return Optional.ofNullable(tariffs.get(name)).orElseGet(() -> Tariff.fed(zone));
    }

    /** Cycles are counted from midnight of the zone's standard time, so they keep their length when the clocks change. */
    public Instant cycleStart(Instant time) {
        return startOf(time, cycle);
    }

    /** The start of the step that holds this time, for steps of any length that are counted as cycles are. */
    public Instant startOf(Instant time, Duration step) {
        long offset = zone.getRules().getStandardOffset(time).getTotalSeconds();
        long local = time.getEpochSecond() + offset;
        return Instant.ofEpochSecond(local - Math.floorMod(local, step.toSeconds()) - offset);
    }

    /** A set-point lasts until the next cycle has had all the time that it is allowed. */
    public Instant validUntil(Instant cycleStart) {
        return cycleStart.plus(cycle).plus(grace).plus(deadline);
    }

    /** For a unit's label. */
    public String currencyUnit() {
        return currency.isEmpty() ? "currency" : currency;
    }

    /** For the end of a summary. */
    public String modeInWords() {
        return mode.name().toLowerCase(Locale.ROOT) + " mode.";
    }

    public int cycleMinutes() {
        return (int) cycle.toMinutes();
    }
}
