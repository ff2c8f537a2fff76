package io.headgate.app.tariff;

import io.headgate.app.stored.PeakState;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** Follows one demand charge of a meter: the open window, the peak so far, and the peaks of earlier periods. */
final class PeakRegister {
    private final DemandCharge charge;
    private final TariffCalendar calendar;
    private final StatedUse stated;
    private final NavigableMap<YearMonth, Double> earlier = new TreeMap<>();
    private Instant window = Instant.EPOCH;
    private double windowKwh;
    private double kilowatts;
    private Instant at = Instant.EPOCH;
    private double dayKilowatts;
    private double earlierDays;

    PeakRegister(DemandCharge charge, TariffCalendar calendar, StatedUse stated) {
        this.charge = charge;
        this.calendar = calendar;
        this.stated = stated;
    }

    void restore(PeakState state) {
        window = state.getWindow();
        windowKwh = state.getWindowKwh();
        kilowatts = state.getKilowatts();
        at = state.getAt();
        dayKilowatts = state.getDayKilowatts();
        earlierDays = state.getEarlierDays();
        state.getEarlier().forEach((month, peak) -> earlier.put(YearMonth.parse(month), peak));
    }

    PeakState state() {
        Map<String, Double> byMonth = new TreeMap<>();
        earlier.forEach((month, peak) -> byMonth.put(month.toString(), peak));
        return new PeakState(window, windowKwh, kilowatts, at, dayKilowatts, earlierDays, byMonth);
    }

    DemandCharge charge() {
        return charge;
    }

    Instant windowEnd(Instant time) {
        return calendar.windowAt(time, charge.windowMinutes()).plusSeconds(60L * charge.windowMinutes());
    }

    /** Takes energy that is drawn from this time on, and within one window. */
    void draw(Instant time, double kwh) {
        Instant start = calendar.windowAt(time, charge.windowMinutes());
        if (!start.equals(window)) {
            Times.Slot slot = calendar.slot(start);
            if (!charge.times().includes(slot)) {
                return;
            }
            if (!slot.date().equals(calendar.date(window))) {
                earlierDays += dayCost();
                dayKilowatts = 0;
            }
            window = start;
            windowKwh = 0;
        }
        windowKwh += kwh;
        double mean = windowKwh * 60 / charge.windowMinutes();
        dayKilowatts = Math.max(dayKilowatts, mean);
        // Rounding must not move the time of a peak that is only equalled.
        at = mean > kilowatts * (1 + 1e-9) ? start : at;
        kilowatts = Math.max(kilowatts, mean);
    }

    private double dayCost() {
        return charge.daily() ? charge.on(calendar.date(window)).cost(0, dayKilowatts) : 0;
    }

    void close(YearMonth month) {
        earlier.put(month, kilowatts);
        earlier.headMap(month.minusMonths(DemandCharge.Ratchet.LONGEST_LOOK_BACK))
                .clear();
        kilowatts = 0;
        dayKilowatts = 0;
        earlierDays = 0;
    }

    /** The peak of any month, or 0, while {@code present} is the one that it is counting. */
    double peak(YearMonth month, YearMonth present) {
        return Math.max(
                stated.peak(month, charge.name()),
                month.equals(present) ? kilowatts : earlier.getOrDefault(month, 0.0));
    }

    /** The power that a month is billed on so far. */
    double billed(YearMonth month, YearMonth present) {
        return Math.max(peak(month, present), charge.floor(month, other -> peak(other, present)));
    }

    double peakOn(LocalDate date) {
        return date.equals(calendar.date(window)) ? dayKilowatts : 0;
    }

    double drawnIn(Instant start) {
        return start.equals(window) ? windowKwh : 0;
    }

    Bill.Demand line(BillingPeriod period) {
        double peak = peak(period.month(), period.month());
        double billed = billed(period.month(), period.month());
        return new Bill.Demand(
                charge.name(),
                charge.daily(),
                peak,
                Optional.of(at).filter(any -> kilowatts > 0 && kilowatts >= peak),
                billed,
                charge.daily() ? earlierDays + dayCost() : charge.in(period).cost(0, billed));
    }
}
