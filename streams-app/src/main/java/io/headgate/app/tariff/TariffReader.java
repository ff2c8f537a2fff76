package io.headgate.app.tariff;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Attachments;
import io.headgate.app.input.Node;
import io.headgate.solvers.Wording;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a tariff as a site file has it: prices by time of day, a list of charges, or the name of a file. */
public final class TariffReader {
    private static final List<String> KEYS = List.of(
            "market",
            "exportAtMarket",
            "billingDay",
            "seasons",
            "holidays",
            "energy",
            "surcharges",
            "export",
            "demand",
            "fixed",
            "minimum");
    private static final Pattern TIME = Pattern.compile("([01]?\\d|2[0-3]):([0-5]\\d)(:00)?");

    private TariffReader() {}

    public static Tariff read(Node node, ZoneId zone, Attachments files) {
        if (node.entries().entrySet().stream()
                .noneMatch(entry -> KEYS.contains(entry.getKey())
                        || Character.isLetter(
                                entry.getKey().isEmpty() ? '0' : entry.getKey().charAt(0)))) {
            return byTimeOfDay(node, zone);
        }
        node.allow(KEYS);
        Rates rates = new RatesReader(TimesReader.read(node.section("seasons"))).read(node);
        Tariff.MarketUse market = marketUse(node);
        if (market == Tariff.MarketUse.NONE && rates.energy().isEmpty()) {
            throw node.fault(
                    "the tariff has no price for a kWh.",
                    "Give one under energy, even if it is 0, or set market: true.");
        }
        Set<String> names = new HashSet<>();
        for (DemandCharge charge : rates.demand()) {
            if (!names.add(charge.name())) {
                throw node.get("demand")
                        .fault(
                                "two demand charges are named " + Wording.quote(charge.name()) + ".",
                                "Rename one. If they are one charge on one peak, list its hours under times.");
            }
        }
        return new Tariff(
                new TariffCalendar(zone, DaysOff.read(node.section("holidays")), node.integer("billingDay", 1, 1, 31)),
                rates,
                market,
                Optional.empty(),
                List.of());
    }

    private static Tariff.MarketUse marketUse(Node node) {
        boolean both = node.flag("exportAtMarket", false);
        if (node.flag("market", false)) {
            return both ? Tariff.MarketUse.ADDS_BOTH_WAYS : Tariff.MarketUse.ADDS;
        }
        if (both) {
            throw node.get("exportAtMarket")
                    .fault("exportAtMarket has no effect without a market.", "Set market: true, or leave it out.");
        }
        return Tariff.MarketUse.NONE;
    }

    /** Each price holds until the next, and the last runs on past midnight. */
    private static Tariff byTimeOfDay(Node node, ZoneId zone) {
        NavigableMap<Integer, Double> prices = new TreeMap<>();
        node.entries().forEach((key, price) -> {
            Matcher time = TIME.matcher(key);
            if (!time.matches()) {
                throw price.fault(Wording.quote(key) + " is not a time of day.", "Write it like \"07:30\".");
            }
            prices.put(
                    60 * Integer.parseInt(time.group(1)) + Integer.parseInt(time.group(2)),
                    price.number(-RatesReader.DEAREST, RatesReader.DEAREST));
        });
        if (prices.isEmpty()) {
            throw node.fault("the tariff has no prices.", "Give at least one, such as \"00:00\": 0.12.");
        }
        List<EnergyRate> rates = new ArrayList<>();
        prices.forEach((from, price) -> {
            BitSet minutes = Season.cyclic(
                    from, requireNonNullElse(prices.higherKey(from), prices.firstKey()), Times.DAY_MINUTES);
            rates.add(new EnergyRate(
                    new Times(List.of(new Times.Part(Season.ALL_YEAR, Times.EVERY_DAY, minutes))),
                    Tiers.flat(price),
                    false));
        });
        return Tariff.ofPrices(zone, rates);
    }
}
