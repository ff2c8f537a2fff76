package io.headgate.app.site;

import io.headgate.app.stored.OperatorOverride;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.app.stored.TagState;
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
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** What a site knows at one moment, and where it keeps and publishes things. It lives for one event. */
public final class Situation {
    private static final String KIND_PREFIX = "kind/";

    private final Draft draft;
    private final SiteSettings settings;
    private final Instant time;
    private final boolean hasTime;
    private final Alerts alerts;

    Situation(Draft draft, SiteSettings settings, Instant time, boolean hasTime) {
        this.draft = draft;
        this.settings = settings;
        this.time = time;
        this.hasTime = hasTime;
        alerts = new Alerts(draft, settings.id(), time);
    }

    /** The same knowledge, as of the start of a cycle or a plan. */
    Situation at(Instant other) {
        return new Situation(draft, settings, other, true);
    }

    Draft draft() {
        return draft;
    }

    SiteSettings settings() {
        return settings;
    }

    /** False until a site on a data clock has had a reading. The wall clock then stands in, to date alerts. */
    boolean hasTime() {
        return hasTime;
    }

    public Instant time() {
        return time;
    }

    public Alerts alerts() {
        return alerts;
    }

    /** The latest usable reading of a tag, however old, in the sensor's own unit. */
    public Optional<TagState> reading(String tag) {
        return Optional.of(Telemetry.stateOf(this, tag)).filter(state -> !Double.isNaN(state.getValue()));
    }

    /** The latest usable reading of a tag, unless it is older than this. */
    public Optional<TagState> reading(String tag, Duration oldest) {
        return reading(tag).filter(state -> !state.getTime().plus(oldest).isBefore(time));
    }

    /** A tag's mean over time since the last cycle closed, or else its latest value if that still stands, or else NaN. */
    public double meanReading(String tag) {
        Instant from = Collections.max(List.of(
                Cycles.progress(draft).getCycle(), settings.cycleStart(time).minus(settings.cycle())));
        boolean alive = Accounts.hearsFromPlant(this);
        TagSignal signal = signal(tag);
        double mean = signal.over(from, time, alive).mean();
        return Double.isNaN(mean) ? signal.valueAt(time, alive) : mean;
    }

    TagSignal signal(String tag) {
        return new TagSignal(settings, Telemetry.stateOf(this, tag));
    }

    /** What a demand's feed expects, without the built-in forecaster. */
    public Forecast fedDemand(String id) {
        return Forecasts.load(draft, Forecasts.DEMAND + id);
    }

    /** What a demand's feed or else the built-in forecaster expects, in the units that {@link Site#unitsOf} names. */
    public Forecast demand(String id) {
        return Forecasts.load(draft, OwnForecasts.FORECAST + id, Forecasts.DEMAND + id);
    }

    /** The mean price of a kWh, from the forecasts or else the site file's tariff, or NaN. */
    public double price(String tariff, Instant from, Instant to) {
        double forecast = Forecasts.load(draft, Forecasts.PRICE + tariff).mean(from, to);
        DailyTariff fixed = settings.tariffs().get(tariff);
        return Double.isNaN(forecast) && fixed != null ? fixed.mean(from, to) : forecast;
    }

    /** A mean over each of the steps from now. */
    public List<Double> byStep(int steps, ToDoubleBiFunction<Instant, Instant> mean) {
        return Stream.iterate(time, from -> from.plus(settings.cycle()))
                .limit(steps)
                .map(from -> mean.applyAsDouble(from, from.plus(settings.cycle())))
                .toList();
    }

    /** The set-point last published for an actuator, or NaN if there is none or it has expired. */
    public double setPoint(String asset) {
        return override(asset)
                .map(OperatorOverride::getValue)
                .orElseGet(() -> SetPoints.issued(draft)
                        .filter(issued -> !issued.getValidUntil().isBefore(time))
                        .map(issued -> Plans.valueAt(issued.getMoves().getOrDefault(asset, List.of()), time))
                        .orElse(Double.NaN));
    }

    public boolean isAutomatic() {
        return Operators.state(draft).getAutomatic();
    }

    public Optional<OperatorOverride> override(String asset) {
        return Optional.ofNullable(Operators.state(draft).getOverrides().get(asset));
    }

    /** For how many steps from now, rounded up, an override holds. */
    public int stepsOf(OperatorOverride override) {
        long step = settings.cycle().toMillis();
        return (int) Math.max(1, (Duration.between(time, override.getUntil()).toMillis() + step - 1) / step);
    }

    /** By overridden actuator: its value, as {@code convert} gives it, for each step that it holds within the horizon. */
    public Map<String, List<Double>> heldSteps(int horizon, DoubleUnaryOperator convert) {
        Map<String, List<Double>> held = new TreeMap<>();
        Operators.state(draft)
                .getOverrides()
                .forEach((asset, override) -> held.put(
                        asset,
                        Collections.nCopies(
                                Math.min(horizon, stepsOf(override)), convert.applyAsDouble(override.getValue()))));
        return held;
    }

    /** A part of the kind's own memory. */
    public <T extends SpecificRecord> Optional<T> load(String key, Class<T> type) {
        return draft.load(KIND_PREFIX + key, type);
    }

    /** The kind must keep its keys bounded, and each part well under a megabyte. */
    public void save(String key, SpecificRecord part) {
        draft.save(KIND_PREFIX + key, part);
    }

    /** Drops the kind's parts that have this prefix, except those that end in one of these ids. */
    public void keepOnly(String prefix, Collection<String> ids) {
        draft.keepOnly(KIND_PREFIX + prefix, ids);
    }

    /** Replaces the plan that a fallback would follow. */
    public void keep(SetPointPlan plan) {
        SetPoints.keepPlan(draft, plan);
    }

    /** Likewise, and also drops any open request, and asks for a new decision. */
    public void revise(SetPointPlan plan) {
        keep(plan);
        Cycles.decideAgain(draft);
    }

    /** Publishes answers that needed no decision. */
    public void answer(List<OrderAnswer> answers) {
        draft.publish(new Schedule(
                settings.id(),
                0L,
                settings.kind(),
                time,
                settings.cycleMinutes(),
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
        draft.publish(forecast);
    }

    public void report(List<Kpi> kpis) {
        draft.publish(new KpiReport(settings.id(), settings.kind(), time, kpis));
    }
}
