package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.AccountState;
import io.headgate.app.tariff.Account;
import io.headgate.app.tariff.Bill;
import io.headgate.app.tariff.Charges;
import io.headgate.app.tariff.Load;
import io.headgate.app.tariff.Market;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import io.headgate.schemas.Severity;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/** Keeps each meter's bill for the present period, and tells plans what more power would add to it. */
record SiteBills(NetworkFile file, SiteContext context) {
    private static final String REAL = "account/";
    private static final String ASSUMED = "peak-assumed";

    /**
     * The electricity of all meters together.
     *
     * @param step what the last cycle added to the bills
     * @param accrued what it added to {@link Account#accrued}
     * @param peakKilowatts the sum of the meters' peaks in their present periods
     * @param period the bills of the present periods so far
     * @param whole whether those have no gap since their periods began
     * @param timed false if the run periods of some pump in the last cycle had to be assumed
     */
    record Booked(Charges step, Charges accrued, Charges period, double peakKilowatts, boolean whole, boolean timed) {}

    /**
     * Books the cycle that has just ended. It is empty if a load or a price is unknown, and the rest is booked all the same.
     *
     * @param meanKilowatts by link, for where it has no power reading
     */
    Optional<Booked> book(Map<String, Double> meanKilowatts) {
        context.keepOnly(MeterLoads.PART, ids());
        Map<String, MeterLoads.Seen> seen = new HashMap<>();
        for (Meter meter : file.meters().all()) {
            MeterLoads loads = new MeterLoads(file, context, meter);
            MeterLoads.Seen cycle = loads.cycle(cycleStart(), meanKilowatts);
            seen.put(meter.id(), cycle);
            loads.learn(cycle);
        }
        warnIfAssumed(seen);
        Optional<Booked> booked = book(
                REAL,
                meter -> requireNonNull(seen.get(meter.id())).whole(),
                seen.values().stream().allMatch(MeterLoads.Seen::timed));
        Map<String, Double> used = new TreeMap<>();
        file.meters().all().stream()
                .filter(meter -> meter.tariff().hasTiers())
                .forEach(meter ->
                        used.merge(meter.tariffName(), account(REAL, meter).usedKwh(), Math::max));
        context.noteUse(used);
        return booked;
    }

    /**
     * Books other loads of the links for the same cycle in accounts of their own, with the real other load and solar power.
     *
     * @param meanKilowatts the real ones, which tell a meter's links from the rest of its reading
     */
    Optional<Booked> book(String key, Map<String, Load> byLink, Map<String, Double> meanKilowatts) {
        return book(
                prefixOf(key),
                meter -> meter.load(
                        byLink,
                        new MeterLoads(file, context, meter)
                                .cycle(cycleStart(), meanKilowatts)
                                .other()),
                true);
    }

    /** A peak that may rest on assumed runs is in doubt until its period ends. */
    private void warnIfAssumed(Map<String, MeterLoads.Seen> seen) {
        List<Meter> charged = file.meters().all().stream()
                .filter(meter -> !meter.tariff().demandCharges().isEmpty())
                .toList();
        if (charged.stream()
                .noneMatch(meter -> meter.tariff().periodAt(context.time()).includes(cycleStart()))) {
            context.alerts().clear(ASSUMED, "");
        }
        charged.stream()
                .filter(meter -> !requireNonNull(seen.get(meter.id())).timed())
                .findFirst()
                .ifPresent(meter -> context.alerts()
                        .raise(
                                ASSUMED,
                                "",
                                Severity.INFO,
                                "Nothing showed when the pumps of meter " + Wording.quote(meter.id())
                                        + " ran within a step, so this month's peak may be wrong. Send their run contacts, or their power at least every "
                                        + meter.tariff().windowMinutes() + " minutes."));
    }

    /** Makes the accounts under a key copies of the real ones. */
    void copy(String key) {
        file.meters()
                .all()
                .forEach(meter -> context.save(
                        prefixOf(key) + meter.id(), account(REAL, meter).state()));
    }

