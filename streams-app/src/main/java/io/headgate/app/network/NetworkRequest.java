package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.flows.OnOffPump;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.site.solve.ById;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.TagState;
import io.headgate.app.stored.TankEstimate;
import io.headgate.app.terms.Terms;
import io.headgate.schemas.Severity;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns what a site knows into a case, or says what is missing. */
final class NetworkRequest {
    /** A tank's reserve covers the first step's demand in all but one sample of this many, so that one outlier does not set it. */
    private static final int SAMPLES_FOR_ONE_UNCOVERED = 20;

    private final NetworkFile file;
    private final Network network;
    private final SiteContext context;
    private final Instant now;

    NetworkRequest(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        network = new Pumps(file, context).network();
        now = context.time();
    }

    /** Why a tank cannot be planned for, if it cannot. */
    static Optional<String> lack(SiteContext context, String id, Sensor gauge, @Nullable TankEstimate tank) {
        String check = ". Check the tag " + quote(gauge.tag()) + ".";
        if (tank == null) {
            return Optional.of("tank " + quote(id) + " has had no usable reading" + check);
        }
        return Storage.isKnown(context, tank)
                ? Optional.empty()
                : Optional.of("tank " + quote(id) + (tank.getStuck() ? " has been stuck" : " has had no usable reading")
                        + " since " + tank.getMeasuredAt() + check);
    }

    ControlLaw.Preparation prepare(NetworkEstimate estimate) {
        for (TankAsset tank : file.tanks().values()) {
            Optional<String> lack =
                    lack(context, tank.id(), tank.sensor(), estimate.getTanks().get(tank.id()));
            if (lack.isPresent()) {
                return new ControlLaw.Missing(lack.get());
            }
        }
        Map<String, double[]> forecast = new LinkedHashMap<>();
        network.demands()
                .forEach(demand ->
                        forecast.put(demand.id(), byStep((from, to) -> file.forecast(context, demand.id(), from, to))));
        Map<String, double[]> prices = new LinkedHashMap<>();
        file.tariffs().forEach(tariff -> prices.put(tariff, byStep((from, to) -> context.price(tariff, from, to))));
        Optional<String> gap = shortOne(forecast, "demand", "demand-forecasts")
                .or(() -> shortOne(prices, "tariff", "price-forecasts"));
        if (gap.isPresent()) {
            return new ControlLaw.Missing(gap.get());
        }
        int steps = Stream.concat(forecast.values().stream(), prices.values().stream())
                .mapToInt(NetworkRequest::covered)
                .min()
                .orElse(file.planning().horizonSteps());
        double[][] byDemand = forecast.values().toArray(double[][]::new);
        ForecastErrors errors = new ForecastErrors(file, context);
        double[][][] samples = errors.samples(byDemand, steps);
        errors.rememberForecast(byDemand);
        return new ControlLaw.Ready(new NetworkCase(site(samples), inputs(estimate, forecast, samples, prices, steps)));
    }

    private double[] byStep(ToDoubleBiFunction<Instant, Instant> mean) {
        return context.byStep(file.planning().horizonSteps(), mean).stream()
                .mapToDouble(value -> value)
                .toArray();
    }

    private static int covered(double[] series) {
        return (int)
                Arrays.stream(series).takeWhile(value -> !Double.isNaN(value)).count();
    }

    private Optional<String> shortOne(Map<String, double[]> series, String what, String topic) {
        int needed = file.planning().minHorizonSteps();
        return series.entrySet().stream()
                .filter(entry -> covered(entry.getValue()) < needed)
                .findFirst()
                .map(entry -> what + " " + quote(entry.getKey()) + " is known for " + covered(entry.getValue())
                        + " steps from " + now + ", and " + needed + " are needed. Send more on " + topic + ".");
    }

