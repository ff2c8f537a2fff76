package io.headgate.app.site.control;

import io.headgate.app.site.actuate.Operators;
import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.actuate.PlantLinks;
import io.headgate.app.site.actuate.SetPoints;
import io.headgate.app.site.forecast.Forecast;
import io.headgate.app.site.forecast.Forecasts;
import io.headgate.app.site.forecast.OwnForecasts;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.measure.PlantContact;
import io.headgate.app.site.measure.TagSignal;
import io.headgate.app.site.measure.Telemetry;
import io.headgate.app.site.measure.Traces;
import io.headgate.app.site.state.CycleProgress;
import io.headgate.app.site.state.Moment;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.OperatorOverride;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.app.stored.TagState;
import io.headgate.app.stored.TariffUse;
import io.headgate.app.tariff.Market;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SolveStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** What a site knows at one moment, and where it keeps and publishes things. It lives for one event. */
public final class SiteContext extends Moment {
    private static final String KIND_PREFIX = "kind/";
    private static final String USE_PREFIX = "tariff-use/";

    public SiteContext(StateTransaction transaction, SiteSettings settings, Instant time, boolean hasTime) {
        super(transaction, settings, time, hasTime);
    }

    /** What the site knows now, as of the start of a cycle or a plan. */
    public SiteContext at(Instant other) {
        return new SiteContext(transaction(), settings(), other, true);
    }

    /** Such a backtest runs its own baseline, so the site need not. */
    public boolean isInClosedLoopBacktest() {
        return transaction().isInClosedLoopBacktest();
    }

    /** The latest usable reading of a tag, however old, in the sensor's own unit. */
    public Optional<TagState> reading(String tag) {
        return Optional.of(Telemetry.stateOf(this, tag)).filter(state -> !Double.isNaN(state.getValue()));
    }

    /** The latest usable reading of a tag, unless it is older than this. */
    public Optional<TagState> reading(String tag, Duration oldest) {
        return reading(tag).filter(state -> !state.getTime().plus(oldest).isBefore(time()));
    }

    /** A tag's mean over time since the last cycle closed, or else its latest value if that still stands, or else NaN. */
    public double meanReading(String tag) {
        Instant from = Collections.max(List.of(
                CycleProgress.of(transaction()).getCycle(),
                settings().cycleStart(time()).minus(settings().cycle())));
        boolean alive = PlantContact.isAlive(this);
        TagSignal signal = signal(tag);
        double mean = signal.over(from, time(), alive).mean();
        return Double.isNaN(mean) ? signal.valueAt(time(), alive) : mean;
    }

    /** The value of one of the {@link SiteLayout#tracedTags} from each time on, or NaN, since the last cycle began. */
    public NavigableMap<Instant, Double> trace(String tag) {
        return Traces.of(this, tag, signal(tag).valueAt(time(), PlantContact.isAlive(this)));
    }

    public TagSignal signal(String tag) {
        return new TagSignal(settings(), Telemetry.stateOf(this, tag));
    }

    /** What a demand's feed expects, without the built-in forecaster. */
    public Forecast fedDemand(String id) {
        return Forecasts.load(transaction(), Forecasts.DEMAND + id);
    }

    /** What a demand's feed or else the built-in forecaster expects, in the units that {@link SiteLayout#unitsOf} names. */
    public Forecast demand(String id) {
        return Forecasts.load(transaction(), OwnForecasts.FORECAST + id, Forecasts.DEMAND + id);
    }

    /** The mean price of one more kWh, from the forecasts and the site file's tariff in its present tier, or NaN. */
    public double price(String tariff, Instant from, Instant to) {
        TariffUse use = transaction().load(USE_PREFIX + tariff, TariffUse.class).orElse(new TariffUse(from, 0.0));
        return settings().tariff(tariff).price(from, to, market(tariff), use.getTime(), use.getKwh());
    }

    /** The prices that the forecasts give for a tariff. */
    public Market market(String tariff) {
        return Forecasts.load(transaction(), Forecasts.PRICE + tariff)::mean;
    }