    /** By link: what it really drew in the cycle that has just ended. */
    Map<String, Load> loads(Map<String, Double> meanKilowatts) {
        Map<String, Load> loads = new TreeMap<>();
        file.meters()
                .all()
                .forEach(meter -> loads.putAll(new MeterLoads(file, context, meter)
                        .cycle(cycleStart(), meanKilowatts)
                        .links()));
        return loads;
    }

    private Optional<Booked> book(String prefix, Function<Meter, Load> loads, boolean timed) {
        context.keepOnly(prefix, ids());
        Charges step = Charges.NONE;
        Charges period = Charges.NONE;
        Charges accrued = Charges.NONE;
        double peak = 0;
        boolean whole = true;
        for (Meter meter : file.meters().all()) {
            Account account = account(prefix, meter);
            Charges before = account.accrued();
            step = step.plus(account.add(loads.apply(meter), context.market(meter.tariffName())));
            accrued = accrued.plus(account.accrued().minus(before));
            peak += account.peakKilowatts();
            context.save(prefix + meter.id(), account.state());
            Bill bill = account.bill().orElseThrow();
            period = period.plus(bill.charges());
            whole &= bill.known().equals(Duration.between(bill.period().from(), account.until()));
        }
        return Optional.of(new Booked(step, accrued, period, peak, whole, timed))
                .filter(booked -> !Double.isNaN(booked.step().total()));
    }

    private static String prefixOf(String key) {
        return key + "-" + REAL;
    }

    private List<String> ids() {
        return file.meters().all().stream().map(Meter::id).toList();
    }

    private Instant cycleStart() {
        return file.settings().cycleStart(context.time()).minus(file.settings().cycle());
    }

    private Account account(String prefix, Meter meter) {
        return context.load(prefix + meter.id(), AccountState.class)
                .map(state -> new Account(meter.tariff(), meter.stated(), state))
                .orElseGet(meter::account);
    }

    /** For each meter that has a peak to pay for or a surplus to use within so many steps. */
    List<MeterOutlook> outlooks(int steps) {
        return file.meters().all().stream()
                .filter(meter -> !meter.isPlain())
                .map(meter -> outlook(meter, steps))
                .filter(outlook -> !outlook.peaks().isEmpty()
                        || outlook.otherKilowatts().stream().anyMatch(other -> other < 0))
                .toList();
    }

    private MeterOutlook outlook(Meter meter, int steps) {
        Instant now = context.time();
        Market market = context.market(meter.tariffName());
        Account account = account(REAL, meter);
        Instant cycle = file.settings().cycleStart(now);
        if (cycle.isBefore(now)) {
            // This is not stored: the cycle is booked when it has ended and its meters are read.
            account.add(new MeterLoads(file, context, meter).since(cycle).whole(), market);
        }
        return new MeterOutlook(
                meter.id(),
                meter.links(),
                otherKilowatts(meter, steps),
                context.byStep(steps, (from, to) -> meter.tariff().exportPrice(from, to, market)).stream()
                        .map(price -> price.isNaN() ? 0 : price)
                        .toList(),
                file.planning().demandCharges()
                        ? account.peaks(now, now.plus(file.settings().cycle().multipliedBy(steps)))
                        : List.of());
    }

    /** By step: a meter's other load less its solar power. */
    List<Double> otherKilowatts(Meter meter, int steps) {
        return new MeterLoads(file, context, meter).otherKilowatts(steps);
    }

    /** The meters' own limits on power. */
    List<PlanRules.PowerCap> limits(int steps) {
        return file.meters().all().stream()
                .filter(meter -> meter.maxKilowatts().isPresent())
                .map(meter -> new PlanRules.PowerCap(
                        "the limit of " + Wording.number(meter.maxKilowatts().getAsDouble()) + " kW on meter "
                                + Wording.quote(meter.id()),
                        meter.links(),
                        otherKilowatts(meter, steps),
                        new Span(0, steps * file.settings().cycleMinutes()),
                        meter.maxKilowatts().getAsDouble()))
                .toList();
    }
}
