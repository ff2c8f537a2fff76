package io.headgate.app.tariff;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Attachment;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.NameList;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads the electric charges of a tariff in the CSV format of eeco, the Electric Emissions and Cost Optimizer. */
final class EecoFile {
    private final int windowMinutes;
    private final List<Charge> energy = new ArrayList<>();
    private final List<EnergyRate> export = new ArrayList<>();
    /** The rows of one name and time in force share a peak. */
    private final Map<List<Object>, List<Charge>> demand = new LinkedHashMap<>();

    private Rates.Fees fees = Rates.Fees.NONE;

    /** A price that starts at a limit, and holds until a higher limit of the same name takes over. */
    private record Charge(EecoTable.Row row, String name, Times.Part times, double limit, double price) {}

    private EecoFile(int windowMinutes) {
        this.windowMinutes = windowMinutes;
    }

    static Rates read(Attachment file, int windowMinutes, Consumer<String> notes) {
        EecoTable table = new EecoTable(file);
        EecoFile reader = new EecoFile(windowMinutes);
        int gas = 0;
        for (EecoTable.Row row : table.rows) {
            switch (row.word("utility")) {
                case "electric" -> reader.take(row);
                case "gas" -> gas++;
                default ->
                    throw row.fault(
                            "the utility " + quote(row.text("utility")) + " is not understood.",
                            "Use electric or gas.");
            }
            if (!row.text("label").equals(table.rows.get(0).text("label"))
                    && !row.text("label").isEmpty()) {
                throw row.fault(
                        "a second tariff, " + quote(row.text("label")) + ", starts here.", "Keep the rows of one.");
            }
        }
        if (gas == table.rows.size()) {
            throw new BadInputException(file.name(), "it has no electric charge.", "Check that it is the right file.");
        }
        if (gas > 0) {
            notes.accept("Its charges for gas are left out.");
        }
        if (!table.unknown.isEmpty()) {
            notes.accept("These columns are no part of eeco's format, and are left out: " + NameList.of(table.unknown)
                    + ".");
        }
        if (reader.demand.values().stream()
                        .filter(rows -> rows.get(0).name().isEmpty())
                        .count()
                > 1) {
            notes.accept("Its demand rows without a name are each charged on a peak of their own.");
        }
        Coverage priced = new Coverage();
        priced.add(new Times(reader.energy.stream().map(Charge::times).toList()));
        priced.firstGap().ifPresent(gap -> notes.accept("It has no price for a kWh " + gap + "."));
        return new Rates(reader.energyRates(), reader.export, reader.demandCharges(), reader.fees);
    }

    private void take(EecoTable.Row row) {
        String name = row.text("name").isEmpty() ? row.text("period") : row.text("name");
        switch (row.word("type")) {
            case "customer" -> fees = fees.plus(fee(row));
            case "energy" -> energy.add(charge(row, name, "kWh", -RatesReader.DEAREST));
            case "export" -> {
                Charge credit = charge(row, name, "kWh", -RatesReader.DEAREST);
                if (credit.limit() > 0) {
                    throw row.fault("tiers of an export credit are not understood.", "Keep one price for each time.");
                }
                export.add(new EnergyRate(new Times(List.of(credit.times())), Tiers.flat(credit.price()), true));
            }
            case "demand" -> {
                Charge charge = charge(row, name, "kW", 0);
                // As in eeco, rows without a name are separate charges, paired across the tiers by their order.
                long before = demand.values().stream()
                        .flatMap(List::stream)
                        .filter(other -> other.name().isEmpty() && other.limit() == charge.limit())
                        .count();
                demand.computeIfAbsent(
                                List.of(
                                        name.isEmpty() ? "demand " + (before + 1) : name,
                                        isDaily(row),
                                        charge.times().first(),
                                        charge.times().last()),
                                any -> new ArrayList<>())
                        .add(charge);
            }
            default ->
                throw row.fault(
                        "the type of charge " + quote(row.text("type")) + (name.isEmpty() ? "" : " of " + quote(name))
                                + " is not understood.",
                        "Use customer, energy, demand or export, or take the row out.");
        }
    }

    private static Rates.Fees fee(EecoTable.Row row) {
        double price = row.number("charge", -RatesReader.DEAREST, RatesReader.DEAREST);
        if (!row.text("effective_start_date").isEmpty()
                || !row.text("effective_end_date").isEmpty()) {
            throw row.fault(
                    "a customer charge with effective dates is not understood.",
                    "Keep the one that is in force, without its dates.");
        }
        if (isPer(row, "day") && !row.text("units").isEmpty()) {
            return new Rates.Fees(0, price, 0, 0);
        }
        requireUnit(row, "month");
        return new Rates.Fees(price, 0, 0, 0);
    }

    private static boolean isPer(EecoTable.Row row, String unit) {
        return row.text("units").isEmpty()
                || row.text("units").matches("(?i)(?!cents?|ct|[cp¢] ?/)[^/]{0,8}/ ?" + unit);
    }

    private static void requireUnit(EecoTable.Row row, String unit) {
        if (!isPer(row, unit)) {
            throw row.fault(
                    "a charge of the type " + quote(row.text("type")) + " in " + quote(row.text("units"))
                            + " is not understood.",
                    "Give it in $/" + unit + ", or take the row out.");
        }
    }

