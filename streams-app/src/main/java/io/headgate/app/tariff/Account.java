package io.headgate.app.tariff;

import io.headgate.app.stored.AccountState;
import io.headgate.app.stored.PeakState;
import io.headgate.app.terms.MeterOutlook;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a meter's load, given in the order of time, into its bills. All pricing of energy goes through it. */
public final class Account {
    private final Tariff tariff;
    private final StatedUse stated;
    private final List<PeakRegister> registers;
    /** The peak of all hours, whether or not it is charged. */
    private final PeakRegister overall;

    private final List<Bill> closed = new ArrayList<>();
    private Instant until = Instant.EPOCH;
    private @Nullable BillingPeriod period;
    private long knownMillis;
    private double kwh;
    private double exportedKwh;
    private double energyCost;
    private double exportCredit;
    private double dailyFees;
    private Charges accruedBefore = Charges.NONE;

    public Account(Tariff tariff, StatedUse stated) {
        this.tariff = tariff;
        this.stated = stated;
        registers = tariff.rates().demand().stream()
                .map(charge -> new PeakRegister(charge, tariff.calendar(), stated))
                .toList();
        overall = new PeakRegister(DemandCharge.free(tariff.windowMinutes()), tariff.calendar(), StatedUse.NONE);
    }

    /** Carries on from a stored state. If the tariff has been edited since, each demand charge keeps the peaks of its name. */
    public Account(Tariff tariff, StatedUse stated, AccountState state) {
        this(tariff, stated);
        until = state.getUntil();
        period = until.equals(Instant.EPOCH) ? null : tariff.periodAt(until.minusMillis(1));
        knownMillis = state.getKnownMillis();
        kwh = state.getKwh();
        exportedKwh = state.getExportedKwh();
        energyCost = state.getEnergyCost();
        exportCredit = state.getExportCredit();
        dailyFees = state.getDailyFees();
        accruedBefore = new Charges(state.getAccruedEnergy(), state.getAccruedDemand(), state.getAccruedFixed());
        allRegisters()
                .forEach(register -> Optional.ofNullable(
                                state.getPeaks().get(register.charge().name()))
                        .ifPresent(register::restore));
    }

    private Stream<PeakRegister> allRegisters() {
        return Stream.concat(registers.stream(), Stream.of(overall));
    }

    public AccountState state() {
        Map<String, PeakState> peaks = new TreeMap<>();
        allRegisters().forEach(register -> peaks.put(register.charge().name(), register.state()));
        return new AccountState(
                until,
                knownMillis,
                kwh,
                exportedKwh,
                energyCost,
                exportCredit,
                dailyFees,
                accruedBefore.energy(),
                accruedBefore.demand(),
                accruedBefore.fixed(),
                peaks);
    }

    /** The end of the last load. */
    public Instant until() {
        return until;
    }

    /**
     * Takes a load, less any part of it before the end of the last, and returns what that adds to the bills. A period's
     * fixed charge and the floor of its demand charges come with its first load. Where the load or the market's price is
     * NaN, the bill has a gap, and the energy that is returned is NaN.
     */
    public Charges add(Load load, Market market) {
        Charges before = chargesSoFar();
        int closedBefore = closed.size();
        boolean known = true;
        for (Instant time = load.from().isAfter(until) || period == null ? load.from() : until;
                time.isBefore(load.to());
                time = until) {
            Instant end =
                    Collections.min(List.of(load.changeAfter(time), tariff.changeAfter(time), overall.windowEnd(time)));
            known &= draw(time, end, load.kilowattsAt(time), market);
            until = end;
        }
        Charges added = closed.subList(closedBefore, closed.size()).stream()
                .map(Bill::charges)
                .reduce(chargesSoFar(), Charges::plus)
                .minus(before);
        return known ? added : new Charges(Double.NaN, added.demand(), added.fixed());
    }

    private Charges chargesSoFar() {
        return period == null ? Charges.NONE : charges(period, 1);
    }