    /** Takes the kWh of the billing period until this cycle, for each tariff that has tiers. */
    public void noteUse(Map<String, Double> kwh) {
        transaction().keepOnly(USE_PREFIX, kwh.keySet());
        Instant booked = time().minusMillis(1);
        kwh.forEach((tariff, used) -> transaction().save(USE_PREFIX + tariff, new TariffUse(booked, used)));
    }

    /** A mean over each of the steps from now. */
    public List<Double> byStep(int steps, ToDoubleBiFunction<Instant, Instant> mean) {
        return Stream.iterate(time(), from -> from.plus(settings().cycle()))
                .limit(steps)
                .map(from -> mean.applyAsDouble(from, from.plus(settings().cycle())))
                .toList();
    }

    /** The set-point last published for an actuator, or NaN if there is none or it has expired. */
    public double setPoint(String asset) {
        return override(asset)
                .map(OperatorOverride::getValue)
                .orElseGet(() -> SetPoints.issued(transaction())
                        .filter(issued -> !issued.getValidUntil().isBefore(time()))
                        .map(issued -> Plans.valueAt(issued.getMoves().getOrDefault(asset, List.of()), time()))
                        .orElse(Double.NaN));
    }

    /** Whether its set-points reach the plant: it is automatic, has not handed the plant back, and no sink is down. */
    public boolean isInControl() {
        return PlantLinks.reachThePlant(transaction());
    }

    /** Whether it is in automatic mode, even if its set-points do not reach the plant just now. */
    public boolean isAutomatic() {
        return Operators.state(transaction()).getAutomatic();
    }

    /** The last good plan. */
    public Optional<SetPointPlan> plan() {
        return SetPoints.plan(transaction());
    }

    public Optional<OperatorOverride> override(String asset) {
        return Operators.overrideOf(transaction(), asset);
    }

    /** For how many steps from now, rounded up, an override holds. */
    public int stepsOf(OperatorOverride override) {
        long step = settings().cycle().toMillis();
        return (int) Math.max(1, (Duration.between(time(), override.getUntil()).toMillis() + step - 1) / step);
    }

    /** By overridden actuator: its value, as {@code convert} gives it, for each step that it holds within the horizon. */
    public Map<String, List<Double>> heldSteps(int horizon, DoubleUnaryOperator convert) {
        Map<String, List<Double>> held = new TreeMap<>();
        Operators.state(transaction())
                .getOverrides()
                .forEach((asset, override) -> held.put(
                        asset,
                        Collections.nCopies(
                                Math.min(horizon, stepsOf(override)), convert.applyAsDouble(override.getValue()))));
        return held;
    }

    /** A part of the kind's own memory. */
    public <T extends SpecificRecord> Optional<T> load(String key, Class<T> type) {
        return transaction().load(KIND_PREFIX + key, type);
    }

    /** The kind must keep its keys bounded, and each part well under a megabyte. */
    public void save(String key, SpecificRecord part) {
        transaction().save(KIND_PREFIX + key, part);
    }

    /** Drops the kind's parts that have this prefix, except those that end in one of these ids. */
    public void keepOnly(String prefix, Collection<String> ids) {
        transaction().keepOnly(KIND_PREFIX + prefix, ids);
    }

    /** Replaces the plan that a fallback would follow. */
    public void keep(SetPointPlan plan) {
        SetPoints.keepPlan(transaction(), plan);
    }

    /** Replaces the plan that a fallback would follow, drops any open request, and asks for a new decision. */
    public void revise(SetPointPlan plan) {
        keep(plan);
        CycleProgress.decideAgain(transaction());
    }

    /** Publishes answers that needed no decision. */
    public void answer(List<OrderAnswer> answers) {
        transaction()
                .publish(new Schedule(
                        settings().id(),
                        0L,
                        settings().kind(),
                        time(),
                        settings().cycleMinutes(),
                        SolveStatus.UNKNOWN,
                        0.0,
                        null,
                        0,
                        0.0,
                        List.of(),
                        answers,
                        List.of(),
                        List.of(),
                        List.of()));
    }

    /** Gives another site a demand forecast. */
    public void feed(DemandForecast forecast) {
        transaction().publish(forecast);
    }

    public void report(List<Kpi> kpis) {
        transaction().publish(new KpiReport(settings().id(), settings().kind(), time(), kpis));
    }
}
