package io.headgate.app.tariff;

import io.headgate.app.input.Node;
import io.headgate.solvers.Wording;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the charges that a tariff in YAML lists. */
record RatesReader(TimesReader times, int usualWindowMinutes) {
    static final int MOST_ENTRIES = 200;
    static final double DEAREST = 1e9;

    Rates read(Node tariff) {
        List<Node> demands = entries(tariff, "demand");
        Node minimum = tariff.section("minimum");
        Node fixed = tariff.section("fixed");
        return new Rates(
                Stream.concat(energy(tariff, "energy", false), energy(tariff, "surcharges", true))
                        .toList(),
                energy(tariff, "export", false).toList(),
                demands.stream().map(entry -> demand(entry, demands.size() > 1)).toList(),
                new Rates.Fees(monthly(fixed), daily(fixed), monthly(minimum), daily(minimum)));
    }

    private static double monthly(Node fee) {
        return fee.isScalar()
                ? fee.number(-DEAREST, DEAREST)
                : fee.allow("month", "day").number("month", 0, -DEAREST, DEAREST);
    }

    private static double daily(Node fee) {
        return fee.isScalar() ? 0 : fee.number("day", 0, -DEAREST, DEAREST);
    }

    private static List<Node> entries(Node tariff, String key) {
        List<Node> entries = tariff.find(key).map(TimesReader::each).orElse(List.of());
        if (entries.size() > MOST_ENTRIES) {
            throw tariff.get(key)
                    .fault(key + " has " + entries.size() + " entries.", "Use at most " + MOST_ENTRIES + ".");
        }
        return entries;
    }

    private static List<String> keys(String... own) {
        return Stream.of(List.of("name", "price"), TimesReader.KEYS, List.of(own))
                .flatMap(List::stream)
                .toList();
    }

    private Stream<EnergyRate> energy(Node tariff, String key, boolean adds) {
        List<EnergyRate> rates = new ArrayList<>();
        Coverage covered = new Coverage();
        for (Node entry : entries(tariff, key)) {
            if (!entry.isScalar()) {
                entry.allow(key.equals("export") ? keys() : keys("tiers", "tiersPerDay"));
            }
            Node details = entry.isScalar() ? entry.empty() : entry;
            Times when = times.times(details);
            if (!covered.add(when) && !adds) {
                throw entry.fault(
                        "this price never applies, since those above it cover all of its times.",
                        "Put it before them, or under surcharges if it comes on top.");
            }
            rates.add(new EnergyRate(when, prices(entry, when, -DEAREST), adds, details.flag("tiersPerDay", false)));
        }
        if (key.equals("energy") && !rates.isEmpty()) {
            covered.firstGap().ifPresent(gap -> {
                throw tariff.get(key)
                        .fault(
                                "a kWh has no price " + gap + ".",
                                "End the list with a price for all other times, like {price: 0.09}.");
            });
        }
        return rates.stream();
    }

    private DemandCharge demand(Node entry, boolean needsName) {
        Node details = entry.isScalar()
                ? entry.empty()
                : entry.allow(keys("tiers", "windowMinutes", "per", "minKilowatts", "ratchet"));
        boolean daily = details.find("per")
                .map(per -> per.choice(Map.of("month", false, "day", true)))
                .orElse(false);
        for (String key : List.of("ratchet", "minKilowatts")) {
            if (daily && details.find(key).isPresent()) {
                throw details.get(key).fault(key + " is not understood for a daily charge.", "Leave it out.");
            }
        }
        Times when = times.times(details);
        return new DemandCharge(
                needsName ? details.get("name").id() : details.id("name", "demand"),
                when,
                prices(entry, when, 0),
                details.find("windowMinutes").map(DemandCharge::windowMinutes).orElse(usualWindowMinutes),
                daily,
                details.number("minKilowatts", 0, 0, 1e7),
                details.find("ratchet").map(this::ratchet));
    }

    private DemandCharge.Ratchet ratchet(Node node) {
        node.allow("percent", "months", "lookBackMonths");
        Season months = node.find("months").map(times::season).orElse(Season.ALL_YEAR);
        return new DemandCharge.Ratchet(
                node.get("percent").number(1, 100) / 100,
                months.days().stream()
                        .mapToObj(day -> Season.day(day).getMonth())
                        .collect(Collectors.toUnmodifiableSet()),
                node.integer(
                        "lookBackMonths",
                        DemandCharge.Ratchet.USUAL_LOOK_BACK,
                        1,
                        DemandCharge.Ratchet.LONGEST_LOOK_BACK));
    }

    /** From a bare number, an entry's {@code price} or its {@code tiers}. */
    private Prices prices(Node entry, Times when, double least) {
        List<Double> starts = new ArrayList<>(List.of(0.0));
        List<double[]> byTier = new ArrayList<>();
        if (entry.isScalar() || entry.find("tiers").isEmpty()) {
            byTier.add(byDay(entry.isScalar() ? entry : entry.get("price"), when, least));
        } else if (entry.find("price").isPresent()) {
            throw entry.fault("it has both a price and tiers.", "Keep one.");
        } else {
            List<Node> tiers = entries(entry, "tiers");
            for (Node tier : tiers) {
                byTier.add(byDay(tier.allow("upTo", "price").get("price"), when, least));
                if (byTier.size() < tiers.size()) {
                    starts.add(tier.get("upTo").number(starts.get(starts.size() - 1) + 0.001, 1e15));
                } else if (tier.find("upTo").isPresent()) {
                    throw tier.fault("nothing has a price above the last tier.", "End with a tier that has no upTo.");
                }
            }
        }
        Map<Tiers, BitSet> days = new LinkedHashMap<>();
        IntStream.range(0, Season.DAYS)
                .forEach(day -> days.computeIfAbsent(
                                new Tiers(IntStream.range(0, byTier.size())
                                        .mapToObj(tier -> new Tiers.Tier(starts.get(tier), byTier.get(tier)[day]))
                                        .toList()),
                                any -> new BitSet())
                        .set(day));
        return new Prices(days.entrySet().stream()
                .map(one -> new Prices.InSeason(new Season(one.getValue()), one.getKey()))
                .toList());
    }

    /** For each day of the year, from a number, twelve monthly ones, or one for each season. */
    private double[] byDay(Node price, Times when, double least) {
        double[] byDay = new double[Season.DAYS];
        if (price.isScalar()) {
            Arrays.fill(byDay, price.number(least, DEAREST));
        } else if (price.isList()) {
            price.numbers(12, "month");
            List<Node> months = price.items();
            Arrays.setAll(
                    byDay,
                    day -> months.get(Season.day(day).getMonthValue() - 1).number(least, DEAREST));
        } else {
            BitSet priced = new BitSet();
            price.entries().forEach((name, value) -> {
                BitSet days = times.season(value, name).days();
                if (days.intersects(priced)) {
                    throw value.fault(
                            "the season " + Wording.quote(name) + " shares days with another.",
                            "Give each day one price.");
                }
                priced.or(days);
                days.stream().forEach(day -> byDay[day] = value.number(least, DEAREST));
            });
            when.parts().stream()
                    .flatMapToInt(part -> part.season().days().stream())
                    .filter(day -> !priced.get(day))
                    .findFirst()
                    .ifPresent(day -> {
                        throw price.fault(
                                "there is no price for " + Coverage.inWords(Season.day(day)) + ".",
                                "Give one for every season, even if it is 0.");
                    });
        }
        return byDay;
    }
}
