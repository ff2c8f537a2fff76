package io.headgate.app.tariff;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Node;
import io.headgate.solvers.Wording;
import java.time.DayOfWeek;
import java.time.Month;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Reads a rate of OpenEI's Utility Rate Database, as the JSON of its API has it. */
final class UrdbFile {
    private static final Set<String> READ = words(
            "energyratestructure energyweekdayschedule energyweekendschedule fueladjustmentsmonthly demandratestructure"
                    + " demandweekdayschedule demandweekendschedule flatdemandstructure flatdemandmonths demandwindow"
                    + " demandratchetpercentage lookbackpercent lookbackrange lookbackmonths fixedchargefirstmeter"
                    + " fixedmonthlycharge mincharge minmonthlycharge");
    /** These say what the rate is and who may have it, or belong to a charge that is refused. */
    private static final Set<String> DESCRIPTIVE = words(
            "label name utility eiaid uri source sourceparent supersedes supercedes revisions startdate enddate latest_update"
                    + " approved is_default sector servicetype country description basicinformationcomments energycomments"
                    + " demandcomments peakkwcapacitymin peakkwcapacitymax peakkwcapacityhistory peakkwhusagemin"
                    + " peakkwhusagemax peakkwhusagehistory voltageminimum voltagemaximum voltagecategory phasewiring"
                    + " fixedchargeeaaddl coincidentrateschedule usenetmetering dgrules demandunits demandrateunit"
                    + " flatdemandunit coincidentrateunit fixedchargeunits minchargeunits");

    private static final Set<String> REMARKS = words("energyattrs demandattrs fixedattrs");
    private static final Map<String, Double> PER_MONTH = Map.of("$/month", 1.0, "$/year", 1.0 / 12, "$/day", 0.0);

    /** By key in lower case, since the versions of the API differ in that. */
    private final Map<String, Node> keys = new LinkedHashMap<>();

    private final Node rate;
    private final Consumer<String> notes;

    private UrdbFile(Node rate, Consumer<String> notes) {
        this.rate = rate;
        this.notes = notes;
        rate.values(value -> value).forEach((key, value) -> keys.put(key.toLowerCase(Locale.ROOT), value));
    }

    private static Set<String> words(String text) {
        return Pattern.compile(" ").splitAsStream(text).collect(Collectors.toUnmodifiableSet());
    }

    static boolean recognises(Node document) {
        return document.isList()
                || document.entries().keySet().stream()
                        .map(key -> key.toLowerCase(Locale.ROOT))
                        .anyMatch(key -> READ.contains(key)
                                || List.of("items", "label", "eiaid").contains(key));
    }

    static Rates read(Node document, int windowMinutes, Consumer<String> notes) {
        List<Node> items = document.isList()
                ? document.items()
                : document.find("items").map(Node::items).orElse(List.of(document));
        if (items.size() != 1) {
            throw document.fault(
                    "it holds " + Wording.count(items.size(), "rate") + ".",
                    "Keep one, or ask the API for one by its label.");
        }
        return new UrdbFile(items.get(0), notes).rates(windowMinutes);
    }

    private Optional<Node> find(String key) {
        return Optional.ofNullable(keys.get(key));
    }

    /** Unless it is absent, empty or all zeros. */
    private Optional<Node> stated(String key) {
        return find(key).filter(UrdbFile::holdsAFigure);
    }

    private Node need(String key, String by) {
        return find(key)
                .orElseThrow(() -> rate.fault(
                        "the rate has " + by + " but no " + key + ".", "Add it, or get the rate with detail=full."));
    }

    private static boolean holdsAFigure(Node node) {
        if (node.isScalar()) {
            return node.verbatim().matches("\\W{0,3}[0.,]*[1-9][\\d.,eE+-]*|true");
        }
        return (node.isList() ? node.items() : node.entries().values()).stream().anyMatch(UrdbFile::holdsAFigure);
    }

