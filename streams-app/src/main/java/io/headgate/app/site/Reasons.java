package io.headgate.app.site;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.stored.UsedInput;
import io.headgate.app.stored.UsedInputs;
import io.headgate.schemas.InputUsed;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.Severity;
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

/** Says why a decision is as it is: what it knew, which limits it reaches and what it costs. */
final class Reasons {
    private static final String PART = "inputs-used";
    private static final int MOST_INPUTS = 200;
    private static final int MOST_LIMITS = 50;
    /** A value within this share of its range is at its limit. */
    private static final double NEAR = 0.005;

    private final Situation situation;
    private final Site site;

    private record Reached(int step, String words) {}

    Reasons(Situation situation, Site site) {
        this.situation = situation;
        this.site = site;
    }

    /** Called with each request, since newer inputs may arrive before its answer. */
    void noteInputs() {
        Instant now = situation.time();
        Instant next = now.plus(site.settings().cycle());
        List<UsedInput> inputs = new ArrayList<>();
        site.sensors()
                .forEach(sensor -> situation
                        .reading(sensor.tag())
                        .ifPresent(reading -> inputs.add(
                                new UsedInput(sensor.tag(), "reading", reading.getValue(), reading.getTime()))));
        for (String demand : site.demands()) {
            Optional<Instant> fed = situation.fedDemand(demand).issuedAt(now);
            Forecast used = situation.demand(demand);
            double mean = used.mean(now, next);
            inputs.add(new UsedInput(
                    demand,
                    fed.isPresent() ? "feed" : Double.isNaN(mean) ? "profile" : "forecaster",
                    Double.isNaN(mean) ? site.profile(demand, now, next) : mean,
                    used.issuedAt(now).orElse(null)));
        }
        for (String tariff : site.tariffs()) {
            Optional<Instant> fed =
                    Forecasts.load(situation.draft(), Forecasts.PRICE + tariff).issuedAt(now);
            inputs.add(new UsedInput(
                    tariff, fed.isPresent() ? "feed" : "tariff", situation.price(tariff, now, next), fed.orElse(null)));
        }
        inputs.sort(Comparator.comparing(input -> requireNonNullElse(input.getTime(), Instant.MAX)));
        situation
                .draft()
                .save(PART, new UsedInputs(inputs.stream().limit(MOST_INPUTS).toList()));
    }

    /** A fault in the explanation must not cost the site its plan. */
    Schedule.Builder explain(Schedule.Builder schedule, SolveResult result) {
        List<PlanSeries> series = schedule.getSeries();
        Map<List<String>, PlanSeries> byKey = new HashMap<>();
        series.forEach(one -> byKey.put(List.of(one.getAsset(), one.getQuantity()), one));
        BiFunction<String, String, List<Double>> plan =
                (asset, quantity) -> Optional.ofNullable(byKey.get(List.of(asset, quantity)))
                        .map(PlanSeries::getMean)
                        .orElse(List.of());
        Explainer explainer = site.explainer();
        try {
            schedule.setInputs(situation.draft().load(PART, UsedInputs.class).stream()
                            .flatMap(used -> used.getInputs().stream())
                            .map(used ->
                                    new InputUsed(used.getName(), used.getSource(), used.getValue(), used.getTime()))
                            .toList())
                    .setBinding(
                            Stream.concat(explainer.otherBinding(situation, plan).stream(), binding(explainer, byKey))
                                    .limit(MOST_LIMITS)
                                    .toList())
                    .setCosts(explainer.costs(situation, result, plan))
                    .setSeries(Stream.concat(series.stream(), explainer.context(situation, plan).stream())
                            .toList());
        } catch (RuntimeException e) {
            situation.alerts().notice("internal-error", "", Severity.INFO, "The decision could not be explained: " + e);
        }
        return schedule;
    }

    private Stream<String> binding(Explainer explainer, Map<List<String>, PlanSeries> byKey) {
        // A pump that is off is not held back by anything.
        Stream<Explainer.Watched> actuators = site.actuators().stream()
                .flatMap(actuator -> Stream.of("flow", "set-point")
                        .map(quantity -> new Explainer.Watched(
                                actuator.id(),
                                quantity,
                                actuator.units().unit(),
                                quantity.equals("flow") && actuator.min() == 0
                                        ? Double.NEGATIVE_INFINITY
                                        : actuator.min(),
                                actuator.max(),
                                Double.NEGATIVE_INFINITY,
                                0,
                                "")));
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

    private static Optional<Reached> reach(
            Explainer.Watched limit, List<Double> values, int sign, double level, String name) {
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
                        limit.asset()
                                + (limit.quantity().equals("set-point")
                                        ? ""
                                        : " " + limit.quantity().replace("quality:", ""))
                                + " is at its " + name + " of " + (Wording.number(level) + " " + limit.unit()).strip()
                                + (values.size() == 1
                                        ? ""
                                        : " in " + steps.length + " of " + values.size() + " steps, "
                                                + (first == 0 ? "starting now" : "from step " + (first + 1)))));
    }
}
