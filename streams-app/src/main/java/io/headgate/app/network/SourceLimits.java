package io.headgate.app.network;

import static io.headgate.app.network.RuleAlerts.cubicMetres;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.terms.PlanRules;
import io.headgate.solvers.network.Network;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;

/** Holds the sources to their daily and yearly limits. */
final class SourceLimits {
    /** Plans aim at this share of a day's limit, since a pump never gives just what was planned. */
    private static final double AIM = 0.99;

    static final String MARGIN_WORDS = ", with 1% of a day's water kept as a margin";

    /** A day that must borrow from the rest of the year gets this many times what its forecast needs. */
    private static final double BORROWED = 1.1;

    /** A count may pass its limit by this share, which rounding explains. */
    private static final double ROUNDING = 1e-4;

    private final NetworkFile file;
    private final SiteContext context;
    private final LocalDays days;
    private final LocalDate today;

    SourceLimits(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        days = new LocalDays(file.settings().zone());
        today = days.of(context.time());
    }

    /** Counts the cycle that has ended, and says which limits are broken or will not last. */
    void observe(Map<String, Double> flows, RuleAlerts broken, RuleAlerts atRisk) {
        context.keepOnly(
                SourceAccount.PART,
                file.rules().sources().stream().map(RuleFile.SourceLimit::id).toList());
        LocalDate day = days.of(context.time().minus(file.settings().cycle()));
        for (RuleFile.SourceLimit limit : file.rules().sources()) {
            SourceAccount account =
                    new SourceAccount(file, context, limit, link -> flows.getOrDefault(link.id(), Double.NaN));
            account.save(wholeDemand());
            double inDay = account.on(day).counted();
            if (inDay > (1 + ROUNDING) * limit.perDay()) {
                broken.add(RuleName.DAILY_LIMIT.of(limit.id()), gave(inDay, limit.perDay(), "on " + day));
            }
            double inYear = account.inYear(day, limit.yearOf(day).plusYears(1)).counted();
            if (inYear > (1 + ROUNDING) * limit.perYear()) {
                broken.add(
                        RuleName.YEARLY_LIMIT.of(limit.id()),
                        gave(inYear, limit.perYear(), "since " + limit.yearOf(day)));
            } else if (Double.isFinite(limit.perYear())) {
                watchPace(limit, account, atRisk);
            }
        }
    }

    private String gave(double volume, double limit, String when) {
        return "by " + days.words(context.time()) + " the source had given " + cubicMetres(volume) + " " + when
                + ", which is " + cubicMetres(volume - limit) + " too much";
    }

    private void watchPace(RuleFile.SourceLimit limit, SourceAccount account, RuleAlerts atRisk) {
        LocalDate end = limit.yearOf(today).plusYears(1);
        double left = Math.max(0, limit.perYear() - account.inYear(today, end).total());
        double scale = account.usualDemand() / wholeDemand();
        double needed =
                need(limit, link -> 1, scale > 0 ? scale : 1) * new TimeSpan(context.time(), days.start(end)).hours();
        // Once raised, it stays until the lack is gone, so that the days of a week do not raise and clear it in turn.
        String rule = RuleName.YEARLY_LIMIT.of(limit.id());
        if (needed > left * (atRisk.isRaised(rule) ? 1 : 1.02)) {
            atRisk.add(
                    rule,
                    "at the usual demand the source must give " + cubicMetres(needed) + " more before " + end + ", and "
                            + cubicMetres(left) + " are left");
        }
    }

    List<PlanRules.Allowance> allowances(Horizon horizon) {
        List<PlanRules.Allowance> allowances = new ArrayList<>();
        for (RuleFile.SourceLimit limit : file.rules().sources()) {
            SourceAccount account = new SourceAccount(file, context, limit);
            double planned = 0;
            for (LocalDate day : days.touching(horizon.time())) {
                TimeSpan time = days.span(day);
                double share = horizon.shareOfRest(time);
                if (Double.isFinite(limit.perDay())) {
                    double left =
                            Math.max(0, AIM * limit.perDay() - account.on(day).total());
                    allowances.add(new PlanRules.Allowance(
                            RuleName.DAILY_LIMIT.of(limit.id()), limit.id(), horizon.span(time), share * left));
                }
                if (Double.isFinite(limit.perYear())) {
                    planned = day.equals(limit.yearOf(day)) ? 0 : planned;
                    PlanRules.Allowance paced = paced(limit, account, day, planned, horizon);
                    planned += paced.cubicMetres();
                    allowances.add(paced);
                }
            }
        }
        return allowances;
    }

