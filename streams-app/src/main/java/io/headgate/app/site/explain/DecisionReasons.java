package io.headgate.app.site.explain;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.forecast.Forecast;
import io.headgate.app.site.forecast.Forecasts;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.state.Faults;
import io.headgate.app.stored.UsedInput;
import io.headgate.app.stored.UsedInputs;
import io.headgate.schemas.InputUsed;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.Wording;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says why a decision is as it is: what it knew, which limits it reaches and what it costs. */
public final class DecisionReasons {
    private static final String PART = "inputs-used";
    private static final int MOST_INPUTS = 200;
    private static final int MOST_LIMITS = 50;
    private static final List<String> USUAL_UNITS = List.of("m3", "m3/h", "m3/s", "m", "MW");
    /** A value within this share of its range is at its limit. */
    private static final double NEAR = 0.005;

    private final SiteContext context;
    private final SiteLayout site;
    private final Explainer explainer;

    private record Reached(int step, String words) {}

    public DecisionReasons(SiteContext context, SiteLayout site, Explainer explainer) {
        this.explainer = explainer;
        this.context = context;
        this.site = site;
    }

    /** Called with each request, since newer inputs may arrive before its answer. */
    public void noteInputs() {
        Instant now = context.time();
        Instant next = now.plus(site.settings().cycle());
        List<UsedInput> inputs = new ArrayList<>();
        site.sensors()
                .forEach(sensor -> context.reading(sensor.tag())
                        .ifPresent(reading -> inputs.add(
                                new UsedInput(sensor.tag(), "reading", reading.getValue(), reading.getTime()))));
        for (String demand : site.demands()) {
            Optional<Instant> fed = context.fedDemand(demand).issuedAt(now);
            Forecast used = context.demand(demand);
            double mean = used.mean(now, next);
            inputs.add(new UsedInput(
                    demand,
                    fed.isPresent() ? "feed" : Double.isNaN(mean) ? "profile" : "forecaster",
                    Double.isNaN(mean) ? site.profile(demand, now, next) : mean,
                    used.issuedAt(now).orElse(null)));
        }
        for (String tariff : site.tariffs()) {
            Optional<Instant> fed = Forecasts.load(context.transaction(), Forecasts.PRICE + tariff)
                    .issuedAt(now);
            inputs.add(new UsedInput(
                    tariff, fed.isPresent() ? "feed" : "tariff", context.price(tariff, now, next), fed.orElse(null)));
        }
        inputs.sort(Comparator.comparing(input -> requireNonNullElse(input.getTime(), Instant.MAX)));
        context.transaction()
                .save(PART, new UsedInputs(inputs.stream().limit(MOST_INPUTS).toList()));
    }

    /** A fault in the explanation must not cost the site its plan. */
    public Schedule.Builder explain(Schedule.Builder schedule, SolveResult result) {
        List<PlanSeries> series = schedule.getSeries();
        Map<List<String>, PlanSeries> byKey = new HashMap<>();
        series.forEach(one -> byKey.put(List.of(one.getAsset(), one.getQuantity()), one));
        BiFunction<String, String, List<Double>> plan =
                (asset, quantity) -> Optional.ofNullable(byKey.get(List.of(asset, quantity)))
                        .map(PlanSeries::getMean)
                        .orElse(List.of());
        Faults.guarding(
                context,
                "The decision could not be explained",
                () -> schedule.setInputs(inputsUsed())
                        .setBinding(Stream.concat(explainer.otherBinding(context, plan).stream(), binding(byKey))
                                .limit(MOST_LIMITS)
                                .toList())
                        .setCosts(explainer.costs(context, result, plan))
                        .setSeries(Stream.concat(series.stream(), explainer.extraSeries(context, plan).stream())
                                .toList()));
        return schedule;
    }

    private List<InputUsed> inputsUsed() {
        Map<String, Sensor> sensors = new HashMap<>();
        site.sensors().forEach(sensor -> sensors.put(sensor.tag(), sensor));
        List<String> units = Stream.concat(
                        USUAL_UNITS.stream(), explainer.watched().stream().map(Explainer.Watched::unit))
                .distinct()
                .toList();
        return context.transaction().load(PART, UsedInputs.class).stream()
                .flatMap(used -> used.getInputs().stream())
                .map(used -> new InputUsed(
                        used.getName(),
                        used.getSource(),
                        used.getValue(),
                        used.getTime(),
                        used.getSource().equals("reading")
                                ? unitOf(sensors.get(used.getName()), units)
                                : unitOfForecast(used.getName())))
                .toList();
    }

    /** A sensor's own unit is the one that its conversion leaves as it is. */
    private static String unitOf(@Nullable Sensor sensor, List<String> candidates) {
        return sensor == null
                ? ""
                : Stream.concat(Stream.of(sensor.units()), candidates.stream())
                        .filter(unit -> sensor.conversion().apply(1, unit) == 1
                                && sensor.conversion().apply(2, unit) == 2)
                        .findFirst()
                        .orElse(sensor.formOf(Sensor.STATUS_UNIT) == Sensor.Form.STATUS ? Sensor.STATUS_UNIT : "");
    }

    private String unitOfForecast(String name) {
        return site.demands().contains(name)
                ? site.unitsOf(name).unit()
                : site.settings().currencyUnit() + "/kWh";
    }

    private Stream<String> binding(Map<List<String>, PlanSeries> byKey) {
        Stream<Explainer.Watched> actuators = site.actuators().stream().map(explainer::limitsOf);
        List<Reached> reached = new ArrayList<>();
        Stream.concat(explainer.watched().stream(), actuators).forEach(limit -> {
            PlanSeries series = byKey.get(List.of(limit.asset(), limit.quantity()));
            if (series != null) {
                boolean reserved = limit.reserve() > limit.min();
                reach(limit, series.getHigh(), 1, limit.max(), "upper limit").ifPresent(reached::add);
                reach(limit, series.getLow(), -1, limit.min(), "lower limit")
                        .or(() -> reserved
                                ? reach(limit, series.getLow(), -1, limit.reserve(), "reserve")
                                : Optional.empty())
                        .ifPresent(reached::add);
            }
        });
        return reached.stream().sorted(Comparator.comparingInt(Reached::step)).map(Reached::words);
    }

    private Optional<Reached> reach(Explainer.Watched limit, List<Double> values, int sign, double level, String name) {
        double range = Double.isFinite(limit.max() - limit.min()) ? limit.max() - limit.min() : Math.abs(level);
        int[] steps = IntStream.range(0, values.size())
                .filter(step ->
                        Double.isFinite(level) && sign * (level - values.get(step)) <= limit.margin() + NEAR * range)
                .toArray();
        return Arrays.stream(steps)
                .boxed()
                .findFirst()
                .map(first -> new Reached(
                        first,
                        explainer.nameOf(limit) + " is at its " + name + " of "
                                + (Wording.number(level) + " " + limit.unit()).strip()
                                + (values.size() == 1
                                        ? ""
                                        : " in " + steps.length + " of " + values.size() + " steps, "
                                                + (first == 0 ? "starting now" : "from step " + (first + 1)))));
    }
}