    private Rates rates(int usualWindow) {
        keys.forEach((key, value) -> {
            if (REMARKS.contains(key)) {
                if (!value.isList() || !value.items().isEmpty()) {
                    notes.accept("The remarks under " + key
                            + " are not applied. Add any that concern this meter as charges of their own.");
                }
            } else if (!READ.contains(key) && !DESCRIPTIVE.contains(key) && holdsAFigure(value)) {
                throw value.fault(
                        "the charge " + quote(key) + " is not understood.",
                        "Take it out of the file to bill without it.");
            }
        });
        if (find("dgrules").isPresent() || stated("usenetmetering").isPresent()) {
            notes.accept(
                    "Its rules for generation are not applied. A kWh that is fed back earns only its sell rate, if there is one.");
        }
        List<EnergyRate> energy = new ArrayList<>();
        List<EnergyRate> export = new ArrayList<>();
        byPeriod("energy", (period, times) -> {
            List<Node> tiers = period.node().items();
            boolean perDay = tiers.stream()
                    .filter(tier -> tier.find("max").isPresent())
                    .map(UrdbFile::isPerDay)
                    .reduce((one, other) -> {
                        if (!one.equals(other)) {
                            throw period.node()
                                    .fault("tiers in both kWh and kWh daily are not understood.", "Use one of them.");
                        }
                        return one;
                    })
                    .orElse(false);
            energy.add(
                    new EnergyRate(times, Prices.allYear(tiers(period.node(), -RatesReader.DEAREST)), false, perDay));
            tiers.stream()
                    .limit(1)
                    .flatMap(tier -> tier.find("sell").stream())
                    .filter(UrdbFile::holdsAFigure)
                    .forEach(sell -> export.add(new EnergyRate(times, Tiers.flat(sell.number()), false)));
        });
        stated("fueladjustmentsmonthly")
                .map(fuel -> fuel.numbers(12, "month"))
                .ifPresent(fuel -> energy.add(
                        new EnergyRate(Times.ALWAYS, byMonth(month -> Tiers.flat(fuel[month])), true, false)));
        Rates rates = new Rates(
                energy,
                export,
                demand(stated("demandwindow").map(DemandCharge::windowMinutes).orElse(usualWindow)),
                fees());
        if (energy.isEmpty()) {
            if (rates.demand().isEmpty() && rates.fees().equals(Rates.Fees.NONE)) {
                throw rate.fault("the rate has no charges.", "Get it from the API with detail=full.");
            }
            notes.accept("It has no price for a kWh.");
        }
        return rates;
    }

    private static boolean isPerDay(Node tier) {
        String unit = tier.find("unit").map(Node::text).orElse("kWh");
        if (!unit.matches("(?i)kWh( daily)?")) {
            throw tier.fault("a tier in " + quote(unit) + " is not understood.", "Give its max in kWh or kWh daily.");
        }
        return unit.length() > "kWh".length();
    }

    private record Period(int number, Node node) {}

    /** Gives each period of the energy or the demand structure that the schedules use, with its times. */
    private void byPeriod(String sort, BiConsumer<Period, Times> action) {
        List<Node> periods = find(sort + "ratestructure").map(Node::items).orElse(List.of());
        if (periods.isEmpty()) {
            return;
        }
        Map<Integer, List<Times.Part>> parts = new TreeMap<>();
        for (boolean weekend : List.of(false, true)) {
            Node schedule = need(sort + (weekend ? "weekend" : "weekday") + "schedule", sort + "ratestructure");
            if (schedule.items().size() != 12) {
                throw schedule.fault(
                        "the schedule has " + Wording.count(schedule.items().size(), "month") + ".",
                        "Give twelve lists of 24 hours.");
            }
            Set<DayOfWeek> days = weekend
                    ? Times.days(DayOfWeek.SATURDAY, DayOfWeek.SUNDAY)
                    : Times.days(DayOfWeek.MONDAY, DayOfWeek.FRIDAY);
            for (Month month : Month.values()) {
                Node hours = schedule.items().get(month.getValue() - 1);
                hours.numbers(24, "hour");
                Map<Integer, BitSet> minutes = new TreeMap<>();
                for (int hour = 0; hour < 24; hour++) {
                    minutes.computeIfAbsent(hours.items().get(hour).integer(0, periods.size() - 1), any -> new BitSet())
                            .set(60 * hour, 60 * hour + 60);
                }
                minutes.forEach((period, within) -> parts.computeIfAbsent(period, any -> new ArrayList<>())
                        .add(new Times.Part(Season.months(month, month), days, within)));
            }
        }
        parts.forEach((number, times) -> action.accept(new Period(number, periods.get(number)), new Times(times)));
    }

    /** The last tier has no end. */
    private static Tiers tiers(Node period, double least) {
        List<Tiers.Tier> tiers = new ArrayList<>();
        List<Node> given = period.items();
        double from = 0;
        for (Node tier : given) {
            tier.entries().forEach((key, value) -> {
                if (!List.of("rate", "adj", "max", "unit", "sell").contains(key) && holdsAFigure(value)) {
                    throw value.fault(
                            "the charge " + quote(key) + " of a tier is not understood.",
                            "Take it out of the file to bill without it.");
                }
            });
            if (tier.entries().containsKey("rate") && tier.find("rate").isEmpty()) {
                throw tier.fault("the tier's rate is null.", "Give it, even if it is 0.");
            }
            double price = tier.number("rate", 0, -RatesReader.DEAREST, RatesReader.DEAREST)
                    + tier.number("adj", 0, -RatesReader.DEAREST, RatesReader.DEAREST);
            if (price < least) {
                throw tier.fault("a demand charge below 0 is not understood.", "Take the credit off another charge.");
            }
            tiers.add(new Tiers.Tier(from, price));
            from = tiers.size() < given.size() ? tier.get("max").number(from, Double.MAX_VALUE) : from;
        }
        return new Tiers(tiers);
    }

    private static Prices byMonth(IntFunction<Tiers> fromZero) {
        return new Prices(Stream.of(Month.values())
                .map(month -> new Prices.InSeason(Season.months(month, month), fromZero.apply(month.getValue() - 1)))
                .toList());
    }