    private static boolean isDaily(EecoTable.Row row) {
        if (!List.of("", "monthly", "daily").contains(row.word("assessed"))) {
            throw row.fault(
                    "a charge that is assessed " + quote(row.text("assessed")) + " is not understood.",
                    "Use monthly or daily.");
        }
        return row.word("assessed").equals("daily");
    }

    private static Charge charge(EecoTable.Row row, String name, String unit, double least) {
        requireUnit(row, unit);
        double limit = row.text("basic_charge_limit").isEmpty() ? 0 : row.number("basic_charge_limit", 0, 1e15);
        if (isDaily(row) && limit > 0 && unit.equals("kWh")) {
            throw row.fault(
                    "tiers of energy that are assessed daily are not understood.", "Give the limit for a month.");
        }
        int firstMonth = Math.max(1, row.whole("month_start", 0, 12));
        int firstDay = row.whole("weekday_start", 0, 6);
        double firstHour = row.number("hour_start", 0, 24);
        // eeco would drop a span that runs backwards without a word, so it is refused.
        BitSet minutes = new BitSet();
        minutes.set((int) Math.round(60 * firstHour), (int) Math.round(60 * row.number("hour_end", firstHour, 24)));
        return new Charge(
                row,
                name,
                new Times.Part(
                        Season.months(Month.of(firstMonth), Month.of(row.whole("month_end", firstMonth, 12))),
                        Times.days(DayOfWeek.of(firstDay + 1), DayOfWeek.of(row.whole("weekday_end", firstDay, 6) + 1)),
                        minutes,
                        row.date("effective_start_date", LocalDate.MIN),
                        row.date("effective_end_date", LocalDate.MAX)),
                limit,
                row.number("charge", least, RatesReader.DEAREST));
    }

    /** Each row's price starts at its limit, and is taken off again at those times at which a higher limit has taken over. */
    private List<EnergyRate> energyRates() {
        List<EnergyRate> rates = new ArrayList<>();
        for (Charge charge : energy) {
            rates.add(rate(charge.times(), charge.limit(), charge.price()));
            List<Charge> above = energy.stream()
                    .filter(other -> other.name().equals(charge.name())
                            && other.limit() > charge.limit()
                            && other.times().overlaps(charge.times()))
                    .toList();
            double next = above.stream().mapToDouble(Charge::limit).min().orElse(Double.NaN);
            List<Times.Part> superseded = above.stream()
                    .filter(other -> other.limit() == next)
                    .map(other -> other.times().within(charge.times()))
                    .toList();
            Coverage covered = new Coverage();
            if (!above.isEmpty() && covered.add(new Times(superseded))) {
                rates.add(new EnergyRate(
                        new Times(superseded), new Tiers(List.of(new Tiers.Tier(next, -charge.price()))), true));
                for (Charge other : above) {
                    if (covered.add(new Times(List.of(other.times().within(charge.times()))))) {
                        throw other.row()
                                .fault(
                                        "this tier and another end the row at "
                                                + charge.row().place()
                                                + " at different limits, which is not understood.",
                                        "Split that row, so that each part has one next tier.");
                    }
                }
            }
        }
        return rates;
    }

    private static EnergyRate rate(Times.Part times, double from, double price) {
        return new EnergyRate(new Times(List.of(times)), new Tiers(List.of(new Tiers.Tier(from, price))), true);
    }

    private List<DemandCharge> demandCharges() {
        List<DemandCharge> charges = new ArrayList<>();
        demand.forEach((key, rows) -> {
            boolean daily = isDaily(rows.get(0).row());
            LocalDate first = rows.get(0).times().first();
            boolean alone = demand.keySet().stream()
                            .filter(other -> other.get(0).equals(key.get(0)))
                            .count()
                    == 1;
            charges.add(new DemandCharge(
                    key.get(0)
                            + (alone
                                    ? ""
                                    : (daily ? " daily" : "") + (first.equals(LocalDate.MIN) ? "" : " from " + first)),
                    new Times(rows.stream().map(Charge::times).toList()),
                    new Prices(Stream.of(Month.values())
                            .map(month -> new Prices.InSeason(Season.months(month, month), tiers(rows, month)))
                            .toList()),
                    windowMinutes,
                    daily,
                    0,
                    Optional.empty()));
        });
        return charges;
    }

    private static Tiers tiers(List<Charge> rows, Month month) {
        Map<Double, Double> prices = new TreeMap<>();
        for (Charge charge : rows) {
            if (charge.times()
                            .season()
                            .days()
                            .intersects(Season.months(month, month).days())
                    && prices.computeIfAbsent(charge.limit(), any -> charge.price()) != charge.price()) {
                throw charge.row()
                        .fault(
                                "the demand charge " + quote(charge.name())
                                        + " has two prices in one month, which is not understood.",
                                "If each is on its own peak, give them different names.");
            }
        }
        return new Tiers(prices.entrySet().stream()
                .map(tier -> new Tiers.Tier(tier.getKey(), tier.getValue()))
                .toList());
    }
}
