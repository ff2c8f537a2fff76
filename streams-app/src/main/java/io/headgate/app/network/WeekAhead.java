package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.terms.LaterDays;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.Span;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;

/** Tells a plan what the rest of a week holds, since the least peak depends on the days that follow the horizon. */
final class WeekAhead {
    private static final int DAY_MINUTES = 24 * 60;

    /** Keeps the time that a request takes to write well inside a transaction. A larger site sees fewer days. */
    private static final int MOST_NUMBERS = 200_000;

    private final NetworkFile file;
    private final SiteContext context;
    private final int steps;
    private final int stepsInDay;
    private final int allSteps;

    /** @param steps of the horizon */
    WeekAhead(NetworkFile file, SiteContext context, int steps) {
        this.file = file;
        this.context = context;
        this.steps = steps;
        stepsInDay = Math.max(1, DAY_MINUTES / file.settings().cycleMinutes());
        int series = file.demands().size()
                + file.tariffs().size()
                + 2 * file.meters().all().size();
        allSteps = Math.max(steps + stepsInDay, Math.min(7 * stepsInDay, MOST_NUMBERS / Math.max(1, series)));
    }

    /** Empty if no peak costs anything in that time. */
    Optional<LaterDays> laterDays() {
        if (!file.planning().demandCharges()
                || file.meters().all().stream()
                        .allMatch(meter -> meter.tariff().demandCharges().isEmpty())) {
            return Optional.empty();
        }
        List<MeterOutlook> meters = new SiteBills(file, context)
                .outlooks(allSteps).stream().map(this::shortened).toList();
        if (meters.stream().flatMap(meter -> meter.peaks().stream()).noneMatch(peak -> peak.pricePerKilowatt() > 0)) {
            return Optional.empty();
        }
        Map<String, List<Double>> forecast = new TreeMap<>();
        file.demands().forEach((id, demand) -> forecast.put(id, forecast(demand)));
        Map<String, List<Double>> prices = new TreeMap<>();
        file.tariffs()
                .forEach(tariff -> prices.put(
                        tariff,
                        filled(
                                context.byStep(allSteps, (from, to) -> context.price(tariff, from, to)),
                                step -> Double.NaN)));
        return Optional.of(new LaterDays(
                allSteps - steps,
                forecast,
                prices,
                meters,
                new Stoppages(file, context).stops(Horizon.of(context, allSteps)),
                new PowerLimits(file, context).caps(allSteps)));
    }

    private List<Double> forecast(DemandAsset demand) {
        Duration cycle = file.settings().cycle();
        return filled(context.byStep(allSteps, context.demand(demand.id())::mean), step -> {
            Instant from = context.time().plus(cycle.multipliedBy(step));
            return demand.usual(from, from.plus(cycle));
        });
    }

    /** A step that is not known repeats the day before, and differs from it as the usual values do, if there are any. */
    private List<Double> filled(List<Double> known, IntToDoubleFunction usual) {
        List<Double> series = new ArrayList<>(known);
        for (int step = 0; step < allSteps; step++) {
            if (series.get(step).isNaN() && step < steps) {
                series.set(step, usual.applyAsDouble(step));
            } else if (series.get(step).isNaN()) {
                int before = step < stepsInDay ? step % steps : step - stepsInDay;
                double change = usual.applyAsDouble(step) - usual.applyAsDouble(before);
                double value = series.get(before);
                series.set(step, Double.isNaN(change) ? value : Math.max(Math.min(0, value), value + change));
            }
        }
        return series;
    }

    /** After the horizon only the hours of a charge matter, so its windows are joined. */
    private MeterOutlook shortened(MeterOutlook meter) {
        int end = steps * file.settings().cycleMinutes();
        List<MeterOutlook.Peak> peaks = new ArrayList<>();
        for (MeterOutlook.Peak peak : meter.peaks()) {
            List<Span> windows = new ArrayList<>();
            peak.windows().stream().filter(window -> window.from() < end).forEach(windows::add);
            windows.addAll(Span.joined(
                    peak.windows().subList(windows.size(), peak.windows().size())));
            peaks.add(new MeterOutlook.Peak(
                    peak.name(), windows, peak.drawnKwh(), peak.paidKilowatts(), peak.pricePerKilowatt()));
        }
        return new MeterOutlook(meter.id(), meter.links(), meter.otherKilowatts(), meter.surplusPricePerKwh(), peaks);
    }
}
