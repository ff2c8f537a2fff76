package io.headgate.app.tariff;

import io.headgate.app.input.Attachment;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What electricity costs at a meter. An {@link Account} turns a load into bills with it. It is immutable. */
public final class Tariff {
    /** What a market's price, where one is known, does to the tariff's own price of a kWh. */
    enum MarketUse {
        REPLACES,
        ADDS,
        ADDS_BOTH_WAYS,
        NONE
    }

    private final TariffCalendar calendar;
    private final Rates rates;
    private final MarketUse marketUse;
    private final Optional<Attachment> file;
    private final List<String> notes;
    private final BitSet edges = new BitSet();

    Tariff(TariffCalendar calendar, Rates rates, MarketUse marketUse, Optional<Attachment> file, List<String> notes) {
        this.calendar = calendar;
        this.rates = rates;
        this.marketUse = marketUse;
        this.file = file;
        this.notes = List.copyOf(notes);
        Stream.concat(rates.energy().stream(), rates.export().stream())
                .flatMapToInt(rate -> rate.times().edges())
                .forEach(edges::set);
        rates.demand()
                .forEach(charge -> IntStream.range(0, Times.DAY_MINUTES / charge.windowMinutes())
                        .forEach(window -> edges.set(window * charge.windowMinutes())));
    }

    /** A tariff of which nothing is known but the prices that a feed sends. */
    public static Tariff fed(ZoneId zone) {
        return ofPrices(zone, List.of());
    }

    static Tariff ofPrices(ZoneId zone, List<EnergyRate> prices) {
        return new Tariff(
                TariffCalendar.plain(zone), Rates.ofEnergy(prices), MarketUse.REPLACES, Optional.empty(), List.of());
    }

    TariffCalendar calendar() {
        return calendar;
    }

    Rates rates() {
        return rates;
    }

    /** The file that holds its rates, if it names one. */
    public Optional<Attachment> file() {
        return file;
    }

    /** What its file has that is left out or assumed. */
    public List<String> notes() {
        return notes;
    }

    public boolean takesMarket() {
        return marketUse != MarketUse.NONE;
    }

    /** Whether a kWh has no price without the market's. */
    public boolean needsMarket() {
        return takesMarket()
                && (marketUse != MarketUse.REPLACES || rates.energy().isEmpty());
    }

    public boolean hasTiers() {
        return !rates.energy().stream().allMatch(rate -> rate.prices().areFlat());
    }

    public boolean hasRatchet() {
        return rates.demand().stream().anyMatch(charge -> charge.ratchet().isPresent());
    }

    /** The names of its demand charges. */
    public List<String> demandCharges() {
        return rates.demand().stream().map(DemandCharge::name).toList();
    }

    /** The length of its shortest demand window, or the usual one. */
    public int windowMinutes() {
        return rates.demand().stream()
                .mapToInt(DemandCharge::windowMinutes)
                .min()
                .orElse(DemandCharge.USUAL_WINDOW_MINUTES);
    }

    /** The sorts of charge that it has besides a price of a kWh by time, in words. */
    public List<String> chargesBeyondPrice() {
        return Stream.of(
                        hasTiers() ? "tiers" : "",
                        rates.demand().isEmpty() ? "" : "demand charges",
                        rates.fees().equals(Rates.Fees.NONE) ? "" : "fixed charges",
                        rates.export().isEmpty() && marketUse != MarketUse.ADDS_BOTH_WAYS ? "" : "an export credit")
                .filter(words -> !words.isEmpty())
                .toList();
    }

    public BillingPeriod periodAt(Instant time) {
        return calendar.periodAt(time);
    }

    /** The mean of its own price of a kWh, in the first tier and without the market's. */
    public double mean(Instant from, Instant to) {
        return mean(rates.energy(), from, to, time -> 0);
    }

    /** The mean price of one more kWh, or NaN, for a meter that has used so many in the period that holds a time. */
    public double price(Instant from, Instant to, Market market, Instant usedAt, double usedKwh) {
        double fed = takesMarket() ? market.price(from, to) : 0;
        if (marketUse == MarketUse.REPLACES) {
            return Double.isNaN(fed) && !needsMarket() ? mean(from, to) : fed;
        }
        BillingPeriod period = periodAt(usedAt);
        return fed + mean(rates.energy(), from, to, time -> period.includes(time) ? usedKwh : 0);
    }

    /** The mean credit for a kWh that is fed back, or NaN. */
    public double exportPrice(Instant from, Instant to, Market market) {
        return mean(rates.export(), from, to, time -> 0)
                + (marketUse == MarketUse.ADDS_BOTH_WAYS ? market.price(from, to) : 0);
    }

    /** Taken minute by minute, which makes days of 23 and 25 hours come out right. */
    private double mean(List<EnergyRate> among, Instant from, Instant to, ToDoubleFunction<Instant> used) {
        long minutes = Math.max(1, Duration.between(from, to).toMinutes());
        double sum = 0;
        double price = 0;
        Instant change = from;
        for (long minute = 0; minute < minutes; minute++) {
            Instant time = from.plusSeconds(60 * minute);
            if (!time.isBefore(change)) {
                price = sum(among, time, tiers -> tiers.priceAt(used.applyAsDouble(time)));
                change = changeAfter(time);
            }
            sum += price;
        }
        return sum / minutes;
    }

    /** The next time at which a price may change, or a window, a day or a period may start. */
    Instant changeAfter(Instant time) {
        return calendar.nextOf(edges, time);
    }

    /** Of energy that is drawn evenly over a time with no change in it, after so much in the period, or NaN. */
    double cost(Instant from, Instant to, Market market, double usedKwh, double kwh) {
        double fed = takesMarket() ? market.price(from, to) : 0;
        double own = sum(rates.energy(), from, tiers -> tiers.cost(usedKwh, kwh));
        if (marketUse == MarketUse.REPLACES) {
            return Double.isNaN(fed) && !needsMarket() ? own : fed * kwh;
        }
        return fed * kwh + own;
    }

    private double sum(List<EnergyRate> among, Instant time, ToDoubleFunction<Tiers> amount) {
        Times.Slot slot = calendar.slot(time);
        double sum = 0;
        boolean found = false;
        for (EnergyRate rate : among) {
            if ((rate.adds() || !found) && rate.times().includes(slot)) {
                Tiers tiers = rate.prices().on(slot.date());
                sum += amount.applyAsDouble(
                        rate.tiersPerDay() ? tiers.stretched(periodAt(time).days()) : tiers);
                found |= !rate.adds();
            }
        }
        return sum;
    }
}
