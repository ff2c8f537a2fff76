package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.stored.SourceCount;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** What a source has given, day by day. For a time in which that was not known, it is taken to give its limit's even rate. */
final class SourceAccount {
    static final String PART = "source/";
    private static final int DAYS_KEPT = 370;
    private static final double YEAR_HOURS = 365 * 24;

    private final NetworkFile file;
    private final SiteContext context;
    private final RuleFile.SourceLimit limit;
    private final LocalDays days;
    private final SourceCount count;

    /** In m³: what was counted or stated, and what is taken to have been given besides. */
    record Given(double counted, double assumed) {
        double total() {
            return counted + assumed;
        }
    }

    /** As it stands at the context's time, with the cycle so far by the meters or else the set-points. */
    SourceAccount(NetworkFile file, SiteContext context, RuleFile.SourceLimit limit) {
        this(file, context, limit, link -> {
            double metered = context.meanReading(file.asset(link).sensor().tag());
            return Double.isNaN(metered) && context.isInControl() ? context.setPoint(link.id()) : metered;
        });
    }

    /** With these mean flows of the links, in m³/h, since the last cycle that was saved. */
    SourceAccount(
            NetworkFile file, SiteContext context, RuleFile.SourceLimit limit, ToDoubleFunction<Network.Link> flow) {
        this.file = file;
        this.context = context;
        this.limit = limit;
        days = new LocalDays(file.settings().zone());
        Instant now = context.time();
        SourceCount stored = context.load(PART + limit.id(), SourceCount.class)
                .orElseGet(() -> new SourceCount(days.of(now).toEpochDay(), List.of(), List.of(), now, 0.0, 0.0));
        // The flows are means over this cycle and the one before at most.
        Instant knownFrom =
                file.settings().cycleStart(now).minus(file.settings().cycle());
        TimeSpan since = new TimeSpan(stored.getTime(), now).within(new TimeSpan(knownFrom, now));
        count = since.hours() > 0 ? with(stored, since, outflow(flow)) : stored;
    }

    private double outflow(ToDoubleFunction<Network.Link> flow) {
        double outflow = 0;
        for (Network.Link link : file.network().links()) {
            int direction =
                    (link.from().equals(limit.id()) ? 1 : 0) - (link.to().equals(limit.id()) ? 1 : 0);
            outflow += direction == 0 || file.asset(link).isShut() ? 0 : direction * flow.applyAsDouble(link);
        }
        return Math.max(0, outflow);
    }

    private SourceCount with(SourceCount before, TimeSpan time, double outflow) {
        LocalDate today = days.of(time.until());
        LocalDate first =
                Collections.max(List.of(LocalDate.ofEpochDay(before.getFirstDay()), today.minusDays(DAYS_KEPT)));
        List<Double> volumes = new ArrayList<>();
        List<Double> hours = new ArrayList<>();
        for (LocalDate day = first; !day.isAfter(today); day = day.plusDays(1)) {
            double known =
                    Double.isNaN(outflow) ? 0 : days.span(day).within(time).hours();
            volumes.add(on(before, before.getVolumes(), day) + (known > 0 ? known * outflow : 0));
            hours.add(on(before, before.getHours(), day) + known);
        }
        return new SourceCount(
                first.toEpochDay(), volumes, hours, time.until(), before.getUsualDemand(), before.getDemandHours());
    }

    private static double on(SourceCount count, List<Double> byDay, LocalDate day) {
        long index = day.toEpochDay() - count.getFirstDay();
        return index >= 0 && index < byDay.size() ? byDay.get((int) index) : 0;
    }

    /** Stores the count, and takes the site's whole demand in m³/h, which may be NaN, into its mean over a year. */
    void save(double demand) {
        SourceCount.Builder next = SourceCount.newBuilder(count);
        if (Double.isFinite(demand)) {
            double step = file.network().stepHours();
            double hours = Math.min(YEAR_HOURS, count.getDemandHours() + step);
            next.setDemandHours(hours)
                    .setUsualDemand(count.getUsualDemand() + (demand - count.getUsualDemand()) * step / hours);
        }
        context.save(PART + limit.id(), next.build());
    }

    /** In m³/h, or 0 if it is not yet known. */
    double usualDemand() {
        return count.getUsualDemand();
    }

    /** Against the daily limit. */
    Given on(LocalDate day) {
        return between(day, day.plusDays(1), limit.perDay() / days.span(day).hours());
    }

    /** Against the yearly limit: in the licence year of a day, up to the start of another or to now. */
    Given inYear(LocalDate day, LocalDate end) {
        LocalDate first = limit.yearOf(day);
        double evenRate = limit.perYear() / new TimeSpan(days.start(first), days.start(first.plusYears(1))).hours();
        Optional<RuleFile.Taken> stated =
                limit.taken().filter(taken -> limit.yearOf(taken.before()).equals(first));
        Given since = between(stated.map(RuleFile.Taken::before).orElse(first), end, evenRate);
        return new Given(since.counted + stated.map(RuleFile.Taken::volume).orElse(0.0), since.assumed);
    }

    private Given between(LocalDate first, LocalDate end, double evenRate) {
        double volume = 0;
        double unknown =
                new TimeSpan(days.start(first), Collections.min(List.of(days.start(end), context.time()))).hours();
        for (LocalDate day = first; day.isBefore(end); day = day.plusDays(1)) {
            volume += on(count, count.getVolumes(), day);
            unknown -= on(count, count.getHours(), day);
        }
        return new Given(volume, unknown > 1e-6 ? unknown * evenRate : 0);
    }
}