    /** Returns whether the cost is known. */
    private boolean draw(Instant from, Instant to, double kilowatts, Market market) {
        TariffCalendar calendar = tariff.calendar();
        boolean newDay = period == null || !calendar.date(from).equals(calendar.date(until.minusMillis(1)));
        if (period == null || !period.includes(from)) {
            open(tariff.periodAt(from));
        }
        dailyFees += newDay ? tariff.rates().fees().daily() : 0;
        long millis = Duration.between(from, to).toMillis();
        double amount = Math.abs(kilowatts) * millis / 3_600_000;
        double money = amount;
        if (kilowatts > 0) {
            money = tariff.cost(from, to, market, usedKwh(), amount);
            energyCost += Double.isNaN(money) ? 0 : money;
            kwh += amount;
            allRegisters().forEach(register -> register.draw(from, amount));
        } else if (kilowatts < 0) {
            money = amount * tariff.exportPrice(from, to, market);
            exportCredit += Double.isNaN(money) ? 0 : money;
            exportedKwh += amount;
        }
        knownMillis += Double.isNaN(money) ? 0 : millis;
        return !Double.isNaN(money);
    }

    private void open(BillingPeriod next) {
        bill().ifPresent(last -> {
            closed.add(last);
            accruedBefore = accrued();
            allRegisters().forEach(register -> register.close(last.period().month()));
        });
        period = next;
        knownMillis = 0;
        kwh = 0;
        exportedKwh = 0;
        energyCost = 0;
        exportCredit = 0;
        dailyFees = 0;
    }

    /** What counts towards the tiers of the present period. */
    public double usedKwh() {
        return kwh + (period == null ? 0 : stated.kwh().getOrDefault(period.month(), 0.0));
    }

    /** The bill of the period that holds the last load, so far. */
    public Optional<Bill> bill() {
        return Optional.ofNullable(period).map(this::bill);
    }

    private Bill bill(BillingPeriod present) {
        return new Bill(
                present,
                Duration.ofMillis(knownMillis),
                kwh,
                exportedKwh,
                exportCredit,
                peakKilowatts(),
                registers.stream().map(register -> register.line(present)).toList(),
                charges(present, 1));
    }

    /** With this share of what is charged once a period. */
    private Charges charges(BillingPeriod present, double share) {
        double energy = energyCost - exportCredit;
        double demand = registers.stream()
                .mapToDouble(register -> (register.charge().daily() ? 1 : share)
                        * register.line(present).cost())
                .sum();
        Rates.Fees fees = tariff.rates().fees();
        double fixed = share * fees.monthly() + dailyFees;
        double least = share * (fees.minimum() + fees.minimumPerDay() * present.days());
        return new Charges(energy, demand, least > 0 ? Math.max(fixed, least - energy - demand) : fixed);
    }

    /**
     * All that it has run up, where a charge for a whole period counts by the share of the period that is known. A whole
     * period thus accrues its bill, and a week about a quarter of its peak's charge.
     */
    public Charges accrued() {
        if (period == null) {
            return accruedBefore;
        }
        double share = (double) knownMillis
                / Duration.between(period.from(), period.to()).toMillis();
        return accruedBefore.plus(charges(period, share));
    }

    /** The present period's greatest mean power of a window, at any hour. */
    public double peakKilowatts() {
        return period == null ? 0 : overall.peak(period.month(), period.month());
    }

    /** The bills of the periods that have ended since it was made or restored, and then the present one. */
    public List<Bill> bills() {
        return Stream.concat(closed.stream(), bill().stream()).toList();
    }

    /** What a higher peak would cost a plan that covers this time. */
    public List<MeterOutlook.Peak> peaks(Instant from, Instant to) {
        YearMonth present = (period == null ? tariff.periodAt(from) : period).month();
        return registers.stream()
                .flatMap(register -> new PeakPricing(register, tariff.calendar(), present, from, to).peaks())
                .toList();
    }
}
