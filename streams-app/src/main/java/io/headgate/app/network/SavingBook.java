package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.app.stored.ComparedSums;
import io.headgate.app.stored.CostSums;
import io.headgate.app.stored.SavingSums;
import io.headgate.schemas.Kpi;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/** Adds up the real and the simulated plants' costs over a day and its month, and tells the savings. */
final class SavingBook {
    /** The real plant beside the baseline, in any mode. */
    static final String COSTS = "costs";

    /** The same, in automatic mode alone. */
    static final String CONTROL = "control";

    /** The real plant beside the one that follows the advice. */
    static final String ADVICE = "advice";

    private static final String PART = "saving";
    private static final CostSums NO_COST = new CostSums(0.0, 0.0, 0.0, Map.of());
    private static final ComparedSums NONE = new ComparedSums(0.0, 0.0, NO_COST, NO_COST);

    private final NetworkFile file;
    private final SiteContext context;
    private final String currency;
    private final LocalDate day;
    private final Map<String, ComparedSums> today = new TreeMap<>();
    private final Map<String, ComparedSums> month = new TreeMap<>();
    private final Map<String, Double> priceHours = new TreeMap<>();
    private final Map<String, Double> pricedHours = new TreeMap<>();

    /** Opens it for the step that has just ended, which belongs to the day in which it began. */
    SavingBook(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        currency = file.settings().currencyUnit();
        Instant start = context.time().minus(file.settings().cycle());
        day = LocalDate.ofInstant(start, file.settings().zone());
        context.load(PART, SavingSums.class)
                .filter(sums -> sums.getCurrency().equals(currency)
                        && YearMonth.from(sums.getDay()).equals(YearMonth.from(day)))
                .ifPresent(sums -> {
                    today.putAll(sums.getDay().equals(day) ? sums.getToday() : Map.of());
                    month.putAll(sums.getMonth());
                    priceHours.putAll(sums.getPriceHours());
                    pricedHours.putAll(sums.getPricedHours());
                });
    }

    /** Counts the step's prices in the month's means, at which water is charged. */
    void addPrices() {
        Instant start = context.time().minus(file.settings().cycle());
        for (String tariff : file.tariffs()) {
            double price = context.price(tariff, start, context.time());
            if (Double.isFinite(price)) {
                priceHours.merge(tariff, price * file.network().stepHours(), Double::sum);
                pricedHours.merge(tariff, file.network().stepHours(), Double::sum);
            }
        }
    }

    /** Counts the step in a comparison. */
    void add(String comparison, PlantCost real, PlantCost simulated) {
        double hours = real.operation().hours();
        for (Map<String, ComparedSums> period : List.of(today, month)) {
            ComparedSums sums = period.getOrDefault(comparison, NONE);
            period.put(
                    comparison,
                    new ComparedSums(
                            sums.getHours() + hours,
                            sums.getDryHours() + (simulated.operation().ranDry() ? hours : 0),
                            plus(sums.getReal(), real),
                            plus(sums.getSimulated(), simulated)));
        }
    }

    private static CostSums plus(CostSums sums, PlantCost step) {
        Map<String, Double> taken = new TreeMap<>(sums.getTaken());
        step.operation().taken().forEach((node, volume) -> taken.merge(node, volume, Double::sum));
        return new CostSums(
                sums.getCost() + step.cost(),
                sums.getPumping() + step.pumping(),
                sums.getThroughput() + step.operation().throughput(),
                taken);
    }

    void save() {
        context.save(PART, new SavingSums(currency, day, today, month, priceHours, pricedHours));
    }

    /** Whether the simulated plant of a comparison has failed its customers too often this month for its cost to mean much. */
    boolean ranDry(String comparison) {
        ComparedSums sums = month.getOrDefault(comparison, NONE);
        return sums.getDryHours() > ScoredStep.MOST_DRY * sums.getHours();
    }

    List<Kpi> indicators() {
        List<Kpi> kpis = new ArrayList<>();
        addIndicators("today", today, kpis);
        addIndicators("month", month, kpis);
        addShare("saving_percent_month", CONTROL, ComparedSums::getSimulated, ComparedSums::getReal, kpis);
        addShare("advice_saving_percent_month", ADVICE, ComparedSums::getReal, ComparedSums::getSimulated, kpis);
        return kpis;
    }

    private void addIndicators(String suffix, Map<String, ComparedSums> period, List<Kpi> kpis) {
        Optional.ofNullable(period.get(COSTS)).ifPresent(sums -> {
            kpis.add(new Kpi("cost_" + suffix, sums.getReal().getCost(), currency));
            kpis.add(new Kpi("baseline_cost_" + suffix, sums.getSimulated().getCost(), currency));
            kpis.add(new Kpi("compared_time_" + suffix, sums.getHours(), "h"));
        });
        excess(period, CONTROL).ifPresent(saving -> kpis.add(new Kpi("saving_" + suffix, saving, currency)));
        excess(period, ADVICE).ifPresent(loss -> kpis.add(new Kpi("advice_saving_" + suffix, -loss, currency)));
    }

    /** By how much the simulated plant's corrected cost is above the real one's. */
    private Optional<Double> excess(Map<String, ComparedSums> period, String comparison) {
        return Optional.ofNullable(period.get(comparison))
                .filter(any -> !ranDry(comparison))
                .map(sums -> corrected(sums, comparison, ComparedSums::getSimulated)
                        - corrected(sums, comparison, ComparedSums::getReal));
    }

    /** A cost that is not above zero gives no percentage. */
    private void addShare(
            String name,
            String comparison,
            Function<ComparedSums, CostSums> without,
            Function<ComparedSums, CostSums> with,
            List<Kpi> kpis) {
        ComparedSums sums = month.get(comparison);
        double base = sums == null || ranDry(comparison) ? 0 : corrected(sums, comparison, without);
        if (sums != null && base > 0) {
            kpis.add(new Kpi(name, 100 * (base - corrected(sums, comparison, with)) / base, "%"));
        }
    }

    /** One side's cost, with the water that it took from storage paid for at the month's prices so far. */
    private double corrected(ComparedSums sums, String comparison, Function<ComparedSums, CostSums> side) {
        CostSums own = side.apply(sums);
        if (file.hydraulics().isEmpty()) {
            Map<String, Double> means = new TreeMap<>();
            priceHours.forEach((tariff, sum) -> means.put(tariff, sum / requireNonNull(pricedHours.get(tariff))));
            return own.getCost() + new WaterPrices(new Pumps(file, context).network(), means).charge(own.getTaken());
        }
        return own.getCost()
                + own.getTaken().getOrDefault(Operation.ALL_TANKS, 0.0)
                        * waterPrice(requireNonNull(month.get(comparison)), side);
    }

    /** On a hydraulic model: a plant's own mean cost of a m³, or that of both if it moved none. */
    private static double waterPrice(ComparedSums month, Function<ComparedSums, CostSums> side) {
        List<CostSums> moved = side.apply(month).getThroughput() > 0
                ? List.of(side.apply(month))
                : List.of(month.getReal(), month.getSimulated());
        double throughput = moved.stream().mapToDouble(CostSums::getThroughput).sum();
        return throughput > 0
                ? Math.abs(moved.stream().mapToDouble(CostSums::getPumping).sum()) / throughput
                : 0;
    }
}
