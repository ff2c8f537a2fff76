package io.headgate.app.tariff;

import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.Span;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What one demand charge means for a plan. A higher peak is paid for once and serves until its period ends, so the plan
 * bears the share of the price that its own windows have of those that are left.
 *
 * @param present the month that the register is counting
 * @param start of the plan
 */
record PeakPricing(PeakRegister register, TariffCalendar calendar, YearMonth present, Instant start, Instant end) {
    /** One for each period, or each day, in which the plan has a window that costs anything. */
    Stream<MeterOutlook.Peak> peaks() {
        DemandCharge charge = register.charge();
        List<MeterOutlook.Peak> peaks = new ArrayList<>();
        for (Instant from = start; from.isBefore(end); ) {
            BillingPeriod period = calendar.periodAt(from);
            LocalDate date = calendar.date(from);
            Instant to = charge.daily() ? calendar.startOf(date.plusDays(1)) : period.to();
            Tiers tiers = charge.daily() ? charge.on(date) : charge.in(period);
            double billed = charge.daily() ? register.peakOn(date) : register.billed(period.month(), present);
            double later = ratchetPrice(period.month(), billed);
            double paid = later > 0 ? billed : tiers.freeUpTo(billed);
            List<Instant> left = windows(from, to);
            List<Instant> own = left.stream().filter(end::isAfter).toList();
            if (!own.isEmpty() && Double.isFinite(paid)) {
                peaks.add(new MeterOutlook.Peak(
                        charge.name() + " " + (charge.daily() ? date : period.month()),
                        own.stream().map(this::span).toList(),
                        register.drawnIn(own.get(0)),
                        paid,
                        (tiers.priceAt(paid) + later) * own.size() / left.size()));
            }
            from = to;
        }
        return peaks.stream();
    }

    /** The starts of the windows that count, from the one that is open. */
    private List<Instant> windows(Instant from, Instant to) {
        int minutes = register.charge().windowMinutes();
        return Stream.iterate(calendar.windowAt(from, minutes), to::isAfter, time -> time.plusSeconds(60L * minutes))
                .filter(time -> register.charge().times().includes(calendar.slot(time)))
                .toList();
    }

    private Span span(Instant window) {
        int from = (int) Math.floorDiv(Duration.between(start, window).toMillis() + 59_999, 60_000);
        return new Span(from, from + register.charge().windowMinutes());
    }

    /**
     * What one more kW in a month adds to later ones: those that the ratchet would lift above their own peaks. A month
     * is expected to peak as it did a year before, or else as this one does, which is at least as the last one did.
     */
    private double ratchetPrice(YearMonth month, double billed) {
        DemandCharge charge = register.charge();
        DemandCharge.Ratchet ratchet = charge.ratchet().orElse(null);
        double level = Math.max(billed, register.peak(month.minusMonths(1), present));
        if (ratchet == null || !ratchet.months().contains(month.getMonth())) {
            return 0;
        }
        double floor = ratchet.share() * billed;
        double price = 0;
        for (int ahead = 1; ahead <= ratchet.lookBack(); ahead++) {
            YearMonth later = month.plusMonths(ahead);
            double yearBefore = register.peak(later.minusYears(1), present);
            double expected = Math.max(yearBefore > 0 ? yearBefore : level, register.billed(later, present));
            if (floor > 0 && floor >= expected) {
                price += ratchet.share() * charge.in(calendar.period(later)).priceAt(floor);
            }
        }
        return price;
    }
}