    /**
     * What the rest of a day may take of the year's limit: its share by demand, or else what the customers and the
     * reserves need. It borrows for nothing else, since a plan would spend all that it may on the cheaper source.
     *
     * @param planned what the days between now and this one may take
     */
    private PlanRules.Allowance paced(
            RuleFile.SourceLimit limit, SourceAccount account, LocalDate day, double planned, Horizon horizon) {
        TimeSpan time = days.span(day);
        double before = account.inYear(day, day).total();
        double soFar = account.inYear(day, day.plusDays(1)).total() - before;
        double left = limit.perYear() - before - planned;
        double weight = wholeDemand() / account.usualDemand();
        weight = Double.isFinite(weight) && weight > 0 ? weight : 1;
        long later = ChronoUnit.DAYS.between(day, limit.yearOf(day).plusYears(1)) - 1;
        Stoppages stoppages = new Stoppages(file, context);
        double need = BORROWED * need(limit, link -> 1 - stoppages.shareStopped(link.id(), time), 1);
        double paced = Math.max(left * weight / (weight + later), need * time.hours()) - soFar;
        if (need > 0 && day.equals(today)) {
            paced = Math.max(paced, need * new TimeSpan(context.time(), time.until()).hours() + lackOfReserves());
        }
        // The margin is of a day's worth, since that of a whole year would leave days of water unused.
        double most = left - soFar - (1 - AIM) * Math.min(left, limit.perYear() / 365);
        return new PlanRules.Allowance(
                (paced < most ? RuleName.YEARLY_PACE : RuleName.YEARLY_LIMIT).of(limit.id()),
                limit.id(),
                horizon.span(time),
                horizon.shareOfRest(time) * Math.max(0, Math.min(paced, most)));
    }

    private double lackOfReserves() {
        return file.network().tanks().stream()
                .mapToDouble(tank -> Optional.ofNullable(new VolumeEstimator(file, context)
                                .previous()
                                .getTanks()
                                .get(tank.id()))
                        .map(known -> tank.safetyVolume() - known.getVolume())
                        .orElse(0.0))
                .filter(lack -> lack > 0)
                .sum();
    }

    /** In m³/h, with every demand multiplied by {@code scale}. Another source with a yearly limit keeps to its own pace. */
    private double need(RuleFile.SourceLimit limit, ToDoubleFunction<Network.Link> running, double scale) {
        return SupplyNeed.of(
                limit.id(),
                new Pumps(file, context).network(),
                source -> file.rules().sources().stream()
                        .filter(other -> other.id().equals(source))
                        .mapToDouble(other -> Math.min(other.perDay() / 24, evenRateOfRest(other)))
                        .findFirst()
                        .orElse(Double.POSITIVE_INFINITY),
                running,
                demand -> scale * meanOverADay(demand).orElse(0));
    }

    private double evenRateOfRest(RuleFile.SourceLimit limit) {
        LocalDate end = limit.yearOf(today).plusYears(1);
        return Double.isFinite(limit.perYear())
                ? Math.max(
                                0,
                                limit.perYear()
                                        - new SourceAccount(file, context, limit)
                                                .inYear(today, end)
                                                .total())
                        / new TimeSpan(context.time(), days.start(end)).hours()
                : Double.POSITIVE_INFINITY;
    }

    /** In m³/h over the next 24 hours, or NaN. */
    private double wholeDemand() {
        return file.network().demands().stream()
                .mapToDouble(demand -> meanOverADay(demand).orElse(Double.NaN))
                .sum();
    }

    private OptionalDouble meanOverADay(Network.Demand demand) {
        int steps = Math.max(1, 24 * 60 / file.settings().cycleMinutes());
        return context.byStep(steps, (from, to) -> file.forecast(context, demand.id(), from, to)).stream()
                .mapToDouble(flow -> flow)
                .filter(Double::isFinite)
                .average();
    }

    /** By rule: how it stands, in words. */
    Map<String, String> progress(RuleFile.SourceLimit limit) {
        SourceAccount account = new SourceAccount(file, context, limit);
        Map<String, String> progress = new LinkedHashMap<>();
        if (Double.isFinite(limit.perDay())) {
            progress.put(RuleName.DAILY_LIMIT.of(limit.id()), words(account.on(today), limit.perDay(), "today"));
        }
        if (Double.isFinite(limit.perYear())) {
            progress.put(
                    RuleName.YEARLY_LIMIT.of(limit.id()),
                    words(account.inYear(today, today.plusDays(1)), limit.perYear(), "since " + limit.yearOf(today)));
        }
        return progress;
    }

    private static String words(SourceAccount.Given given, double limit, String when) {
        return cubicMetres(given.counted()) + " of " + cubicMetres(limit) + " taken " + when
                + (given.assumed() < 0.001 * limit || limit == 0
                        ? ""
                        : ", and " + cubicMetres(given.assumed()) + " assumed for the time that was not counted");
    }
}