    private List<DemandCharge> demand(int window) {
        List<DemandCharge> charges = new ArrayList<>();
        Optional<DemandCharge.Ratchet> ratchet = ratchet();
        stated("flatdemandstructure").map(Node::items).ifPresent(periods -> {
            requireKilowatts("flatdemandunit");
            Optional<Node> months = periods.size() > 1
                    ? Optional.of(need("flatdemandmonths", "several flat demand periods"))
                    : find("flatdemandmonths");
            months.ifPresent(given -> given.numbers(12, "month"));
            Prices prices = byMonth(month -> tiers(
                    periods.get(months.map(given -> given.items().get(month).integer(0, periods.size() - 1))
                            .orElse(0)),
                    0));
            charges.add(new DemandCharge("flat", Times.ALWAYS, prices, window, false, 0, ratchet));
        });
        if (ratchet.isPresent() && charges.isEmpty()) {
            throw rate.fault(
                    "a ratchet (lookbackpercent or demandratchetpercentage) is understood only on a flat demand charge.",
                    "Write the tariff in YAML, where any demand charge may have one.");
        }
        if (stated("demandratestructure").isPresent()) {
            requireKilowatts("demandrateunit");
            byPeriod("demand", (period, times) -> {
                Tiers tiers = tiers(period.node(), 0);
                if (Double.isFinite(tiers.freeUpTo(0))) {
                    charges.add(new DemandCharge(
                            "period " + period.number(),
                            times,
                            Prices.allYear(tiers),
                            window,
                            false,
                            0,
                            Optional.empty()));
                }
            });
        }
        return charges;
    }

    private void requireKilowatts(String key) {
        find(key)
                .or(() -> find("demandunits"))
                .filter(unit -> !unit.text().equalsIgnoreCase("kW"))
                .ifPresent(unit -> {
                    throw unit.fault(
                            "a demand charge in " + quote(unit.text()) + " (" + key + ") is not understood.",
                            "Convert it to kW, or write the tariff in YAML.");
                });
    }

    private Optional<DemandCharge.Ratchet> ratchet() {
        Optional<Node> byMonth = stated("demandratchetpercentage");
        Optional<Node> percent = stated("lookbackpercent");
        if (byMonth.isPresent()
                && (percent.isPresent()
                        || DoubleStream.of(byMonth.get().numbers(12, "month"))
                                        .distinct()
                                        .count()
                                > 1)) {
            throw byMonth.get()
                    .fault(
                            "a demandratchetpercentage that differs by month, or comes with a lookbackpercent, is not understood.",
                            "State the ratchet with lookbackpercent, lookbackmonths and lookbackrange alone.");
        }
        if (percent.isPresent()
                && stated("lookbackmonths").isEmpty()
                && stated("lookbackrange").isEmpty()) {
            throw percent.get()
                    .fault(
                            "a lookbackpercent with no months to look back at is not understood.",
                            "Give lookbackrange or lookbackmonths.");
        }
        Set<Month> months = EnumSet.allOf(Month.class);
        stated("lookbackmonths").ifPresent(flags -> {
            if (flags.items().size() != 12) {
                throw flags.fault("lookbackmonths does not have twelve entries.", "Give true or false for each month.");
            }
            months.removeIf(month -> !flags.items()
                    .get(month.getValue() - 1)
                    .choice(Map.of("true", true, "1", true, "false", false, "0", false)));
        });
        return percent.or(() -> byMonth.map(all -> all.items().get(0)))
                .map(share -> share.number(0, 100))
                .map(share -> new DemandCharge.Ratchet(
                        share > 1 ? share / 100 : share,
                        months,
                        stated("lookbackrange")
                                .map(range -> range.integer(1, DemandCharge.Ratchet.LONGEST_LOOK_BACK))
                                .orElse(DemandCharge.Ratchet.USUAL_LOOK_BACK)));
    }

    private Rates.Fees fees() {
        Rates.Fees fixed = fee("fixedchargefirstmeter", "fixedchargeunits", "fixedmonthlycharge");
        Rates.Fees least = fee("mincharge", "minchargeunits", "minmonthlycharge");
        if (stated("mincharge").isPresent()
                && find("minchargeunits")
                        .filter(unit -> unit.text().equalsIgnoreCase("$/year"))
                        .isPresent()) {
            throw need("mincharge", "units")
                    .fault("a mincharge for a year is not understood.", "Take it out of the file to bill without it.");
        }
        return new Rates.Fees(fixed.monthly(), fixed.daily(), least.monthly(), least.daily());
    }

    /** Later versions of the API give an amount and its unit, and earlier ones an amount for a month. */
    private Rates.Fees fee(String key, String unitKey, String olderKey) {
        double amount = stated(key)
                .or(() -> stated(olderKey))
                .map(fee -> fee.number(-RatesReader.DEAREST, RatesReader.DEAREST))
                .orElse(0.0);
        double share = stated(key)
                .flatMap(any -> find(unitKey))
                .map(unit -> unit.choice(PER_MONTH))
                .orElse(1.0);
        return new Rates.Fees(share * amount + 0.0, share == 0 ? amount : 0, 0, 0);
    }
}
