package io.headgate.app.billing;

import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.tariff.Account;
import io.headgate.app.tariff.Bill;
import io.headgate.app.tariff.BillingPeriod;
import io.headgate.app.tariff.Charges;
import io.headgate.app.tariff.Load;
import io.headgate.app.tariff.Market;
import io.headgate.app.tariff.StatedUse;
import io.headgate.app.tariff.Tariff;
import io.headgate.solvers.Wording;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The bills of a recorded load, with all that a reader should know of how they were made. */
public final class Statement {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT);

    private final ZoneId zone;
    private final List<Bill> bills;
    private final List<String> notes = new ArrayList<>();

    private record Whole(
            double energy,
            double demand,
            double fixed,
            double total,
            double kwh,
            String zone,
            List<Period> months,
            List<String> notes) {}

    private record Period(
            String month,
            String firstDay,
            String lastDay,
            double hours,
            double hoursKnown,
            double kwh,
            double exportedKwh,
            double exportCredit,
            double peakKilowatts,
            double energy,
            double demand,
            double fixed,
            double total,
            List<Peak> demandCharges) {}

    private record Peak(
            String name, double peakKilowatts, @Nullable String at, double billedKilowatts, double cost) {}

    /**
     * Bills a load.
     *
     * @param newMeter whether there were no peaks before the load
     */
    public Statement(Tariff tariff, RecordedLoad recorded, ZoneId zone, boolean newMeter) {
        this.zone = zone;
        tariff.notes().forEach(note -> notes.add("The tariff: " + note));
        notes.addAll(recorded.notes());
        Market market = tariff.needsMarket() ? recorded.market() : Market.NONE;
        Load load = recorded.load();
        Function<StatedUse, List<Bill>> billing = before -> {
            Account account = new Account(tariff, before);
            account.add(load, market);
            return account.bills();
        };
        List<Bill> plain = billing.apply(StatedUse.NONE);
        boolean looksBack = tariff.hasRatchet() && !newMeter;
        bills = looksBack && plain.size() >= 12 ? billing.apply(yearBefore(plain)) : plain;
        if (looksBack) {
            notes.add(
                    plain.size() >= 12
                            ? "The ratchet looks back before the load starts, so the year before is taken to have had the peaks of the first year. --new-meter takes it to have had none."
                            : "The ratchet looks back before the load starts. Those peaks are unknown and count as none, so the real demand charges may be higher.");
        }
        if (!tariff.demandCharges().isEmpty() && recorded.beat().toMinutes() > tariff.windowMinutes()) {
            notes.add("The load has a value every " + recorded.beat().toMinutes()
                    + " minutes, and peaks are charged over " + tariff.windowMinutes()
                    + ". The real peaks may be higher.");
        }
        if (!bills.stream().allMatch(Bill::isWhole)) {
            notes.add(
                    "Where the load" + (tariff.needsMarket() ? " or its price" : "")
                            + " is known for only part of a month, the energy and the peaks are those of that part. Monthly charges count in full.");
        }
    }

    private static StatedUse yearBefore(List<Bill> bills) {
        Map<YearMonth, Map<String, Double>> peaks = new TreeMap<>();
        bills.stream()
                .limit(12)
                .forEach(bill -> peaks.put(
                        bill.period().month().minusYears(1),
                        bill.demands().stream()
                                .collect(Collectors.toMap(Bill.Demand::name, Bill.Demand::peakKilowatts))));
        return new StatedUse(peaks, Map.of());
    }

    private Charges sum() {
        return bills.stream().map(Bill::charges).reduce(Charges.NONE, Charges::plus);
    }

    private double kwh() {
        return bills.stream().mapToDouble(Bill::kwh).sum();
    }

    public void printJson(PrintWriter out) {
        Charges sum = sum();
        out.println(WireFormat.text(new Whole(
                tidy(sum.energy()),
                tidy(sum.demand()),
                tidy(sum.fixed()),
                tidy(sum.total()),
                tidy(kwh()),
                zoneInWords(),
                bills.stream().map(this::period).toList(),
                notes)));
    }

    private Period period(Bill bill) {
        BillingPeriod period = bill.period();
        Charges charges = bill.charges();
        return new Period(
                period.month().toString(),
                period.first().toString(),
                period.next().minusDays(1).toString(),
                hours(Duration.between(period.from(), period.to())),
                hours(bill.known()),
                tidy(bill.kwh()),
                tidy(bill.exportedKwh()),
                tidy(bill.exportCredit()),
                tidy(bill.peakKilowatts()),
                tidy(charges.energy()),
                tidy(charges.demand()),
                tidy(charges.fixed()),
                tidy(charges.total()),
                bill.demands().stream()
                        .filter(demand -> demand.cost() != 0)
                        .map(demand -> new Peak(
                                demand.name(),
                                tidy(demand.peakKilowatts()),
                                demand.at()
                                        .map(time -> DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atZone(zone)))
                                        .orElse(null),
                                tidy(demand.billedKilowatts()),
                                tidy(demand.cost())))
                        .toList());
    }

    private static double hours(Duration time) {
        return tidy(time.toMillis() / 3_600_000.0);
    }

    /** Without the noise of many additions. */
    private static double tidy(double value) {
        return Math.rint(value * 1e6) / 1e6;
    }

    private String zoneInWords() {
        return zone.equals(ZoneOffset.UTC) ? "UTC" : zone.getId();
    }

    public void printText(PrintWriter out) {
        for (Bill bill : bills) {
            BillingPeriod period = bill.period();
            out.println(period.first() + " to " + period.next().minusDays(1)
                    + (bill.isWhole()
                            ? ""
                            : ", known for " + Wording.number(hours(bill.known())) + " of "
                                    + Wording.number(hours(Duration.between(period.from(), period.to()))) + " hours"));
            line(out, "Energy, " + amount(bill.kwh()) + " kWh", bill.charges().energy() + bill.exportCredit());
            if (bill.exportedKwh() > 0) {
                line(out, "Fed back, " + amount(bill.exportedKwh()) + " kWh", 0 - bill.exportCredit());
            }
            bill.demands().stream()
                    .filter(demand -> demand.cost() != 0)
                    .forEach(demand -> line(out, inWords(demand), demand.cost()));
            if (bill.charges().fixed() != 0) {
                line(out, "Fixed", bill.charges().fixed());
            }
            line(out, "Total", bill.charges().total());
            out.println();
        }
        if (bills.size() > 1) {
            out.println("All " + bills.size() + " months");
            line(out, "Energy, " + amount(kwh()) + " kWh", sum().energy());
            line(out, "Demand", sum().demand());
            line(out, "Fixed", sum().fixed());
            line(out, "Total", sum().total());
            out.println();
        }
        out.println("Money is in the tariff's currency. Its hours are read by the clocks of " + zoneInWords() + ".");
        notes.forEach(out::println);
    }

    private String inWords(Bill.Demand demand) {
        return "Demand " + Wording.quote(demand.name()) + (demand.daily() ? " for each day, at most " : ", ")
                + amount(demand.peakKilowatts()) + " kW"
                + demand.at()
                        .map(time -> " at " + TIME.format(time.atZone(zone)))
                        .orElse("")
                + (demand.billedKilowatts() > demand.peakKilowatts()
                        ? ", billed as " + amount(demand.billedKilowatts()) + " kW"
                        : "");
    }

    private static String amount(double value) {
        return String.format(Locale.ROOT, "%,.1f", value);
    }

    private static void line(PrintWriter out, String words, double money) {
        out.println(String.format(Locale.ROOT, "  %-70s %,14.2f", words, tidy(money)));
    }
}