    private NetworkCase.Inputs inputs(
            NetworkEstimate estimate,
            Map<String, double[]> forecast,
            double[][][] samples,
            Map<String, double[]> prices,
            int steps) {
        double[][] byDemand = forecast.values().toArray(double[][]::new);
        List<Double> volumes = network.tanks().stream()
                .map(tank -> requireNonNull(estimate.getTanks().get(tank.id())).getVolume())
                .toList();
        context.save(NetworkCheck.PART, NetworkCheck.expectation(network, volumes, byDemand, samples, steps));

        Map<String, Double> previousFlows = new LinkedHashMap<>();
        for (Network.Link link : network.links()) {
            previousFlows.put(
                    link.id(),
                    estimate.getFlows()
                            .getOrDefault(link.id(), file.asset(link).actuator().resting()));
        }
        forecast.replaceAll((id, values) -> Arrays.copyOf(values, steps));
        prices.replaceAll((id, values) -> Arrays.copyOf(values, steps));
        Optional<String> warning = WeightWarning.of(file, network, prices);
        context.alerts().set(warning.isPresent(), "weak-weights", "", Severity.WARNING, warning::orElseThrow);
        // With no demand and no tariff, this series still gives the case its horizon.
        prices.putIfAbsent("grid", new double[steps]);
        Map<String, NetworkCase.FixedFlow> fixedFlows = new TreeMap<>();
        new Pumps(file, context)
                .held()
                .forEach((link, held) -> fixedFlows.put(link, new NetworkCase.FixedFlow(held.flow(), held.steps())));
        Terms terms = new SiteRules(file, context).terms(steps);
        // A hydraulic model's search lays out the runs itself, and the flows only give it a start.
        Map<String, OnOffPump> pumps =
                terms.none() || file.hydraulics().isPresent() ? null : new Pumps(file, context).switched();
        if (pumps == null) {
            OpenTerms.forget(context);
        } else {
            new OpenTerms(terms.rules(), pumps).save(context);
        }
        return new NetworkCase.Inputs(
                ById.of(network.tanks().stream().map(Network.Tank::id).toList(), volumes::get),
                previousFlows,
                prices,
                forecast,
                null,
                ById.of(List.copyOf(forecast.keySet()), demand -> samples[demand]),
                file.planning().branching(),
                true,
                fixedFlows,
                terms.none() ? null : terms,
                pumps);
    }

    /** Parts do not empty evenly. Water that is only in the fuller ones does not keep the emptiest at half its share of the reserve. */
    private double reserve(Network.Tank tank) {
        List<Sensor> parts = file.asset(tank).sensor().parts();
        ToDoubleFunction<Sensor> held =
                part -> context.reading(part.tag()).map(TagState::getValue).orElse(Double.NaN);
        double emptiest = parts.stream()
                .mapToDouble(
                        part -> held.applyAsDouble(part) / part.conversion().apply(100, "%"))
                .min()
                .orElse(Double.NaN);
        double uneven = parts.stream().mapToDouble(held).sum() - emptiest * tank.maxVolume();
        return uneven > tank.safetyVolume() / 2 ? uneven + tank.safetyVolume() / 2 : tank.safetyVolume();
    }

    /** What a tank's own demands may draw in the first step beyond their forecast, in all but one sample of twenty. */
    private double firstStepExcess(Network.Tank tank, double[][][] samples) {
        double[] excess = new double[samples.length == 0 ? 0 : samples[0].length];
        for (int d = 0; d < samples.length; d++) {
            for (int sample = 0;
                    network.demands().get(d).node().equals(tank.id()) && sample < excess.length;
                    sample++) {
                excess[sample] += network.stepHours() * samples[d][sample][0];
            }
        }
        Arrays.sort(excess);
        return excess.length == 0
                ? 0
                : Math.max(0, excess[excess.length - 1 - excess.length / SAMPLES_FOR_ONE_UNCOVERED]);
    }

    /** The tree has one value for the first step's demand, so margins are what absorb that step's error. */
    private NetworkCase.Model site(double[][][] samples) {
        List<Network.Tank> tanks = network.tanks().stream()
                .map(tank -> {
                    double margin = file.planning().volumeMargin() * (tank.maxVolume() - tank.minVolume());
                    double max = tank.maxVolume() - margin;
                    return new Network.Tank(
                            tank.id(),
                            tank.minVolume() + margin,
                            max,
                            Math.min(max, reserve(tank) + firstStepExcess(tank, samples)));
                })
                .toList();
        return NetworkCase.Model.of(
                file.settings().id(),
                new Network(
                        network.stepMinutes(),
                        network.sources(),
                        network.junctions(),
                        tanks,
                        network.links(),
                        network.demands(),
                        network.weights()),
                file.weights(),
                file.solver());
    }
}
